"""Cut one column's cells out of a table."""

import csv
import io
from array import array
from collections.abc import Iterable, Sequence
from itertools import chain, islice

import numpy as np

from powerlaw_q.data.decoding import Text
from powerlaw_q.data.layout import Layout, is_blank, split_rows
from powerlaw_q.data.numerals import MISSING, Cells

MOST_ROWS = 50_000_000
_BLOCK_CHARACTERS = 2**17
_ROWS_AT_A_TIME = 20_000
_NEWLINE = ord("\n")


class Column:
    """The cells of one column, with the line that each came from."""

    def __init__(self, text: Text, layout: Layout) -> None:
        self.layout = layout
        self.runs: list[Cells] = []
        self.missing_lines = array("I")
        self.last_row: list[str] = []

        lines = text.lines()
        # Titles are free text, so their quotation marks are held to no rule.
        titles = split_rows(lines, layout.delimiter, strict=False)
        for _ in islice(titles, layout.skip):
            pass
        self._line = self._above = titles.line_num
        while block := lines.read(_BLOCK_CHARACTERS) + lines.readline():
            if '"' in block:
                # A quoted cell may run on into the next block.
                self._add_rows(chain(io.StringIO(block), lines))
            elif not self._add_tidy_block(block):
                self._add_rows(io.StringIO(block))
        if not self.runs:
            raise ValueError(f"the column holds no numbers below line {self._above}")

    def _add_tidy_block(self, block: str) -> bool:
        """Take the cells without a loop, if each row is whole and its cell starts with a digit."""
        delimiter, width, index = self.layout.delimiter, self.layout.width, self.layout.index
        if delimiter == " " or not delimiter.isascii() or "#" in block or block[-1] != "\n":
            return False
        codes = np.frombuffer(block.encode(), np.uint8)
        ends = np.flatnonzero((codes == ord(delimiter)) | (codes == _NEWLINE))
        count = block.count("\n")
        if ends.size != count * width or np.any(codes[ends[width - 1 :: width]] != _NEWLINE):
            return False
        starts, ends = np.append(0, ends[:-1] + 1)[index::width], ends[index::width]
        first_and_last = codes[np.concatenate([starts, ends - 1])]
        if np.any((first_and_last < ord("0")) | (first_and_last > ord("9"))):
            return False
        lengths = ends - starts + 1
        stops = np.cumsum(lengths)
        cells = codes[np.arange(stops[-1]) + np.repeat(ends + 1 - stops, lengths)]
        cells[stops - 1] = _NEWLINE
        line_numbers = range(self._line + 1, self._line + count + 1)
        self.runs.append(Cells(cells.tobytes().decode(), line_numbers))
        self.last_row = block.rsplit("\n", 2)[-2].split(delimiter)
        self._advance_to(self._line + count)
        return True

    def _add_rows(self, lines: Iterable[str]) -> None:
        reader = split_rows(lines, self.layout.delimiter)
        width, index = self.layout.width, self.layout.index
        above = line = self._line
        while True:
            cells, line_numbers = [], array("I")
            try:
                for row in islice(reader, _ROWS_AT_A_TIME):
                    line = above + reader.line_num
                    if len(row) != width:
                        if not is_blank(row):
                            raise _ragged(line, row, self.layout)
                    elif (cell := row[index].strip()) in MISSING or cell == "\x1a":
                        if row == [""] or not is_blank(row):
                            self.missing_lines.append(line)
                    elif "#" not in row[0] or not is_blank(row):
                        cells.append(cell)
                        line_numbers.append(line)
                        self.last_row = row
            except csv.Error as error:
                raise ValueError(
                    f"line {line + 1}: a quotation mark is unclosed or misplaced, "
                    f"or a cell is too long ({error})"
                ) from None
            if line == self._line:
                return
            self._advance_to(line)
            if cells:
                self.runs.append(_join(cells, line_numbers))

    def _advance_to(self, line: int) -> None:
        self._line = line
        if line - self._above > MOST_ROWS:
            raise ValueError(
                f"the file has more than the limit of {MOST_ROWS:,} rows: take a random sample"
            )


def _ragged(line: int, row: list[str], layout: Layout) -> ValueError:
    shown = layout.delimiter.join(row)[:60]
    advice = (
        f"put quotes round any cell that holds {layout.delimiter!r}"
        if len(row) > layout.width
        else "complete the row or remove it"
    )
    return ValueError(
        f"line {line}: {shown!r} has {len(row)} cell(s), not {layout.width}: {advice}"
    )


def _join(cells: list[str], line_numbers: Sequence[int]) -> Cells:
    text = "\n".join(cells) + "\n"
    if text.count("\n") > len(cells):
        line = next(n for n, cell in zip(line_numbers, cells, strict=True) if "\n" in cell)
        raise ValueError(f"line {line}: the cell holds a line break, so it is not a number")
    return Cells(text, line_numbers)
