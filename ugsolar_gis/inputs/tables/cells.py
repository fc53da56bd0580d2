"""Read text files and workbooks as rows of text, whatever their encoding and separator."""

import codecs
import csv
import datetime
import io
import re
import unicodedata
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from ugsolar_gis import limits
from ugsolar_gis.errors import UgsolarError, match_name
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.files import open_zip
from ugsolar_gis.inputs.tables.place_headers import name_rank

if TYPE_CHECKING:
    from openpyxl.worksheet._read_only import ReadOnlyWorksheet

Rows = list[tuple[int, list[str]]]  # line number and cells

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"  # which a locked .xlsx has too
_ZIP_SIGNATURE = b"PK\x03\x04"
TOO_LONG = "Split the table, or average it by day."

# Python's 'surrogateescape' keeps a byte that is no UTF-8 as this code point plus its value.
_STRAY_BYTE_OFFSET = 0xDC00
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
# Western text has its accents one or two at a time; other code pages turn into long runs.
_NOT_WESTERN_TEXT = re.compile("[^\x00-\x7f]{3}|[\ufffd\x00-\x08]")
_CODE_FENCE = re.compile(r"(?m)^```\w*$")  # around a table that was pasted from Markdown
_SEPARATOR_HINT = re.compile(r'"?sep=(?P<separator>.)"?.*')  # Excel's first line: sep=;
_SAMPLE_CHARACTERS = 100_000


class TypedCell(str):
    """A workbook's cell as text, which remembers its ``value``."""

    value: object


def check_table_size(path: Path) -> None:
    """Refuse a file that is too large to be read as a table."""
    limits.check_limit(path.stat().st_size, limits.TABLE_BYTES, f"bytes in {path.name}", TOO_LONG)


def is_workbook(path: Path) -> bool:
    """Tell from its first bytes whether a file is an .xlsx workbook, and refuse an old .xls."""
    with path.open("rb") as stream:
        start = stream.read(4)
    if start == _XLS_SIGNATURE:
        raise UgsolarError(f"{path.name} is an old or locked workbook. Save it as .xlsx or .csv.")
    return start == _ZIP_SIGNATURE


def read_text(path: Path, encoding: str | None) -> str:
    """Read a text file, with plain line ends and no null characters."""
    text = decode_text(path.read_bytes(), encoding, path.name)
    text = re.sub(r"\r\n?", "\n", text).replace("\0", "")
    limits.check_limit(text.count("\n"), limits.TABLE_ROWS, f"rows in {path.name}", TOO_LONG)
    return text


def decode_text(data: bytes, encoding: str | None, name: str) -> str:
    """Decode a file: by the ``encoding`` given, by its first bytes, or as UTF-8 or Windows-1252."""
    codec = encoding or _codec_by_first_bytes(data)
    if codec is not None:
        try:
            return data.decode(codec).lstrip("\ufeff")
        except (LookupError, UnicodeError):
            raise UgsolarError(f"{name} is not {codec} text. Give the right `encoding`.") from None
    text, stray_count = _STRAY_BYTE.subn(_as_windows_1252, data.decode("utf-8", "surrogateescape"))
    if stray_count == 0:
        return text
    if _NOT_WESTERN_TEXT.search(text):
        raise UgsolarError(
            f"The encoding of {name} is not UTF-8, or it is not a text table. Save it as "
            "'CSV UTF-8', or give its code page, for example `encoding='cp1251'`."
        )
    warn(f"{name} is not UTF-8; read as Windows-1252. If names look wrong, give `encoding`.")
    return text


def _codec_by_first_bytes(data: bytes) -> str | None:
    """Name the codec that a byte order mark states, or the UTF-16 that many zero bytes betray."""
    for mark, codec in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return codec
    start = data[:200]
    if start.count(0) > len(start) / 3:
        return "utf-16-le" if data[1] == 0 else "utf-16-be"
    return None


def _as_windows_1252(stray: re.Match[str]) -> str:
    byte = ord(stray.group()) - _STRAY_BYTE_OFFSET
    return bytes([byte]).decode("cp1252", "replace")


def split_into_rows(text: str, name: str) -> Rows:
    """Split a text into rows of cells, and leave out the empty rows."""
    text = _CODE_FENCE.sub("", text)
    hint = _SEPARATOR_HINT.match(text)
    if hint:
        separator = hint["separator"]
        text = text[hint.end() :]
    else:
        separator = _guess_separator(text[:_SAMPLE_CHARACTERS])
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=False)
    try:
        return _tidy_rows((reader.line_num, cells) for cells in reader)
    except csv.Error:
        raise UgsolarError(
            f"{name}, line {reader.line_num}: a quotation mark is not closed. Correct the file."
        ) from None


