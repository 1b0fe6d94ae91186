"""Where the values are in delimited text: its delimiter, its header and the columns."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice, pairwise
from typing import Any

from powerlaw_q.data.numerals import is_number
from powerlaw_q.data.options import Key, Options
from powerlaw_q.data.table import MISSING, position_of, positions_named
from powerlaw_q.data.units import is_amount, unit_kind

# The rarer a character is inside cells, the earlier it is tried. A space means any run of blanks.
_DELIMITERS = ("\t", ";", "|", ",", " ")
# Splits nothing, for a file of one column.
NO_DELIMITER = "\x1f"
# A line drawn under a header, or the count with which a database ends a table.
RULE = r"(?=[- \t|+:]*?---)[- \t|+:]++|\(\d+ rows?(?: affected)?\)"
_SAMPLE_ROWS = 500
_SAMPLE_BYTES = 2**22
# A value, even a spoilt one such as "12 kg", which must never be passed over as a title.
_VALUE_LIKE = re.compile(r"[-+<>~$€£]?[.,]?\d\S*( \S+)?|[-+]?(?i:inf|infinity)|#[A-Z/0]+[!?]|#{3,}")

_DATE_OR_TIME = re.compile(r"\s*\d+[-/:.]\d+[-/:.]\d")
_IF_A_UNIT = "if the word after a number is its unit, convert the values to one unit first"

Rows = list[list[str]]
Samples = dict[str, Rows]  # the first rows, as each delimiter would split them


@dataclass(frozen=True)
class Layout:
    delimiter: str
    above: int  # lines above the data
    names: list[str]  # one for each cell of a row, empty if it has none
    indices: list[int]  # of the columns to read


@dataclass(frozen=True)
class _Guess:
    delimiter: str
    skip: int  # rows above the data
    width: int  # cells in a row
    index: int  # of the column that was looked for
    shift: int = 0  # cells before the first that the header names


def split_rows(lines: Iterable[str], delimiter: str, strict: bool = True) -> Any:
    """Return a `csv.reader` over `lines`."""
    if delimiter == " ":
        lines = (" ".join(line.split()) + "\n" for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def is_blank(row: list[str]) -> bool:
    """Tell whether a row is empty, a comment or a rule."""
    text = " ".join(row).strip()
    return not text or row[0] == "#" or row[0].startswith("# ") or bool(re.fullmatch(RULE, text))


def find_layout(text: bytes, keys: Sequence[Key], options: Options, encoding: str) -> Layout:
    """Work out the layout from the first rows of `text`."""
    head = text[: text.rfind(b"\n", 0, _SAMPLE_BYTES) + 1].decode()
    delimiters = (options.delimiter,) if options.delimiter else (*_DELIMITERS, NO_DELIMITER)
    samples = {each: _sample(head, each, _SAMPLE_ROWS)[0] for each in delimiters}
    if not any(any(map(str.strip, row)) for rows in samples.values() for row in rows):
        raise ValueError("the file is empty, or does not start with a table")
    # The last key is that of the amounts, which are the easiest to know.
    key = next((key for key in reversed(keys) if isinstance(key, str)), keys[-1])
    if isinstance(key, str):
        guess = _guess_by_name(samples, key, encoding)
    else:
        guess = _guess_by_position(samples, key, len(keys) > 1, options)
    if guess.width == 1:
        guess = _lone_column(guess, samples, key, options)
    rows = samples[guess.delimiter][: guess.skip]
    header = _names(rows[-1], guess.delimiter) if isinstance(key, str) else _header(rows, guess)
    names = ([""] * guess.shift + header + [""] * guess.width)[: guess.width]
    indices = [guess.index if each == key else position_of(names, each) for each in keys]
    return Layout(guess.delimiter, _sample(head, guess.delimiter, guess.skip)[1], names, indices)


def _sample(head: str, delimiter: str, count: int) -> tuple[Rows, int]:
    """Return the first rows, and the number of lines that they take."""
    rows: Rows = []
    # Titles are free text, so their quotation marks are held to no rule.
    reader = split_rows(io.StringIO(head), delimiter, strict=False)
    # The wrong delimiter may fail here; with the right one, the full read reports the line.
    with suppress(csv.Error):
        rows.extend(islice(reader, count))
    return rows, reader.line_num


@lru_cache(maxsize=2**12)
def _is_value(cell: str) -> bool:
    return is_amount(cell)


def _may_be_amount(cell: str) -> bool:
    return _is_value(cell) or _words_follow_numbers([cell])


def _has_value(row: list[str]) -> bool:
    return any(_is_value(cell) for cell in row if len(cell) < 400)


def _names(header: list[str], delimiter: str) -> list[str]:
    # numpy.savetxt and gnuplot write the header as a comment.
    return header[1:] if delimiter == " " and header[:1] == ["#"] else header


def _header(above: Rows, guess: _Guess) -> list[str]:
    candidates = (_names(row, guess.delimiter) for row in reversed(above))
    return next((row for row in candidates if len(row) == guess.width and not is_blank(row)), [])


def _data(rows: Rows) -> Rows:
    return [row for row in rows if not is_blank(row)]


def _usual_width(rows: Rows) -> int:
    widths = Counter(len(row) for row in _data(rows) if _has_value(row))
    return max(widths, key=widths.__getitem__, default=0)


def _counts_rows(rows: Rows) -> bool:
    """Tell whether the first cells run 1, 2, 3 or 0, 1, 2, as the names of rows do."""
    firsts = [row[0] for row in rows]
    return any(firsts == [str(n + start) for n in range(len(rows))] for start in (0, 1))


def _guess_by_name(samples: Samples, name: str, encoding: str) -> _Guess:
    candidates = list(_headers_naming(samples, name))
    if not candidates:
        delimiter = _likely_delimiter(samples) or list(samples)[-1]
        names = _header_above_values(samples[delimiter], delimiter)
        found = f"the header has {names}" if names else "the numbers have no header"
        advice = "one of its names" if names else "a position counted from 0"
        raise ValueError(
            f"no column is named {name!r}: {found} (read as {encoding}). Pass {advice}"
        )

    def merit(guess: _Guess) -> tuple[int, int, int]:
        rows = _data(samples[guess.delimiter][guess.skip :])
        whole = [row for row in rows if len(row) == guess.width]
        good = sum(_has_value([row[guess.index]]) for row in whole)
        return good, good - len(rows), len(whole)

    # A title may hold the name too. The header is the row under which most values line up.
    best = max(candidates, key=merit)
    twins = [c.index for c in candidates if (c.delimiter, c.skip) == (best.delimiter, best.skip)]
    if len(twins) > 1:
        raise ValueError(
            f"line {best.skip}: columns {twins} are all named {name!r}: pass the position of one"
        )
    return best


def _headers_naming(samples: Samples, name: str) -> Iterator[_Guess]:
    for delimiter, rows in samples.items():
        usual = _usual_width(rows)
        for number, row in enumerate(rows, start=1):
            names = _names(row, delimiter)
            for index in positions_named(names, name):
                width, shared = len(names), min(usual, len(names))
                # Some programs end the header, or every row but the header, with a delimiter.
                longer = [names] if usual < width else [r for r in rows if len(r) == usual]
                if index < shared and not any("".join(r[shared:]).strip() for r in longer):
                    yield _Guess(delimiter, number, usual, index)
                elif delimiter in " \t" and _has_row_names(_data(rows[number:]), width):
                    yield _Guess(delimiter, number, width + 1, index + 1, shift=1)
                else:
                    yield _Guess(delimiter, number, width, index)


def _has_row_names(rows: Rows, named: int) -> bool:
    """Tell whether the rows start with a number that the header does not name, as R's do."""
    if {len(row) for row in rows} != {named + 1} or not _counts_rows(rows):
        return False
    # Not so "1 s", "2 s".
    return not all(is_amount(" ".join(row[-2:])) and not is_number(row[-1]) for row in rows)


