"""Rows grouped by their surface.

What a model cannot know of a surface is the same in all of that surface's rows, whatever their
depth or load. So a surface is held out whole, and counts in a fit as one row does.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from surrogate.arrays import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Grouping:
    """``labels`` numbers each row's surface from 0, in order of appearance.

    ``by`` says what showed rows to share a surface. Where the surfaces are too few for a fit, each
    row stands alone in it, with a warning, and ``scarce`` holds the labels of the surfaces.
    """

    labels: Ints
    by: str = ""
    scarce: Ints | None = None

    @property
    def surfaces(self) -> int:
        return self.count if self.scarce is None else count_of(self.scarce)

    @property
    def for_scoring(self) -> "Grouping":
        """What is held out together: even scarce surfaces, so long as another is left to fit."""
        if self.scarce is None or self.surfaces == 1:
            return self
        return Grouping(self.scarce, self.by)

    @cached_property
    def sizes(self) -> Ints:
        return np.bincount(self.labels)

    @property
    def count(self) -> int:
        return len(self.sizes)

    @property
    def has_repeats(self) -> bool:
        return self.count < len(self.labels)

    @cached_property
    def scales(self) -> Floats:
        """Factors on the rows of a least-squares problem, which give each surface a weight of 1."""
        return self.sizes[self.labels] ** -0.5

    def take(self, rows: Ints) -> "Grouping":
        scarce = None if self.scarce is None else numbered(self.scarce[rows])
        return Grouping(numbered(self.labels[rows]), self.by, scarce)

    def sharing(self, rows: Ints | Flags) -> Flags:
        """The rows whose surface is that of one of the given rows."""
        return np.isin(self.labels, self.labels[rows])

    def members(self) -> list[Ints]:
        """The rows of each surface."""
        return np.split(np.argsort(self.labels, kind="stable"), np.cumsum(self.sizes)[:-1])

    def mean_rows(self, scaled: Floats) -> Floats:
        """Each surface's mean row, of a matrix whose rows have been multiplied by ``scales``."""
        means = np.zeros((self.count, scaled.shape[1]))
        np.add.at(means, self.labels, scaled * self.scales[:, None])
        return means

    def worth_rows(self, scaled_design: Floats) -> int:
        """The number of independent rows that would leave a linear fit as many degrees of freedom.

        That is one for each surface, and one for each weight that the differences within surfaces
        settle, as they do the weight of a depth.
        """
        if not self.has_repeats:
            return self.count
        inverse = pseudo_inverse(scaled_design)
        settled_between = np.sum((self.mean_rows(scaled_design) @ inverse) ** 2)
        return self.count + round(np.trace(inverse @ scaled_design) - settled_between)

    @property
    def warnings(self) -> tuple[str, ...]:
        if self.scarce is None:
            return ()
        doubtful = "The model's intervals" if self.surfaces > 1 else "The scores and intervals"
        return (
            f"The rows come from only {self.surfaces} surface(s), going by {self.by}, which is too "
            f"few for this model. {doubtful} say nothing of a new surface. Add surfaces, or if "
            "the rows are independent, give --group none.",
        )

    def text(self) -> str:
        if self.scarce is None and not self.has_repeats:
            return f"each row is a surface of its own{f', by {self.by}' * bool(self.by)}"
        surfaces = f"{self.surfaces} surface{'s' * (self.surfaces > 1)}"
        return f"{surfaces} in {len(self.labels)} rows, by {self.by}"

    def summary(self) -> dict[str, Any]:
        return {"surfaces": self.surfaces, "grouped_by": self.by or None}


def numbered(keys: ArrayLike) -> Ints:
    """Equal values, or equal rows of a matrix, get one number: from 0, in order of appearance."""
    _, first, inverse = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first))[inverse.ravel()]


def linked(count: int, ends: Ints, other_ends: Ints) -> Ints:
    """Labels for ``count`` rows, which are equal wherever a chain of the given pairs joins them."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    pairs = coo_array((np.ones(len(ends)), (ends, other_ends)), shape=(count, count))
    return numbered(connected_components(pairs, directed=False)[1])


def joined(labelings: Sequence[Ints]) -> Ints:
    """Labels that keep together whatever any of the labelings does."""
    count = len(labelings[0])
    firsts = [np.unique(each, return_index=True)[1][each] for each in labelings]
    return linked(count, np.tile(np.arange(count), len(firsts)), np.concatenate(firsts))


def count_of(labels: Ints) -> int:
    return int(labels.max()) + 1


def pseudo_inverse(design: Floats) -> Floats:
    """Columns are brought to one size first, so that their units do not decide the rank."""
    sizes = np.linalg.norm(design, axis=0).clip(min=np.finfo(float).tiny)
    return np.linalg.pinv(design / sizes, rtol=1e-10) / sizes[:, None]