def _guess_separator(sample: str) -> str:
    """Find the separator that splits the most lines alike.

    Commas lose ties, as they may be decimal. Spaces must do four times as well as any other.
    """
    lines_alike = {mark: _count_lines_split_alike(sample, mark) for mark in "\t;|,"}
    best = max(lines_alike, key=lambda mark: lines_alike[mark])  # of equals, the first
    if 4 * lines_alike[best] > _count_lines_split_alike(sample, " ") or _is_one_column(sample):
        return best
    return " "


def _count_lines_split_alike(sample: str, separator: str) -> int:
    """Count the lines that have the commonest number of cells, if that is more than one."""
    lines = csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True)
    widths = Counter(len(cells) for cells in lines if len(cells) > 1)
    return max(widths.values(), default=0)


def _is_one_column(sample: str) -> bool:
    """Tell names that have spaces in them from columns that spaces separate."""
    lines = [line.split() for line in sample.splitlines() if line.strip()]
    with_figures = [words for words in lines if any(map(_starts_with_figure, words))]
    if not lines or 2 * len(with_figures) >= len(lines):
        return False
    if len({len(words) for words in lines}) > 1:
        return True
    header = " ".join(lines[0])
    is_name_then_others = re.match(r"(?i)name (?!of )", header)  # 'Name District' is two headers
    return name_rank(header) is not None and not is_name_then_others


def _starts_with_figure(word: str) -> bool:
    return re.match(r"[-+.]?\d", word) is not None


def _tidy_rows(rows: Iterable[tuple[int, list[str]]]) -> Rows:
    """Trim each cell, and leave out the empty rows."""
    tidy_rows = []
    for line, cells in rows:
        tidy_cells = [_tidy_cell(cell) for cell in cells]
        if any(tidy_cells):
            tidy_rows.append((line, tidy_cells))
    return tidy_rows


def _tidy_cell(cell: str) -> str:
    return cell if isinstance(cell, TypedCell) else unicodedata.normalize("NFC", cell).strip()


def read_workbook(path: Path, sheet: str | None) -> dict[str, Rows]:
    """Read the rows of the worksheet named, or of each visible one, by its title."""
    import openpyxl

    open_zip(path).close()  # which refuses a damaged or oversized archive
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(
                io.BytesIO(path.read_bytes()), read_only=True, data_only=True
            )
            pages = {page.title: page for page in book.worksheets}
            visible = [title for title, page in pages.items() if page.sheet_state == "visible"]
            titles = (
                visible if sheet is None else [match_name(sheet, pages, f"sheet of {path.name}")]
            )
            return {title: _tidy_rows(_sheet_rows(pages[title], path.name)) for title in titles}
    except (KeyError, OSError, SyntaxError, TypeError, zipfile.BadZipFile):
        raise UgsolarError(f"{path.name} is not an .xlsx workbook. Save it as one.") from None


def _sheet_rows(page: "ReadOnlyWorksheet", name: str) -> Iterator[tuple[int, list[str]]]:
    """Yield the line number and cells of each row of a worksheet."""
    page.reset_dimensions()  # some programs state them wrongly
    for line, row in enumerate(page.iter_rows(), 1):
        limits.check_limit(line, limits.TABLE_ROWS, f"rows in {name}", TOO_LONG)
        yield line, [_workbook_cell(cell.value, cell.number_format) for cell in row]


def _workbook_cell(value: object, number_format: str | None) -> str:
    """Give a workbook's cell as text, which remembers a value that was not text."""
    if type(value) is int and number_format and re.fullmatch("00+", number_format):
        return str(value).zfill(len(number_format))  # a code, shown with its zeros
    if value is None or isinstance(value, str):
        return cell_text(value)
    cell = TypedCell(cell_text(value))
    cell.value = value
    return cell


def cell_text(value: object) -> str:
    """Write a typed value as text that the parsers cannot misread."""
    if isinstance(value, datetime.timedelta):
        value = value.total_seconds() / 3600
    if isinstance(value, float):
        # Three decimals exactly could be taken for a thousands mark.
        return re.sub(r"(\.\d{3})$", r"\g<1>0", f"{value:.15g}")
    return "" if value is None else str(value)
