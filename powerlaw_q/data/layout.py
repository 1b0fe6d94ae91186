"""Where the numbers are in a table: its delimiter, its header and the column."""

import csv
import re
import unicodedata
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any

from powerlaw_q.data.decoding import Text
from powerlaw_q.data.numerals import MISSING, is_number

# The rarer a character is inside cells, the earlier it is tried. A space means any run of blanks.
_DELIMITERS = ("\t", ";", "|", ",", " ")
# Splits nothing, for a file of one column.
_NO_DELIMITER = "\x1f"
_SAMPLE_ROWS = 500
# A value, even a spoilt one such as "12 kB", which must never be passed over as a title.
_VALUE_LIKE = re.compile(r"[-+<>~$€£]?[.,]?\d\S*( \S+)?|[-+]?(?i:inf|infinity)|#[A-Z/0]+[!?]|#{3,}")

Rows = list[list[str]]


@dataclass(frozen=True)
class Layout:
    delimiter: str
    skip: int  # rows above the data
    width: int  # cells in a row
    index: int  # of the column to read


def split_rows(lines: Iterable[str], delimiter: str, strict: bool = True) -> Any:
    """Return a `csv.reader` over `lines`."""
    if delimiter == " ":
        lines = (" ".join(line.split()) + "\n" for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def is_blank(row: list[str]) -> bool:
    """Tell whether a row is empty, a comment, or the end-of-file mark of DOS."""
    return not "".join(row).strip().strip("\x1a") or row[0] == "#" or row[0].startswith("# ")


def find_layout(
    text: Text, column: str | int | None, delimiter: str | None, decimal: str | None
) -> Layout:
    """Work out the layout from the first rows of `text`."""
    delimiters = (delimiter,) if delimiter else (*_DELIMITERS, _NO_DELIMITER)
    tables = {each: _sample(text, each) for each in delimiters}
    if not any(any(map(str.strip, row)) for rows in tables.values() for row in rows):
        raise ValueError("the file is empty, or does not start with a table")
    if isinstance(column, str):
        return _layout_by_name(tables, column, text.encoding)
    return _layout_by_position(tables, column, decimal)


def _sample(text: Text, delimiter: str) -> Rows:
    rows: Rows = []
    # The wrong delimiter may fail here; with the right one, the full read reports the line.
    with suppress(csv.Error):
        rows.extend(islice(split_rows(text.lines(), delimiter, strict=False), _SAMPLE_ROWS))
    return rows


def _plain(name: str) -> str:
    visible = "".join(c for c in name if unicodedata.category(c) != "Cf")
    return " ".join(unicodedata.normalize("NFKC", visible).casefold().split()).lstrip("# ")


def _names(header: list[str], delimiter: str) -> list[str]:
    # numpy.savetxt and gnuplot write the header as a comment.
    return header[1:] if delimiter == " " and header[:1] == ["#"] else header


def _usual_width(rows: Rows) -> int:
    widths = Counter(len(row) for row in rows if not is_blank(row) and any(map(is_number, row)))
    return max(widths, key=widths.__getitem__, default=0)


def _layout_by_name(tables: dict[str, Rows], name: str, encoding: str) -> Layout:
    candidates = list(_headers_naming(tables, name))
    if not candidates:
        delimiter = _likely_delimiter(tables) or list(tables)[-1]
        names = _header_above_numbers(tables[delimiter], delimiter)
        found = f"the header has {names}" if names else "the numbers have no header"
        raise ValueError(
            f"no column is named {name!r}: {found} (read as {encoding}). "
            "Pass one of its names, or a position counted from 0"
        )

    def merit(layout: Layout) -> tuple[int, int]:
        rows = [row for row in tables[layout.delimiter][layout.skip :] if not is_blank(row)]
        good = sum(len(row) == layout.width and is_number(row[layout.index]) for row in rows)
        return good, good - len(rows)

    # A title may hold the name too. The header is the row under which most numbers line up.
    best = max(candidates, key=merit)
    twins = [c.index for c in candidates if (c.delimiter, c.skip) == (best.delimiter, best.skip)]
    if len(twins) > 1:
        raise ValueError(
            f"line {best.skip}: columns {twins} are all named {name!r}: pass a position as column="
        )
    return _allow_for_quotes(best, tables) if best.width == 1 else best


def _headers_naming(tables: dict[str, Rows], name: str) -> Iterator[Layout]:
    wanted = _plain(name)
    for delimiter, rows in tables.items():
        usual = _usual_width(rows)
        for number, row in enumerate(rows, start=1):
            names = _names(row, delimiter)
            alike = [i for i, cell in enumerate(names) if _plain(cell) == wanted]
            for index in [i for i in alike if names[i].strip() == name.strip()] or alike:
                width = len(names)
                # Some programs end the header, or every row but the header, with a delimiter.
                longer = [names] if usual < width else [r for r in rows if len(r) == usual]
                shared = min(usual, width)
                if index < shared and not any("".join(r[shared:]).strip() for r in longer):
                    width = usual
                yield Layout(delimiter, number, width, index)


def _allow_for_quotes(layout: Layout, tables: dict[str, Rows]) -> Layout:
    """Give a lone column the comma as its delimiter only if its commas were quoted."""
    if len(tables) == 1:
        return layout
    rows = tables[","][layout.skip :]
    quoted = any(len(row) == 1 and "," in row[0] for row in rows)
    return Layout("," if quoted else _NO_DELIMITER, layout.skip, 1, 0)


def _likely_delimiter(tables: dict[str, Rows]) -> str | None:
    def lined_up(delimiter: str) -> int:
        rows, width = tables[delimiter], _usual_width(tables[delimiter])
        return sum(len(row) == width and any(map(is_number, row)) for row in rows)

    return max((d for d in tables if _usual_width(tables[d]) > 1), key=lined_up, default=None)


def _header_above_numbers(rows: Rows, delimiter: str) -> list[str]:
    width = _usual_width(rows)
    header: list[str] = []
    for row in rows:
        if len(row) == width and any(map(is_number, row)):
            break
        if any(map(str.strip, row)):
            header = [cell.strip()[:40] for cell in _names(row, delimiter)[:30]]
            if not width:
                break
    return header


def _layout_by_position(tables: dict[str, Rows], column: int | None, decimal: str | None) -> Layout:
    delimiter = _likely_delimiter(tables)
    if delimiter is None or (not column and _is_one_column(tables, delimiter, column, decimal)):
        delimiter, width = list(tables)[-1], 1
    else:
        width = _usual_width(tables[delimiter])
    rows = tables[delimiter]
    skip = _rows_above_data(rows, width, column or 0)
    if column is None and width > 1 and any("".join(row[1:]).strip() for row in rows):
        names = _header_above_numbers(rows, delimiter)
        line = next(n for n, row in enumerate(rows, start=1) if len(row) == width)
        raise ValueError(
            f"line {line} has {width} columns{f' {names}' if names else ''}: pass column= with a "
            "name or a position counted from 0"
            + ("" if names else ", or decimal= if each line is one number")
        )
    if column is not None and column >= width:
        raise ValueError(f"column={column} holds no numbers: positions are counted from 0")
    layout = Layout(delimiter, skip, width, column or 0)
    _warn_of_numbers_in_header(rows, layout)
    return _allow_for_quotes(layout, tables) if width == 1 else layout


def _warn_of_numbers_in_header(rows: Rows, layout: Layout) -> None:
    """With no name to go by, "about 12" above the data may be a header or a spoilt value."""
    above = [(n, row) for n, row in enumerate(rows[: layout.skip], start=1) if not is_blank(row)]
    for line, row in above[-1:]:
        if len(row) == layout.width and any(map(is_number, row[layout.index].split())):
            message = f"line {line}: {row[layout.index][:60]!r} was taken as a header, not a value"
            warnings.warn(message, stacklevel=5)


def _is_one_column(
    tables: dict[str, Rows], delimiter: str, column: int | None, decimal: str | None
) -> bool:
    """Tell whether lines such as ``1,5`` or ``1 500`` are one number each, or two."""
    if _NO_DELIMITER not in tables:
        return False
    skip = _rows_above_data(tables[_NO_DELIMITER], 1, 0)
    pairs = zip(tables[_NO_DELIMITER][skip:], tables[delimiter][skip:], strict=False)
    body = [(line[0], row) for line, row in pairs if not is_blank(line)]
    split = [line for line, row in body if len(row) > 1]
    if len(split) < len(body) / 2:
        return True
    if delimiter not in ", " or not body or not all(map(is_number, split)):
        return False
    header = _header_above_numbers(tables[delimiter][:skip][::-1], delimiter)
    if len(header) > 1 and len(split) == len(body):
        return False
    if decimal:
        return True
    if not header and len(split) == len(body):
        return False
    if column is None and header:
        return True
    line = next(n for n, row in enumerate(tables[_NO_DELIMITER], start=1) if row == split[:1])
    raise ValueError(
        f"line {line}: {split[0]!r} may be one number or several: pass decimal= if it is one, "
        f"or delimiter={delimiter!r} if not"
    )


def _rows_above_data(rows: Rows, width: int, index: int) -> int:
    for number, row in enumerate(rows):
        if is_blank(row) or index >= len(row):
            continue
        cell = row[index].strip()
        if len(row) != width:
            starts = len(row) > 1 and is_number(cell)
        elif cell in MISSING:
            # Not so the padding of a title, or the unnamed index column of a header.
            starts = width == 1 or any(map(is_number, row))
        else:
            starts = any(map(is_number, row)) or bool(_VALUE_LIKE.fullmatch(cell))
        if starts:
            return number
    # No number in sight: the full read will name the first cell that is none.
    return min(1, len(rows))
