"""The sheets of an xlsx or xls workbook, as tab-separated lines."""

import io
import warnings
import zipfile
from collections.abc import Iterable
from pathlib import Path

from fem.errors import InputError
from fem.reading.files import MAX_FILE_BYTES, parsing, require_at_most

_ZIP, _COMPOUND = b"PK", b"\xd0\xcf\x11\xe0"


def read_sheets(data: bytes, path: Path) -> dict[str, list[str]] | None:
    """None for what is no workbook. Text under a workbook's name is none."""
    if data.startswith(_ZIP) and b"xl/workbook.xml" in data:
        return _xlsx(data)
    streams = (f"{name}\0".encode("utf-16-le") for name in ("Workbook", "Book"))
    if data.startswith(_COMPOUND) and any(stream in data for stream in streams):
        return _xls(data)
    is_named_so = path.suffix.lower() in (".xls", ".xlsx", ".xlsm", ".xlsb", ".ods")
    if is_named_so and data.startswith((_ZIP, _COMPOUND, b"<")):
        raise InputError(f"This workbook is {_fault(data)}. Save it as xlsx or CSV.")
    return None


def _fault(data: bytes) -> str:
    if "EncryptedPackage".encode("utf-16-le") in data:
        return "locked with a password"
    # Both kinds of container list what they hold, as a rule at their end.
    is_cut_zip = data.startswith(_ZIP) and not zipfile.is_zipfile(io.BytesIO(data))
    is_cut_compound = data.startswith(_COMPOUND) and "Root Entry".encode("utf-16-le") not in data
    if is_cut_zip or is_cut_compound:
        return "damaged or cut short"
    return "in neither xlsx nor xls format"


def _xlsx(data: bytes) -> dict[str, list[str]]:
    import openpyxl

    with parsing("an xlsx workbook"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        require_at_most(unpacked, MAX_FILE_BYTES, "bytes when unpacked")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets = {}
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs write a wrong size, which would cut rows off
            sheets[sheet.title] = list(map(_line, sheet.iter_rows(values_only=True)))
        book.close()
    return sheets


def _xls(data: bytes) -> dict[str, list[str]]:
    import xlrd

    def value(cell: xlrd.sheet.Cell) -> object:
        """Errors, dates and truth values are stored as numbers, and must not pass for them."""
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return "#N/A"
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    with parsing("an xls workbook"):
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO())
        return {each.name: [_line(map(value, row)) for row in each.get_rows()] for each in book}


def _line(values: Iterable[object]) -> str:
    return "\t".join(map(_cell_text, values))


def _cell_text(value: object) -> str:
    if isinstance(value, float):  # exact, and never mistaken for a number with grouped thousands
        return f"{value:.0f}" if value.is_integer() else f"{value:.17e}"
    text = "" if value is None else " ".join(str(value).split())
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
