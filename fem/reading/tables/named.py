"""Tables of named columns, as people and spreadsheets save them."""

import csv
import re
from collections import Counter
from os import PathLike
from pathlib import Path

import numpy as np

from fem.errors import InputError
from fem.reading.files import naming, read_bytes
from fem.reading.tables.cells import (
    SEPARATORS,
    decimal_mark,
    is_missing,
    to_number,
    trimmed,
    unguarded,
)
from fem.reading.tables.encoding import decode_text, is_text, split_lines
from fem.reading.tables.workbook import read_sheets
from fem.reading.units import unit_named

Row = tuple[int, list[str]]  # a line's number and its cells

SAMPLE = 300
_UNIT = re.compile(
    r"[(\[].*[)\]]|[-–—%]?|[kMG]?Pa|[kp]si|N/mm.?2?|[kM]?cycles|(?-i:m?s)|Hz|K|°C|\w+/no?|"
    r"(?:[x×*·] ?|in )?(?:1[\d^e.,³⁶]+|thousands?|millions?)(?: cycles)?",
    re.IGNORECASE,
)
_RULE = re.compile(r"[\s|:+=-]*[=-]{3}[\s|:+=-]*")
_TWO_CELLS = re.compile(r"[^\s;|,] *[\t;|,] *[^\s;|,]")
_INFINITY = re.compile(r"([-−]?)\+?(?:inf(?:inity)?|∞)", re.IGNORECASE)
_SUMMARY = re.compile(r"(?:grand )?(?:totals?|sum|mean|average):?", re.IGNORECASE)


class Table(dict[str, np.ndarray]):
    """Columns by their headers. ``titles`` are the lines of words above, among and below them."""

    titles: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def read_table(
    path: str | PathLike[str], *, sheet: str | None = None, has_header: bool = True
) -> Table:
    """The columns of a text table, or of a workbook's ``sheet`` or first table.

    Columns hold floats, with NaN for no value, or objects where any cell is text. A line of units
    joins the header above it, as in "Ra (µm)". Unless it ``has_header``, the columns are named
    "column 1", "column 2" and so on.
    """
    with naming(path):
        data = read_bytes(Path(path))
        if (sheets := read_sheets(data, Path(path))) is not None:
            return _of_workbook(sheets, sheet, has_header)
        if not is_text(data):
            raise InputError("This is neither text nor a workbook. Save it as CSV or xlsx.")
        if sheet is not None:
            raise InputError("This is text, which has no sheets. Leave out the sheet's name.")
        lines = split_lines(decode_text(data))
        separator = max(SEPARATORS, key=lambda separator: _score(lines, separator, has_header))
        return _columns(lines, separator, has_header)


def _of_workbook(sheets: dict[str, list[str]], wanted: str | None, has_header: bool) -> Table:
    if wanted is not None and wanted not in sheets:
        raise InputError(f"It has no sheet {wanted!r}. Give one of {', '.join(map(repr, sheets))}.")
    found = (name for name in sheets if _score(sheets[name], "\t", has_header)[0])
    tables = [wanted] if wanted else list(found)
    name = next(iter(tables or sheets), "")
    table = _columns(sheets.get(name, []), "\t", has_header)
    table.titles = (name, *table.titles)
    if others := ", ".join(map(repr, tables[1:])):
        table.warnings = (f"Only the sheet {name!r} was read. There are tables on {others} too.",)
    return table


def _score(lines: list[str], separator: str, has_header: bool) -> tuple[int, int]:
    """How many numbers come to lie under a header or, with no header, how many lie anywhere."""
    try:
        rows = _rows([*lines[:SAMPLE], '"' * ("".join(lines[:SAMPLE]).count('"') % 2)], separator)
    except InputError:
        return 0, 0
    anywhere = sum(_count_numbers(cells) for _, cells in rows)
    if not has_header:
        return anywhere, 0
    if (header := _header_index(rows)) is None:
        return 0, anywhere
    width = len(rows[header][1])
    return sum(_count_numbers(cells) for _, cells in rows[header:] if len(cells) <= width), 0


def _rows(lines: list[str], separator: str) -> list[Row]:
    if separator == " ":
        lines = [re.sub(r"\s+([(\[])", "\u00a0\\1", " ".join(line.split())) for line in lines]
    else:
        lines = [line.replace("\u00a0", " ") for line in lines]
    ended = (line + "\n" for line in [*lines, ""])
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True)
    try:
        rows = [(reader.line_num, trimmed(cells)) for cells in reader]
    except csv.Error as error:
        raise InputError(f"Line {reader.line_num}: {error}. Close every quotation.") from error
    if rows[-1][1]:  # the empty line that was added has been swallowed
        line = rows[-2][0] + 1 if len(rows) > 1 else 1
        raise InputError(f"Line {line} opens a quotation that never ends. Close it.")
    return [(line, cells) for line, cells in rows if cells and not _RULE.fullmatch(lines[line - 1])]


def _count_numbers(cells: list[str]) -> int:
    return 0 if _is_comment(cells) else sum(to_number(cell) is not None for cell in cells)


def _is_comment(cells: list[str]) -> bool:
    """A specimen's number (#12) or a spreadsheet's error (#DIV/0!) starts a row of data."""
    is_data = re.fullmatch(r"#\d+", cells[0]) or (is_missing(cells[0]) and len(cells) > 1)
    return cells[0].startswith(("#", "//")) and not is_data


def _is_units(cells: list[str]) -> bool:
    units = [cell for cell in cells if _UNIT.fullmatch(cell) or unit_named(cell)]
    if any(to_number(cell) is not None for cell in units):
        return False
    return len(units) >= len(cells) - (cells[0].lower() in ("unit", "units"))


