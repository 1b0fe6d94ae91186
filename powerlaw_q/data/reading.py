"""Read one column of numbers from a text file."""

import codecs
import math
import os
import re
import warnings
from pathlib import Path

from powerlaw_q.checks import Array, whole
from powerlaw_q.data.column import Column
from powerlaw_q.data.decoding import load_text
from powerlaw_q.data.layout import find_layout
from powerlaw_q.data.numerals import to_numbers

_TOTAL = re.compile(r"(grand )?(totals?|sum|totale|totaal|summe|gesamt|somme|suma):?", re.I)


def read_samples(
    path: str | os.PathLike[str],
    column: str | int | None = None,
    *,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Array:
    """Read one column of numbers from CSV, TSV or plain text, gzipped or not.

    The encoding, the delimiter, the header and the decimal mark are worked out from the file.
    Titles above the header, blank rows and comments are passed over.

    Parameters
    ----------
    path : str or path-like
        The file, of at most 1 GB once unzipped and 50 million rows.
    column : str or int, optional
        A name in the header, whatever its case and spacing, or a position counted from 0.
        A file of one column needs none.
    delimiter : str, optional
        The character between cells; ``" "`` means any run of blanks.
    decimal : {".", ","}, optional
        The decimal mark. The other of the two may separate thousands.
    encoding : str, optional
        The encoding of a file that has no byte-order mark.

    Returns
    -------
    numpy.ndarray
        The values as floats, in the order of the file.

    Raises
    ------
    ValueError
        If a cell is no number, a row has too many or too few cells, or the file can be read in
        two ways. The message names the line and the option that settles it.

    Warns
    -----
    UserWarning
        With a count of the empty, ``-`` and ``NA`` cells that were skipped, or if the last row
        looks like a total.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import powerlaw_q as pq
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "jobs.csv")
    ...     _ = path.write_text("Jobs in May\\nName;Seconds\\na;1,5\\nb;1.200,25\\n", "utf-16")
    ...     pq.read_samples(path, column="seconds").tolist()
    [1.5, 1200.25]
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be the name of a file, got {type(path).__name__}")
    if column is not None and not isinstance(column, str):
        column = whole("column", column, least=0)
    _check_options(column, delimiter, decimal, encoding)
    try:
        text = load_text(Path(path).expanduser(), encoding, str(column))
        layout = find_layout(text, column, delimiter, decimal)
        cells = Column(text, layout)
        values = to_numbers(cells.runs, decimal, layout.delimiter)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    if skipped := cells.missing_lines:
        warnings.warn(
            f"{path}: skipped {len(skipped):,} empty, '-' or NA "
            f"{'cell, on' if len(skipped) == 1 else 'cells, the first on'} line {skipped[0]}",
            stacklevel=2,
        )
    last_line = cells.runs[-1].line_numbers[-1]
    return _without_total(values, cells.last_row, f"{path}: line {last_line}")


def _check_options(
    column: str | int | None, delimiter: str | None, decimal: str | None, encoding: str | None
) -> None:
    if isinstance(column, str) and not column.strip():
        raise ValueError("column must be a name or a position, got an empty name")
    if delimiter is not None and not re.fullmatch(r'[^"\r\n\d.]', str(delimiter)):
        raise ValueError(f"delimiter must be one character such as ',' or ';', got {delimiter!r}")
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', got {decimal!r}")
    if encoding is not None:
        try:
            codecs.lookup(encoding)
        except (LookupError, TypeError):
            raise ValueError(f"encoding must be one such as 'cp1252', got {encoding!r}") from None


def _without_total(values: Array, last_row: list[str], where: str) -> Array:
    """Deal with a spreadsheet's closing sum, which would pass for the largest sample."""
    labelled = any(_TOTAL.fullmatch(cell.strip()) for cell in last_row)
    adds_up = values[-1] > 0 and math.isclose(values[-1], values[:-1].sum(), rel_tol=1e-6)
    if labelled and adds_up:
        warnings.warn(f"{where} is the total of the rows above, and was skipped", stacklevel=3)
        return values[:-1]
    if labelled or (adds_up and values.size > 5):
        warnings.warn(f"{where} was kept, but looks like a total: if so, remove it", stacklevel=3)
    return values
