"""Whether a column that is headed as the stress holds something else, such as a level's number."""

import re

import numpy as np

from surrogate.errors import InputError
from surrogate.fatigue.reading.headers import Header
from surrogate.fatigue.reading.sheet import Sheet
from surrogate.fatigue.reading.statements import MPA_PER_UNIT

# No metal is tested under this, and no test plan has more levels.
FEW_MPA = 20
# Any two columns of two values each may move together by chance.
LEAST_LEVELS = 3
_OF_STRESS = re.compile(r"stress|load|ampl|sigma|σ|τ")


def check_levels(sheet: Sheet, header: Header, has_unit: bool) -> None:
    """Refuse or warn, unless the header has a unit or the caller named the column.

    ``has_unit`` says that a title or the caller gave the unit of the table's stresses.
    """
    if header.unit or "stress" in sheet.named:
        return
    levels = np.unique(sheet.numbers(header))
    span = f"Column {header.text!r} runs from {levels[0]:g} to {levels[-1]:g}"
    rivals = [each for each in sheet.unused if _moves_with(sheet, each, header)]
    choice = "".join(f" {each.text!r} changes with it." for each in rivals)
    choice += " Say which column holds the stress, with --stress-column."
    is_count = levels[0] in (0, 1) and levels[-1] <= FEW_MPA and not (levels % 1).any()
    if is_count and len(levels) > 1:
        raise InputError(f"{span}, and seems to number the levels of stress.{choice}")
    if not has_unit and np.abs(levels).max() <= FEW_MPA:
        sheet.warnings.append(
            f"{span}, and is taken as MPa, though it may be a level's number, a force or a share "
            f"of the strength.{choice}"
        )
    elif any("level" in header.words or _speaks_of_stress(each) for each in rivals):
        sheet.warnings.append(f"{span}, has no unit, and is taken as the stress.{choice}")


def _moves_with(sheet: Sheet, other: Header, header: Header) -> bool:
    """Whether a column of unknown meaning has one value for each level, in order."""
    if other.quantity not in (None, "stress") or other.unit not in ("", *MPA_PER_UNIT):
        return False
    try:
        pairs = np.unique([sheet.numbers(header), sheet.numbers(other)], axis=1)
    except InputError:
        return False
    steps, others = np.diff(pairs)
    is_in_order = (steps > 0).all() and ((others > 0).all() or (others < 0).all())
    return len(steps) + 1 >= LEAST_LEVELS and is_in_order and pairs[1].max() > FEW_MPA


def _speaks_of_stress(header: Header) -> bool:
    return header.unit in MPA_PER_UNIT or bool(_OF_STRESS.search(header.words))
