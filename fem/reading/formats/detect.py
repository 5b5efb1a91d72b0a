"""Which reader a file goes to. Its content decides, since names are often wrong."""

import re
from pathlib import Path
from typing import cast

from fem.reading.files import read_bytes
from fem.reading.formats import (
    arrays,
    gwyddion,
    iso_5436,
    mahr,
    mitutoyo,
    nanofocus,
    npl,
    plain,
    ptb,
    sdf,
    surface_topography,
    taylor_hobson,
    wyko,
    x3p,
    zygo,
)
from fem.reading.tables.encoding import decode_text, is_text, split_lines
from fem.reading.tables.workbook import read_sheets
from fem.reading.traces.trace import Contents

# Each has a SIGNATURE that its text starts with, and a function that reads the text.
TEXT_FORMATS = (iso_5436, sdf, taylor_hobson, mahr, ptb, wyko, zygo, gwyddion, npl)


def read_contents(path: Path) -> Contents:
    data = read_bytes(path)
    if (sheets := read_sheets(data, path)) is not None:
        return mitutoyo.read_workbook(sheets) or plain.read_workbook(sheets)
    if contents := arrays.read(data) or x3p.read(data) or nanofocus.read(data, path):
        return contents
    head = _text(data[:4096])
    for each in TEXT_FORMATS:
        if re.match(each.SIGNATURE, head):
            return cast(Contents, each.read(_text(data)))
    if not is_text(data) or re.search(surface_topography.TEXT_HEADERS, head):
        return surface_topography.read(data, path)
    lines = split_lines(decode_text(data))
    return mitutoyo.read(lines) or plain.read(lines)


def _text(data: bytes) -> str:
    return "\n".join(split_lines(decode_text(data))).replace("\u00a0", " ")
