"""Vendors' other formats, by way of the optional package SurfaceTopography."""

import io
import math
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from fem.errors import InputError
from fem.reading.files import MAX_VALUES, parsing, require_at_most
from fem.reading.formats.digital_surf import COMPRESSED, uncompressed
from fem.reading.tables.encoding import is_text
from fem.reading.traces.trace import Contents, Stated, height_map
from fem.reading.units import unit_named

# Formats that are text, or start with so much of it that they pass for text: BCR, Molecular
# Imaging, WSxM, Nanoscope, Nanosurf, binary SDF, SPIP, Nova and others with a scale factor.
TEXT_HEADERS = (
    r"\A(?:fileformat ?= ?bcr|fileType|WSxM file|\\\*\w* ?File list|\[DataSet\]|b(?:ISO|BCR)-)"
    r"|(?m:^(?:# ?File Format ?= ?ASCII|\s*Scale X ?=|.{0,3}height conversion factor))"
)
# These are read by roughkt itself, and their readers would take almost any bytes for heights.
_PASSED_OVER = ("xyz", "mat", "npy", "npz", "h5", "nms", "mitutoyo", "x3p")


def read(data: bytes, path: Path) -> Contents:
    """Tries each reader that may fit, and gives the refusal of one that the file points to."""
    try:
        from SurfaceTopography.IO import readers
    except ImportError as error:
        raise InputError(
            "It is not a table of numbers, a workbook or an array. Instruments' own formats need "
            'the extra "instruments". In a clone of roughkt, run: pip install ".[instruments]". '
            "Or export it as CSV."
        ) from error
    # Several readers need a true file. A pipe, or a file that was unpacked, has none.
    is_plain = path.is_file() and path.stat().st_size == len(data)
    if data.startswith(COMPRESSED):
        data, is_plain = uncompressed(data), False
    suffix = path.suffix.lower().lstrip(".")
    skipped = {*_PASSED_OVER, *["asc"] * (not is_text(data)), *["hgt"] * (suffix != "hgt")}
    marks = {each: each.can_read(data[:512]).name for each in readers}
    fitting = [each for each in readers if marks[each] != "NO" and each.format() not in skipped]
    fitting.sort(key=lambda each: (marks[each] != "YES", suffix not in each.file_extensions()))
    refusals = []
    for each in fitting:
        try:
            with warnings.catch_warnings(), parsing(each.name()):
                warnings.simplefilter("ignore")
                with each(str(path) if is_plain else io.BytesIO(data)) as reader:
                    return _contents(reader)
        except InputError as refusal:
            if marks[each] == "YES":
                raise
            refusals += [refusal] * (suffix in each.file_extensions())
    unknown = InputError(
        "It is in no format that roughkt or SurfaceTopography knows. Export it as CSV, xlsx or X3P."
    )
    raise refusals[0] if refusals else unknown


def _contents(reader: Any) -> Contents:
    channel = _height_channel(reader)
    require_at_most(math.prod(map(int, channel.nb_grid_pts)), MAX_VALUES, "values")
    has_size = channel.physical_sizes is not None
    scan = channel.topography(physical_sizes=None if has_size else channel.nb_grid_pts)
    heights: np.ndarray = np.ma.filled(np.ma.asarray(scan.heights(), dtype=float), np.nan)
    axes = [] if scan.is_uniform else [scan.positions()]
    if scan.is_uniform and has_size:
        axes = [np.arange(n) * step for n, step in zip(heights.shape, scan.pixel_size, strict=True)]
    unit = unit_named(str(scan.unit))
    kind = f"{reader.name()}, channel {channel.name!r}"
    return height_map(kind, heights.T, Stated(x_unit=unit, z_unit=unit), *axes)


def _height_channel(reader: Any) -> Any:
    """The default, if it holds lengths. A file with no units at all leaves them to the user."""
    channels = [reader.default_channel, *reader.channels]
    if found := [c for c in channels if c.is_height_channel] or [c for c in channels if not c.unit]:
        return found[0]
    names = ", ".join(str(channel.name) for channel in reader.channels)
    raise InputError(f"None of its channels ({names}) holds heights. Export the height channel.")
