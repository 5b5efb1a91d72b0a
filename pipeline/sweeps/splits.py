"""Which surface a specimen has, and so which of the train, validation and test sets it is in.

A hash of its surface decides. So the answer never changes as rows are added, and no surface is
met in two sets under different loads. Changing anything here would move released datasets' rows.
"""

from contextlib import suppress

import fem
from pipeline.sweeps.design import digest
from pipeline.sweeps.specimens import Specimen

PERCENT = {"train": 70, "validation": 15, "test": 15}
SAMPLING = ("phase", "length_um", "spacing_um")  # which only look at one surface in another way
_OF_HUNDREDTH = [name for name, percent in PERCENT.items() for _ in range(percent)]


def split_of(specimen: Specimen) -> str:
    """A smooth shaft's is hashed from its keys as the study spells them.

    One shape has many spellings, so ``Store.join_splits`` gives them all the split of the first.
    """
    return _OF_HUNDREDTH[digest("split", _surface(specimen)) % 100]


def surface_id(specimen: Specimen) -> str:
    """Equal for all variants of one surface. The letter stops it from being read as a number."""
    surface = _surface(specimen)
    if specimen.seed is not None:  # two studies with one seed give other kinds the same seeds
        surface = _kind(specimen), surface
    elif not specimen.recipe.has_field:
        with suppress(fem.InputError):  # an impossible shaft is listed among the failures
            ratios = specimen.shape().ratios.values()
            surface = specimen.kind, [f"{ratio:.9g}" for ratio in ratios]
    return f"s{digest('surface', surface):012x}"


def _surface(specimen: Specimen) -> object:
    if specimen.source:  # the lines of a map are near copies of each other
        return specimen.source.sha256
    if specimen.seed is not None:
        return specimen.seed
    sizes = specimen.pick(name for name in specimen.recipe.shape if name not in SAMPLING)
    return _kind(specimen), sorted(sizes.items())


def _kind(specimen: Specimen) -> str:
    """That of the surface itself, where it lies on a notch."""
    return specimen.values.get("surface", specimen.kind)
