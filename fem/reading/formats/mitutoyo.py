"""The DATA sheet of a Mitutoyo SurfTest workbook.

Column A holds results, B settings, C and D the material ratio curve, and E and F the trace.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

from fem.reading.formats import plain
from fem.reading.tables.cells import split_cells
from fem.reading.traces.header import Setting, applied_filters
from fem.reading.traces.trace import Contents, Stated
from fem.reading.units import unit_named

_RESULT = re.compile(r"[RPW][a-z]\w{0,4}\s+-?\d+(?:[.,]\d+\s*|\s+)(\S+)")
_CUTOFF = r"(?:CUT|Cut-Off|λc)\s+([\d.,]+\s*([^\s\d]+))"


def read_workbook(sheets: dict[str, list[str]]) -> Contents | None:
    found = (read(lines, sheets.get("Certificate", ())) for lines in sheets.values() if lines)
    return next(filter(None, found), None)


def read(lines: list[str], certificate: Sequence[str] = ()) -> Contents | None:
    """None unless these lines are such a sheet, whether in its workbook or saved as CSV."""
    for separator in "\t;,":
        cells = split_cells(lines[0][:500], separator)
        if len(cells) >= 6 and _RESULT.fullmatch(cells[0]) and not _RESULT.fullmatch(cells[2]):
            break
    else:
        return None
    rows = [split_cells(line, separator) for line in lines]
    settings = "\n".join([*("".join(row[1:2]) for row in rows[:50]), *certificate])
    long = re.search(_CUTOFF, settings)
    short = re.search(r"(?:LS|λs)\s+([\d.,]+\s*[^\s\d]+)", settings)
    curve = re.search(r"(?:CUV|Profile)\s+(\S+)", settings)
    results = (_RESULT.fullmatch(row[0]) for row in rows[:50] if row)
    stated = Stated(
        x_unit=unit_named(long[2]) if long else None,
        z_unit=next(filter(None, (unit_named(found[1]) for found in results if found)), None),
        short_cutoff_um=Setting("", short[1]).length_um() if short else None,
        long_cutoff_um=Setting("", long[1]).length_um() if long else None,
        applied=applied_filters(curve[1] if curve else ""),
    )
    contents = plain.read(["\t".join(row[4:6]) for row in rows], "Mitutoyo SurfTest", "\t")
    return replace(contents, traces=[replace(trace, stated=stated) for trace in contents.traces])