def _usual_shape(rows: list[Row]) -> tuple[int, int]:
    """How many cells a row of data has, and how many of them are numbers."""
    shapes: Counter[tuple[int, int]] = Counter({(0, 0): 0})
    for _, cells in rows[:SAMPLE]:
        count = _count_numbers(cells)
        shapes[len(cells), count] += count
    return shapes.most_common(1)[0][0]


def _header_index(rows: list[Row]) -> int | None:
    """The row of words, as wide as the data, that the data follow."""
    counts = [_count_numbers(cells) for _, cells in rows[:SAMPLE]]
    width, usual = _usual_shape(rows)
    candidates, header = [], None
    for index, ((_, cells), count) in enumerate(zip(rows, counts, strict=False)):
        if count and header is not None:
            candidates.append((count < usual, header))
            header = None
        elif not count and len(cells) >= width:
            under_header = header is not None and (_is_units(cells) or _is_comment(cells))
            if not under_header or (_is_comment(rows[header or 0][1]) and not _is_units(cells)):
                header = index
    return min(candidates)[1] if candidates else None


def _add_header(rows: list[Row], lines: list[str]) -> int:
    """Put a row of numbered names between any titles and the data, and return its index."""
    width, usual = _usual_shape(rows)
    if not usual:
        raise InputError("No row holds a number. Give a table of numbers.")
    start = next(
        index
        for index, (_, cells) in enumerate(rows)
        if _count_numbers(cells) and (len(cells) == width or to_number(cells[0]) is not None)
    )
    if start and not _is_comment(rows[start - 1][1]):
        line = rows[start - 1][0]
        # Names that are fewer than the cells under them may mean that decimal commas cut numbers.
        if not _count_numbers(rows[start - 1][1]) and _TWO_CELLS.search(lines[line - 1]):
            raise InputError(f"Line {line} may be a header. If it is a title, start it with #.")
    widest = max(len(cells) for _, cells in rows[start:] if _count_numbers(cells))
    rows.insert(start, (0, [f"column {index + 1}" for index in range(widest)]))
    return start


def _columns(lines: list[str], separator: str, has_header: bool) -> Table:
    rows = _rows(lines, separator)
    start = _header_index(rows) if has_header else _add_header(rows, lines)
    if start is None:
        raise InputError(
            "No row of column names, as wide as the rows of numbers, stands above them. Give a "
            "name for each column and at least one row, and quote any number with a decimal comma."
        )
    header = rows[start][1]
    body = [row for row in rows[start + 1 :] if row[1] != header and not _is_comment(row[1])]
    units = body.pop(0)[1] if _is_units(body[0][1]) else []
    names = _names(header, units)
    while len(names) > 1 and len(body[-1][1]) == 1 and not _count_numbers(body[-1][1]):
        body.pop()  # a footnote
    for line, cells in body:
        _check_row(line, cells, len(names), separator)
    everything = [cell for _, cells in body[:SAMPLE] for cell in cells]
    table, in_body = Table(), {line for line, _ in body}
    others = (cells for line, cells in rows if line not in in_body and cells not in (header, units))
    table.titles = tuple(_joined(cells, separator) for cells in others)
    for index, name in enumerate(names):
        cells = [cells[index] if index < len(cells) else "" for _, cells in body]
        if name or any(cells):
            name = name or f"column {index + 1}"
            if name in table:
                raise InputError(f"Two columns are named {name!r}. Rename one.")
            with naming(f"Column {name!r}"):
                table[name] = _values(cells, decimal_mark(cells[:10_000], everything, separator))
    return table


def _joined(cells: list[str], separator: str) -> str:
    """A title as it was written, though a decimal comma may have cut it into cells."""
    text = ("," if separator == "," else " ").join(filter(None, cells))
    return " ".join(re.sub(r",(?!\d)", ", ", text).split())


def _names(header: list[str], units: list[str]) -> list[str]:
    names = [" ".join(name.split()) for name in header]
    if names[0] != "#":
        names[0] = names[0].lstrip("#/ ")
    for index, unit in enumerate(units[: len(names)]):
        if (unit := unit.strip("()[] ")).lower() not in ("", "-", "–", "—", "1", "unit", "units"):
            names[index] += f" ({unit})"
    return [unguarded(name) for name in names]


def _check_row(line: int, cells: list[str], width: int, separator: str) -> None:
    if len(cells) > width or (separator == " " and len(cells) < width):
        raise InputError(
            f"Line {line} has {len(cells)} cells under a header of {width}. Give one cell for each "
            "column, and quote any cell that holds the separator."
        )
    if _SUMMARY.fullmatch(cells[0]):
        raise InputError(f"Line {line} is a summary ({cells[0]!r}), not a specimen. Delete it.")


def _number(cell: str, decimal: str) -> float | None:
    if infinite := _INFINITY.fullmatch(cell):
        return -np.inf if infinite[1] else np.inf
    return to_number(cell, decimal)


def _values(cells: list[str], decimal: str) -> np.ndarray:
    numbers = [_number(cell, decimal) for cell in cells]
    words = [
        n is None and c != "" and not is_missing(c) for c, n in zip(cells, numbers, strict=True)
    ]
    floats = np.array(numbers, dtype=float)
    if not any(words):
        return floats
    cells = [unguarded(cell) for cell in cells]
    if sum(words) > np.isfinite(floats).sum():
        return np.array(cells, dtype=object)
    return np.where(words, np.array(cells, dtype=object), floats.astype(object))