def _lone_column(guess: _Guess, samples: Samples, key: Key, options: Options) -> _Guess:
    """Make sure that lines such as ``1 120`` are one number, and allow for quoted commas."""
    if len(samples) == 1:
        return guess
    for delimiter in " ," if key is None else " ":
        rows = _data(samples[delimiter][guess.skip :])
        pairs = len(rows) > 1 and all(
            len(r) == 2 and r[0].isdigit() and is_number(r[1]) for r in rows
        )
        if options.decimal or not pairs:
            continue
        doubt = (
            f"line {guess.skip + 1}: {delimiter.join(rows[0])!r} may be one number, or a row's "
            f"name and then {rows[0][1]}: pass decimal={'.' if delimiter == ' ' else ','!r} if it "
            f"is one, or column=1 and delimiter={delimiter!r} if not"
        )
        if _counts_rows(rows) and (delimiter == " " or len(rows) > 2):
            raise ValueError(doubt)
        if delimiter == " " and all(int(a[0]) < int(b[0]) for a, b in pairwise(rows)):
            options.notes.append(f"{doubt}. It was read as one")
    quoted = any(len(row) == 1 and "," in row[0] for row in samples[","][guess.skip :])
    return replace(guess, delimiter="," if quoted else NO_DELIMITER)


def _likely_delimiter(samples: Samples) -> str | None:
    def lined_up(delimiter: str) -> int:
        rows, width = _data(samples[delimiter]), _usual_width(samples[delimiter])
        # Blanks cut a time of day out of any timestamp, whatever the true delimiter.
        counts = is_number if delimiter == " " else _may_be_amount
        return sum(len(row) == width and any(map(counts, row)) for row in rows)

    candidates = [d for d in samples if _usual_width(samples[d]) > 1]
    # In "a 78,34 b" the comma is a decimal mark, though "34 b" could be a size.
    if " " in candidates and "," in candidates:
        rows = _data(samples[","])
        if all(len(row) == 1 or _is_cut_number(row) for row in rows):
            candidates.remove(",")
    return max(candidates, key=lined_up, default=None)


