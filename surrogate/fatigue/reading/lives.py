"""The cycles of each test, whatever scale they are counted in."""

import math
import re

import numpy as np

from surrogate.arrays import Floats
from surrogate.columns import numbers
from surrogate.errors import InputError
from surrogate.fatigue.reading import statements
from surrogate.fatigue.reading.headers import Header
from surrogate.fatigue.reading.sheet import Sheet

# No table of high-cycle tests ends below the first, and hardly one below the second.
FEWEST_CYCLES, FEW_CYCLES = 100, 20_000
OPTION = "--cycles-scale"

_POWER = r"10 ?\^ ?\+?(\d)\b|(?<![\d.])1?e\+?0?(\d)\b"
_THOUSANDS = r"(?<![\d.])1((?:[,. ']?000)+|00)(?!\d)'?s?|(?<!\w)'?(000)'?s?\b"
_MULTIPLE = rf"(?<![a-z])({'|'.join(statements.MULTIPLES)})(?=\b|cycles)"
_LOGARITHM = r"(?<![a-z])(ln|(?:log|lg) ?(?:10)?)(?=n|2 ?n|\b)"
_HARMLESS = (
    r"cycles|2? ?n ?f?|reversals|to|at|of|in|or|de|x|no|nr|num(ber)?|nombre|count|total|fatigue"
    r"|life(time)?|endurance|fail(ure|ed)?|fracture|rupture|test(ed)?|run|out|runout|end|measured"
)


def lives(sheet: Sheet, header: Header, cells: list[object], given: float | str | None) -> Floats:
    """``given`` is the cycles for each count, or "log10", in place of what the table says."""
    scale = _scale(sheet, header) if given is None else given
    if scale not in ("log10", "ln") and (isinstance(scale, str) or not 0 < scale < math.inf):
        raise InputError(f"The scale of cycles is {scale!r}. Give a number above zero, or log10.")
    if not isinstance(scale, str) and scale <= 1:
        cells = [*map(_count, cells)]
    counts = numbers(np.array(cells, dtype=object), repr(header.text))
    if isinstance(scale, str):
        with np.errstate(over="ignore"):
            cycles = 10**counts if scale == "log10" else np.exp(counts)
        cycles /= 2 if header.quantity == "reversals" else 1
        sheet.notes.append(f"{header.text!r} is {scale} of the {header.quantity or 'cycles'}")
    else:
        cycles = scale * counts
        sheet.notes.append(f"{header.text!r} is the cycles" + f", times {scale:g}" * (scale != 1))
    span = f"Column {header.text!r} runs from {cycles.min():g} to {cycles.max():g} cycles"
    if (cycles > 0).all() and (cycles.min() < 0.25 or cycles.max() < FEWEST_CYCLES):
        raise InputError(
            f"{span}, too few for fatigue tests. Give counts, or {OPTION}, such as 1e6 or log10."
        )
    if given is None and scale == 1 and (cycles.max() < FEW_CYCLES or cycles.min() < FEWEST_CYCLES):
        sheet.warnings.append(
            f"{span}, which is few for high-cycle fatigue. If they are thousands, give {OPTION} "
            f"1000; if not, {OPTION} 1."
        )
    return cycles


def _scale(sheet: Sheet, header: Header) -> float | str:
    """From a header such as "kilocycles", "N (×10⁶)" or "reversals", or else from a title."""
    words = re.sub(r"^column \d+$", "", header.words)  # which stands for a missing header
    if re.search(r"(10 ?\^ ?|(?<![a-z])e)-\d|10e\+?\d", words):
        raise InputError(f"The scale in {header.text!r} can be read in two ways. Give {OPTION}.")
    if header.unit in ("s", "h", "hr", "hrs", "hours", "min"):
        raise InputError(f"Column {header.text!r} is not a plain count. Give the life in cycles.")
    logarithm = re.search(_LOGARITHM, words)
    words = re.sub(_LOGARITHM, " ", words)
    scales = [10.0 ** int("".join(power)) for power in re.findall(_POWER, words)]
    scales += [10.0 ** "".join(zeros).count("0") for zeros in re.findall(_THOUSANDS, words)]
    scales += map(statements.multiple, re.findall(_MULTIPLE, words))
    if len(set(scales)) + bool(logarithm) > 1:
        raise InputError(f"{header.text!r} names more than one scale. Give {OPTION}.")
    unknown = re.findall(r"\w+", re.sub(f"{_POWER}|{_THOUSANDS}|{_MULTIPLE}", " ", words))
    suspects = [header.text] * any(not re.fullmatch(_HARMLESS, word) for word in unknown)
    if not (scales or logarithm):
        scales = [sheet.stated("scale of cycles", statements.cycle_scales, OPTION) or 1.0]
        if scales == [1.0]:
            suspects += sheet.hinting("scale of cycles")
    scale = "ln" if logarithm and logarithm[1] == "ln" else "log10" if logarithm else scales[0]
    if header.quantity == "reversals" and not isinstance(scale, str):
        scale /= 2
    for text in suspects:
        taken = f"The scale is taken as {scale if isinstance(scale, str) else format(scale, 'g')}"
        sheet.not_understood(text, "scale of cycles", taken, OPTION)
    return scale


def _count(cell: object) -> object:
    return (isinstance(cell, str) and statements.count(statements.plain(cell))) or cell
