"""Turn one rendered page into plain HTML for paper."""

import base64
import hashlib
import posixpath
import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup, Tag

_SCREEN_ONLY = (
    "script, .headerlink, .colon, .toctree-wrapper, .pq-controls, .pq-downloads, "
    ".tag_hide-input > details.hide, details.hide > summary"
)
# The function of layout.typ that sets each kind of element.
_STYLES = {
    "figure": "picture",
    "figcaption, .pq-caption": "caption",
    ".pq-title, .rubric, .admonition-title": "minor-title",
    ".pq-note, .pq-still": "footnote-line",
    "small": "remark",
    ".pq-agrees": "agrees",
    ".pq-differs": "differs",
    ".pq-erratum, blockquote": "aside",
    "dt.sig": "signature",
    "dl.py > dd": "described",
}
_TAG = re.compile(r"\\tag\{([^}]*)\}")


def element(name: str, *content: Tag | str, **attributes: str) -> Tag:
    """Return a new element. ``call`` and ``argument`` name a function of ``layout.typ``."""
    own = {"call", "argument"}
    tag = Tag(name=name, attrs={f"data-{k}" if k in own else k: v for k, v in attributes.items()})
    tag.extend(content)
    return tag


def label(page: str, anchor: str = "") -> str:
    """Return the name, within the whole book, of a page or of an anchor on it."""
    return re.sub(r"[^\w-]", "_", f"{page}--{anchor}", flags=re.ASCII) + "_"


def read(html: Path, page: str, pictures: Path) -> Tag:
    """Return the article of `page`, such as ``book/primer``, with its pictures in files."""
    text = (html / f"{page}.html").read_text("utf-8")
    article = BeautifulSoup(text, "html.parser").select("article")[0]
    for part in article.select(_SCREEN_ONLY):
        part.extract()
    for fold in article.select("details.hide"):
        fold.unwrap()
    _set_code(article)
    _set_figures(article, pictures)
    _number_equations(article)
    _rename_anchors(article, page)
    for selector, function in _STYLES.items():
        for part in article.select(selector):
            part.name = "span" if part.name in ("span", "small") else "div"
            part.attrs = {"data-call": function}
    for part in article.select("dl.py"):
        part.unwrap()
    return article


def _set_code(article: Tag) -> None:
    for block in article.select("pre"):
        is_python = block.find_parent(class_=re.compile("highlight-(i?python|default)"))
        code = element("code", block.get_text().rstrip())
        block.replace_with(element("pre", code, **({"class": "python"} if is_python else {})))
    for code in article.select("code:not(pre code), dt.sig > *"):
        code.string, code.attrs = code.get_text(), {}


def _set_figures(article: Tag, pictures: Path) -> None:
    for figure in article.select("figure"):
        image = figure.select("img")[0]
        png = base64.b64decode(str(image["src"]).partition(",")[2])
        file = pictures / f"{hashlib.sha256(png).hexdigest()[:16]}.png"
        file.write_bytes(png)
        width = f"{0.54 * int(str(image['width'])):.0f}pt"
        image.replace_with(element("p", element("img", src=file.name, alt=str(image["alt"]))))
        figure.select("img")[0]["width"] = width
        # A slider figure's caption is an output of its own, which must stay on the same page.
        if still := figure.select_one(".pq-still"):
            still.string = still.get_text().replace("Run the notebook to move the sliders.", "")
            figure.append(still)
            following = figure.find_parent(class_="output")
            following = following and following.find_next_sibling()
            figure.extend(following.select(":scope > .pq-caption") if following else [])


def _number_equations(article: Tag) -> None:
    for equation in article.select("div.math"):
        tex = equation.get_text().strip().replace(r"\begin{split}", "").replace(r"\end{split}", "")
        if r"\\" in tex and r"\begin" not in tex:
            tex = rf"\[\begin{{aligned}}{tex[2:-2]}\end{{aligned}}\]"
        numbers = ", ".join(_TAG.findall(tex))
        # A blank line, which a number on a line of its own would leave, ends a formula.
        formula = element("p", re.sub(r"\s*\n\s*", "\n", _TAG.sub("", tex)))
        equation.replace_with(element("div", formula, call="equation", argument=numbers))


def _rename_anchors(article: Tag, page: str) -> None:
    for target in article.select("[id]"):
        anchor = label(page, str(target.attrs.pop("id")))
        if heading := target.select_one(":scope > :is(h2, h3, h4)"):
            heading["id"] = anchor
        elif title := target.select_one(":scope > h1"):
            title.insert_after(element("span", id=anchor))  # A title begins a new page.
        else:
            target.insert(0, element("span", id=anchor))
    article.select("h1")[0]["id"] = label(page)
    for link in article.select("a[href]"):
        address = urlsplit(str(link["href"]))
        if not address.scheme:
            path = posixpath.normpath(posixpath.join(posixpath.dirname(page), address.path))
            other = path.removesuffix(".html") if address.path else page
            link.attrs = {"href": f"#{label(other, unquote(address.fragment))}"}