def _is_cut_number(row: list[str]) -> bool:
    cuts = (re.search(r"(^| )\d+$", a) and b[:1].isdigit() for a, b in pairwise(row))
    return " " in row[0].strip() and not any(map(is_number, row)) and all(cuts)


def _header_above_values(rows: Rows, delimiter: str) -> list[str]:
    width = _usual_width(rows)
    header: list[str] = []
    for row in rows:
        if len(row) == width and _has_value(row) and not is_blank(row):
            break
        if any(map(str.strip, row)) and not re.fullmatch(RULE, " ".join(row)):
            header = [cell.strip()[:40] for cell in _names(row, delimiter)[:30]]
            if not width:
                break
    return header


def _guess_by_position(
    samples: Samples, column: int | None, several: bool, options: Options
) -> _Guess:
    delimiter = _likely_delimiter(samples)
    may_be_lone = not column and not several
    if delimiter is None or (may_be_lone and _is_one_column(samples, delimiter, column, options)):
        delimiter, width = list(samples)[-1], 1
    else:
        width = _usual_width(samples[delimiter])
    rows = samples[delimiter]
    if column is not None and column >= width:
        raise ValueError(f"column {column} holds no numbers: positions are counted from 0")
    skip = _rows_above_data(rows, width, column or 0)
    # A row with a time in it is a job, even if its size is missing or spoilt.
    while (
        several
        and skip
        and len(rows[skip - 1]) == width
        and any(map(_DATE_OR_TIME.match, rows[skip - 1]))
    ):
        skip -= 1
    guess = _Guess(delimiter, skip, width, column or 0)
    if column is None and width > 1 and any("".join(row[1:]).strip() for row in _data(rows)):
        names = _header_above_values(_data(rows), delimiter)
        if _lacks_row_names(rows, guess) and width == 2:
            return replace(guess, index=1, shift=1)
        line = next(n for n, r in enumerate(rows, start=1) if len(r) == width and not is_blank(r))
        whole = delimiter.join(next(r for r in _data(rows) if len(r) == width and _has_value(r)))
        raise ValueError(
            f"line {line} has {width} columns{f' {names}' if names else ''}: pass column= with a "
            "name or a position counted from 0"
            + (
                f", or decimal= if {whole!r} is one number"
                if is_amount(whole) and all(names)
                else ""
            )
            + (f". But {_IF_A_UNIT}" if _words_follow_numbers([whole]) else "")
        )
    return _check_header(rows, guess, options.notes)


def _lacks_row_names(rows: Rows, guess: _Guess) -> bool:
    """Tell whether the header is one name short because the rows are numbered."""
    header = _data(rows[: guess.skip])[-1:]
    short = [len(row) for row in header] == [guess.width - 1] and guess.delimiter in " \t"
    return short and _has_row_names(_data(rows[guess.skip :]), guess.width - 1)


