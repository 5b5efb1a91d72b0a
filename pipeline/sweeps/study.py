"""A study: which specimens a sweep makes, and how it solves them."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from pipeline.errors import InputError
from pipeline.sweeps.design import DESIGNS
from pipeline.sweeps.family import Family, keys_of, known_keys, parse_family, takers
from pipeline.sweeps.keys import Key, Range, refuse_unknown
from pipeline.sweeps.study_warnings import study_warnings

FORMAT = 1
SHAFTS = ("fillet", "groove", "hole")
COUNT = Key(type=int, least=1, most=10_000_000)
STUDY_KEYS = {
    "format": Key(FORMAT, int, least=1),
    "seed": Key(0, int, least=0),
    "count": COUNT,
    "design": Key("sobol", str, words=DESIGNS),
    "block": COUNT,
    "timeout_s": Key(1800.0, most=1_000_000),
    "attempts": Key(3, int, least=1, most=100),
}


@dataclass(frozen=True)
class Study:
    """Made by ``read_study``, ``make_study`` or ``default_study``.

    ``block`` is the number of specimens in each Latin hypercube. A specimen gets ``attempts``
    tries of ``timeout_s`` each.
    """

    families: tuple[Family, ...]
    seed: int
    count: int | None
    design: str
    block: int | None
    timeout_s: float
    attempts: int
    warnings: tuple[str, ...] = field(default=(), compare=False)


def make_study(table: Mapping[str, Any], *, folder: str | Path = ".") -> Study:
    """A study from what a study file would hold. Relative paths start from ``folder``."""
    if isinstance(table.get("format"), int) and table["format"] > FORMAT:
        raise InputError(
            f"The study has format {table['format']}, and this roughkt reads up to {FORMAT}. "
            "Upgrade roughkt."
        )
    family_keys = known_keys()
    if "families" in table:
        raise InputError("'families' is not a known key. Did you mean 'family'?")
    refuse_unknown(table, (*STUDY_KEYS, "family", *family_keys))
    own: dict[str, Any] = {
        name: key.check(name, table[name]) if name in table else key.default
        for name, key in STUDY_KEYS.items()
    }
    del own["format"]
    if own["design"] == "latin-hypercube":
        own["block"] = own["block"] or own["count"]
        if not own["block"]:
            raise InputError("A Latin hypercube needs its size. Give count or block.")
    elif own["block"]:
        raise InputError('block is the size of a hypercube. Give design = "latin-hypercube".')
    shared = {name: table[name] for name in table if name in family_keys}
    tables: Any = table.get("family")
    tables = [tables] if isinstance(tables, Mapping) else tables
    families = _parse_families(tables, shared, Path(folder))
    return Study(families, **own, warnings=study_warnings(families, tables, shared))


def identity(study: Study) -> dict[str, Any]:
    """All that decides what specimen n is, flat, so that two studies can be told apart by key."""
    flat: dict[str, Any] = {"seed": study.seed, "design": study.design, "block": study.block}
    flat["number of families"] = len(study.families)
    for number, family in enumerate(study.families, 1):
        own: dict[str, Any] = {"kind": family.kind, "label": family.label, "share": family.share}
        for name, values in family.settings.items():
            if not family.recipe.keys[name].is_implied(values):
                own[name] = asdict(values) if isinstance(values, Range) else list(values)
        if family.sources:
            own["files"] = [[source.name, source.row] for source in family.sources]
            own |= family.sources[0].reading
        flat |= {f"{name} of family {number}": value for name, value in own.items()}
    return flat


def _parse_families(tables: Any, shared: Mapping[str, Any], folder: Path) -> tuple[Family, ...]:
    if not (tables and isinstance(tables, list) and all(isinstance(t, Mapping) for t in tables)):
        raise InputError('There is no family. Add [[family]], and a line such as kind = "turned".')
    # In the first release only shafts took a load. A study of both keeps the meaning it had then.
    has_shafts = any(table.get("kind") in SHAFTS for table in tables)
    without_load = {name: value for name, value in shared.items() if name != "load"}
    families = []
    for number, table in enumerate(tables, 1):
        try:
            if misplaced := [name for name in table if name in STUDY_KEYS]:
                raise InputError(f"{misplaced[0]} is the study's. Move it above the first family.")
            takes_load = table.get("kind") in SHAFTS or not has_shafts
            families.append(parse_family(table, shared if takes_load else without_load, folder))
        except InputError as error:
            raise InputError(f"family {number}: {error}") from None
    for name in shared:
        if not any(name in keys_of(family.kind, family.recipe) for family in families):
            raise InputError(
                f"No family of this study takes {name}, which is for {takers(name)}. Leave it out."
            )
    return tuple(families)
