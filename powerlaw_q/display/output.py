"""Turn text into HTML and send outputs to the notebook."""

import html
import re
from typing import Any

from IPython.core.getipython import get_ipython
from IPython.display import display

_SPANS = re.compile(r"`([^`]+)`|\$([^$]+)\$|\*\*(.+?)\*\*")


def markup(text: str) -> str:
    """Return `text` as HTML, with its code, maths and bold type marked."""

    def mark(span: re.Match[str]) -> str:
        code, maths, bold = span.groups()
        if code:
            return f"<code>{code}</code>"
        if maths:
            # JupyterLab looks for these brackets; the book's MathJax looks for the class too.
            return rf'<span class="math">\({maths}\)</span>'
        return f"<strong>{_SPANS.sub(mark, bold)}</strong>"

    return _SPANS.sub(mark, html.escape(text, quote=False))


def words(name: str, text: Any) -> str:
    """Return `text` on one line, if it is a string that says something."""
    if not isinstance(text, str) or not text.strip():
        raise ValueError(f"{name} must be some text, got {text!r}")
    if re.search(r"[\a\b\f\r\t\v]", text):
        raise ValueError(f'{name} holds a control character: write TeX in a raw string, r"..."')
    return " ".join(text.split())


def publish(bundle: dict[str, Any]) -> None:
    """Show one output, given in several formats, or print its plain text outside Jupyter."""
    if get_ipython() is None:
        print(bundle["text/plain"])
    else:
        display(bundle, raw=True)
