"""Where a study will not do what its keys seem to ask.

A stored study must go on giving the same specimens, so these are warnings and not errors.
"""

import itertools
from collections.abc import Container, Iterator, Mapping, Sequence
from typing import Any

from pipeline.sweeps.family import Family, keys_of
from pipeline.sweeps.idle_keys import DECIDING, idle_keys
from pipeline.sweeps.keys import Range, Setting

Table = Mapping[str, Any]
# A grid over one of these looks like one surface, seen through more or less of a window or filter.
WINDOWS = ("spacing_um", "length_um", "width_um", "shortest_um", "longest_um")


def study_warnings(
    families: Sequence[Family], tables: Sequence[Table], shared: Table
) -> tuple[str, ...]:
    """``tables`` are the families as they were written, and ``shared`` the keys above them."""
    warnings = [*_loads_left_out(families, shared), *_keys_left_out(families, shared)]
    numbers: dict[str, list[int]] = {}
    for number, (family, table) in enumerate(zip(families, tables, strict=True), 1):
        for text in (*_idle(family, {*shared, *table}), *_redrawn(family)):
            numbers.setdefault(text, []).append(number)
    return (*warnings, *(f"In {_named(each)}, {text}" for text, each in numbers.items()))


def _loads_left_out(families: Sequence[Family], shared: Table) -> Iterator[str]:
    if shared.get("load", "tension") in ("tension", ["tension"]):
        return
    for number, family in enumerate(families, 1):
        if "load" not in family.recipe.keys:
            yield (
                f"The study's load does not apply to family {number}, whose maps are loaded by "
                "stress or angle_deg, and by default in tension along x. For shear, give that "
                "family stress = [0, 0, 1]."
            )
        elif "load" not in family.settings:
            yield (
                f"The study's load applies to its shafts alone, so family {number} is in tension. "
                "Give that family a load of its own."
            )


def _keys_left_out(families: Sequence[Family], shared: Table) -> Iterator[str]:
    for name in shared:
        without = {
            number: family.kind
            for number, family in enumerate(families, 1)
            if name not in keys_of(family.kind, family.recipe)
        }
        if without and name != "load":
            kinds = ", ".join(dict.fromkeys(without.values()))
            yield (
                f"{name} is given for the whole study, and does not apply to "
                f"{_named(list(without))} ({kinds}). If that is meant, give it in the others alone."
            )


def _idle(family: Family, given: Container[str]) -> Iterator[str]:
    """Each rule compares keys by size, so the ends of their lists and ranges show every case."""
    names = [name for name in DECIDING if name in family.recipe.shape and name in family.settings]
    corners = itertools.product(*(_ends(family.settings[name]) for name in names))
    found = [idle_keys(dict(zip(names, corner, strict=True)), given) for corner in corners]
    for name, reason in {name: each[name] for each in found for name in each}.items():
        some = "" if all(name in each for each in found) else " on some specimens"
        yield f"{name} has no effect{some}: {reason}. Rows record it as it was given."


def _ends(setting: Setting) -> list[Any]:
    values: Any = (setting.low, setting.high) if isinstance(setting, Range) else setting
    numbers = sorted(value for value in values if value is not None)
    return [*numbers[:1], *numbers[-1:], *[None] * (None in values)]


def _redrawn(family: Family) -> Iterator[str]:
    stepped = [name for name in WINDOWS if len(family.lists.get(name, ())) > 1]
    if stepped and family.recipe.is_random:
        yield (
            f"each step of {' and '.join(stepped)} draws a new random surface, so Kt differs "
            "between steps by chance too. Compare the means of many surfaces, and not single rows."
        ) + " For the same surfaces at each spacing, sweep once for each." * (
            "spacing_um" in stepped
        )


def _named(numbers: list[int]) -> str:
    *first, last = map(str, numbers)
    return f"families {', '.join(first)} and {last}" if first else f"family {last}"