def _check_header(rows: Rows, guess: _Guess, notes: list[str]) -> _Guess:
    """With no name to go by, a header may look like a value, and a spoilt value like a header."""
    above = [(n, row) for n, row in enumerate(rows[: guess.skip], start=1) if not is_blank(row)]
    for line, row in above[-1:]:
        if len(row) == guess.width and any(map(is_number, row[guess.index].split())):
            notes.append(
                f"line {line}: {row[guess.index][:60]!r} was taken as a header, not a value"
            )
    if guess.index == 0 and _lacks_row_names(rows, guess):
        notes.append("column 0 only numbers the rows: the header's first name is that of column 1")
    first = rows[guess.skip] if guess.skip < len(rows) and not above else []
    numbered = [str(n) for n in range(guess.width)]
    if guess.width > 1 and first == ["", *numbered[:-1]] and _counts_rows(_data(rows)[1:]):
        return replace(guess, skip=guess.skip + 1)
    if first in (numbered, ["", *numbered[:-1]]) and first[guess.index]:
        notes.append(
            f"line {guess.skip + 1} was read as data, but may be the header that pandas gives to "
            f"unnamed columns: if so, ask for the column by that name, {first[guess.index]!r}"
        )
    return guess


def _is_one_column(samples: Samples, delimiter: str, column: int | None, options: Options) -> bool:
    """Tell whether lines such as ``1,5``, ``1 500`` or ``1 s`` are one value each, or two."""
    if NO_DELIMITER not in samples:
        return False
    skip = _rows_above_data(samples[NO_DELIMITER], 1, 0)
    pairs = zip(samples[NO_DELIMITER][skip:], samples[delimiter][skip:], strict=False)
    body = [(line[0], row) for line, row in pairs if not is_blank(line)]
    split = [line for line, row in body if len(row) > 1]
    if len(split) < len(body) / 2:
        return True
    if delimiter not in ", " or not body:
        return False
    above = [row for row in samples[delimiter][:skip] if "".join(row).strip()]
    header = _names(above[-1], delimiter) if above else []
    # A comment above "1,120" is no sign that it is one number.
    if column is None and above and above[-1][0].startswith(("#", "//", ";", "%")):
        header = header if len(header) > 1 else []
    if delimiter == " " and _are_amounts_with_units([r for _, r in body if len(r) > 1], header):
        return True
    if delimiter == " " and len(header) == 1 and _words_follow_numbers(split):
        if column is None:
            return True
        options.notes.append(
            f"line {skip + 1}: only the number in {split[0][:60]!r} was read: {_IF_A_UNIT}"
        )
    if not all(map(is_amount, split)):
        return False
    if len(header) > 1 and len(split) == len(body):
        return False
    if options.decimal or not any(is_number(line) or is_number(row[0]) for line, row in body):
        return True
    if not header and len(split) == len(body):
        return False
    if column is None and header:
        return True
    line = next(n for n, row in enumerate(samples[NO_DELIMITER], start=1) if row == split[:1])
    raise ValueError(
        f"line {line}: {split[0]!r} may be one number or several: pass decimal= if it is one, "
        f"or column= and delimiter={delimiter!r} if not"
    )


def _are_amounts_with_units(rows: Rows, header: list[str]) -> bool:
    """Tell "950 ms" from a number and a word that may be a unit by chance, as in "950 GB"."""
    if any(" " in cell or not cell for row in rows for cell in row):
        return False
    amounts = [row for row in rows if is_amount(line := " ".join(row)) and not is_number(line)]
    words = {re.sub(r"[\d.,]", "", cell) for row in amounts for cell in row[:2]} - {""}
    kinds = {unit_kind(word) or unit_kind(word.lower()) for word in words} - {None}
    if len(amounts) == len(rows) and (len(kinds) < 2 or len(header) == 1):
        return True
    spelt_out = any(len(word) > 1 and unit_kind(word) for word in words)
    return spelt_out and len(header) < 2 and len(amounts) >= len(rows) / 2


def _words_follow_numbers(lines: list[str]) -> bool:
    return all(re.fullmatch(r"\s*[\d.,]++ ++[^\d\s]++\s*", line) for line in lines)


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
            starts = (
                any(map(is_number, row)) or is_amount(cell) or bool(_VALUE_LIKE.fullmatch(cell))
            )
        if starts:
            return number
    # No number in sight: the full read will name the first cell that is none.
    return min(1, len(rows))
