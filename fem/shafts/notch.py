"""What the meridian section and the drilled solid both hand to the shaft's body."""

from dataclasses import dataclass
from typing import NamedTuple

from fem.arrays import Floats
from fem.elements.field import Field
from fem.errors import SolveError

# Points this near the greatest stress get the finest cells of the next mesh.
NEAR_PEAK = 0.997


class TooManyCells(SolveError):
    """The mesh would not fit in memory."""


@dataclass(frozen=True, eq=False)
class SampledNotch:
    """A field under a nominal stress of 1, sampled closely over the notch's surface.

    Every order on one mesh is sampled at the same places, so orders compare point by point.
    """

    field: Field
    points: Floats  # (sample, axis)
    inward: Floats  # (sample, axis), unit normals into the material
    k: Floats  # (2, sample): von Mises and greatest principal stress, each over its nominal
    shape_error: float = 0.0  # relative, and the same on every mesh

    def near_peaks(self) -> Floats:
        return self.points[(self.k / self.k.max(axis=1, keepdims=True)).max(axis=0) > NEAR_PEAK]


class PathStress(NamedTuple):
    """The effective stress under the worst hot spot, its relative error, and where that spot is."""

    value: float
    error: float
    point: Floats


def require_room(cells: int, unknowns_per_cell: int, most_entries: int) -> None:
    if cells * unknowns_per_cell**2 > most_entries:
        raise TooManyCells(f"A mesh of {cells:,} cells is too large to solve. Use a coarser one.")
