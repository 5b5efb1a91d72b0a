"""What a store says of one specimen, against which the specimen is checked when it is remade.

A user's own ``work`` may solve any surface that it likes, and only the row can tell which it did.
"""

import math
from dataclasses import dataclass
from typing import Any

from pipeline.errors import InputError
from pipeline.sweeps.agreement import allowed_difference, row_differences
from pipeline.sweeps.specimens import Specimen

HEIGHTS = ("rq_um", "ra_um", "ry_um", "rv_um", "sq_um", "sa_um", "sz_um", "sv_um")
DIMENSIONS = ("outer_mm", "inner_mm", "radius_mm")
ROUNDING = 1e-6  # relative: more than platforms differ by, and less than two random surfaces do


@dataclass(frozen=True)
class Record:
    """``row`` has those cells that can be checked. A specimen that failed has none."""

    specimen: Specimen
    row: dict[str, Any]
    is_own_work: bool

    @classmethod
    def of(cls, specimen: Specimen, row: dict[str, Any] | None, own_work: str | None) -> "Record":
        # Earlier stores do not name the work, but every row of ours has a version.
        is_own_work = bool(own_work or (row and "roughkt_version" not in row))
        names = (*HEIGHTS, *DIMENSIONS, "kt", "tol")
        cells = {
            name: value
            for name, value in (row or {}).items()
            if name in names and isinstance(value, int | float) and math.isfinite(value)
        }
        return cls(specimen, cells, is_own_work)

    def check_shape(self, shape: Any) -> tuple[str, ...]:
        """Refuse another shape. A file that this version reads in another way draws a warning."""
        recipe = self.specimen.recipe
        if self.is_own_work and not any(name in self.row for name in (*HEIGHTS, "kt")):
            raise self._refusal("neither kt nor a height such as rq_um is stored to know it by")
        again = recipe.describe(shape) if self.row else {}
        for name, difference in row_differences(self.row, again, HEIGHTS + DIMENSIONS).items():
            if difference > ROUNDING:
                change = self._change(name, again[name])
                if self.is_own_work or not self.specimen.source:
                    raise self._refusal(change)
                return (f"This version reads or filters the file in another way: {change}.",)
        if self.is_own_work and recipe.has_field and not any(name in self.row for name in HEIGHTS):
            return (
                "This is the study's own surface. The row came from a function given as work, "
                "and only its Kt shows that the function solved this one.",
            )
        return ()

    def check_kt(self, kt: float) -> tuple[str, ...]:
        difference = row_differences(self.row, {"kt": kt}).get("kt")
        if difference is None or difference <= allowed_difference(self.row):
            return ()
        if self.is_own_work:
            raise self._refusal(self._change("kt", kt))
        return (f"It is not solved as it was: {self._change('kt', kt)}.",)

    def _change(self, name: str, value: float) -> str:
        return f"its row has {name} = {self.row[name]:.7g}, and the study gives {value:.7g}"

    def _refusal(self, cause: str) -> InputError:
        return InputError(
            f"Specimen {self.specimen.id} cannot be remade: {cause}. A function given to "
            "pipeline.sweep as work may solve another surface than the study's. If one made this "
            "row, make the surface with that function."
        )
