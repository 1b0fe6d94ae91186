"""From a file on disk to lines of text: compression, size limit and encoding."""

import codecs
import gzip
import io
import zlib
from dataclasses import dataclass
from pathlib import Path

MOST_BYTES = 10**9

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CODE_PAGES = (
    *(f"cp{page}" for page in (1252, 1250, 1251, *range(1253, 1259), 874, 932, 936, 949, 950, 850)),
    "mac_roman",
)
_OTHER_FORMATS = {
    b"PK\x03\x04": "a zip archive or an Excel workbook",
    b"\xd0\xcf\x11\xe0": "an Excel workbook",
    b"PAR1\x15": "a Parquet file",
    b"\x93NUMPY": "a NumPy file (numpy.load reads those)",
    b"BZh91AY": "compressed with bzip2",
    b"\xfd7zXZ": "compressed with xz",
    b"\x28\xb5\x2f\xfd": "compressed with zstd",
    b"\x1f\x8b": "gzipped twice",
}
_HEAD_BYTES = 2**16


@dataclass(frozen=True)
class Text:
    """A file's contents, which can be read from the top any number of times."""

    data: bytes
    encoding: str

    def lines(self) -> io.TextIOWrapper:
        # A byte that cannot be decoded is harmless in another column, and is no number in ours.
        return io.TextIOWrapper(io.BytesIO(self.data), self.encoding, errors="replace")


def load_text(path: Path, encoding: str | None, column_name: str) -> Text:
    """Read `path`, gzipped or not; `column_name` picks among code pages."""
    data = _load_bytes(path)
    for start, description in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise ValueError(f"the file is {description}: save it as CSV, plain or gzipped")
    head = data[:_HEAD_BYTES]
    encoding = _marked_encoding(head) or encoding or _unmarked_encoding(head, column_name)
    if head.decode(encoding, errors="replace").count("\0") > 1 + len(head) / 1000:
        raise ValueError(f"the file is not {encoding} text: save it as CSV, or pass encoding=")
    return Text(data, encoding)


def _load_bytes(path: Path) -> bytes:
    too_large = ValueError(
        f"the file holds more than the limit of {MOST_BYTES:,} bytes of text: "
        "cut out the one column, or take a random sample of the rows"
    )
    if path.stat().st_size > MOST_BYTES:
        raise too_large
    contents = io.BytesIO()
    with path.open("rb") as file:
        stream = gzip.GzipFile(fileobj=file) if file.peek(2).startswith(b"\x1f\x8b") else file
        try:
            while block := stream.read(2**20):
                contents.write(block)
                if contents.tell() > MOST_BYTES:
                    raise too_large
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise ValueError(f"the gzip file is damaged or cut short ({error})") from None
    return contents.getvalue()


def _marked_encoding(head: bytes) -> str | None:
    return next((name for mark, name in _BYTE_ORDER_MARKS.items() if head.startswith(mark)), None)


def _unmarked_encoding(head: bytes, column_name: str) -> str:
    # In UTF-16 every digit has a zero byte, always on the same side.
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) / 8, 10 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        # Code pages agree on digits, so the choice only decides whether the name is found.
        name = column_name.strip().casefold()
        pages = _CODE_PAGES if name.isascii() else ("utf-8", *_CODE_PAGES)
        spelling_it = (page for page in pages if name in head.decode(page, "replace").casefold())
        return next(spelling_it, _CODE_PAGES[0])
    return "utf-8"
