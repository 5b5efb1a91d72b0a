"""The solution of a smooth notched shaft."""

from dataclasses import asdict, dataclass
from dataclasses import field as dataclass_field
from typing import Any

from fem.arrays import Floats
from fem.derived import derived
from fem.display import Rows
from fem.elements.field import Field
from fem.loads import nominal_von_mises
from fem.material import Material
from fem.result import Result
from fem.shafts.notch import SampledNotch
from fem.shafts.shaft import Shaft


@dataclass(frozen=True, eq=False, kw_only=True)
class ShaftSolution(Result):
    """Both factors are over the shaft's nominal stress, and the error estimate covers both.

    ``peak_mm`` is where von Mises stress is greatest: along the axis and out from it, measured
    from the notch's root section; for a hole, along the shaft, along the hole and across both.
    """

    body: Any = dataclass_field(repr=False)
    notches: list[SampledNotch] = dataclass_field(repr=False)  # one for each order
    shaft: Shaft = derived(lambda self: self.shape)
    load: str = derived(lambda self: self.body.load)
    material: Material = derived(lambda self: self.body.material)
    peak_mm: tuple[float, ...] = derived(lambda self: self.place["peak_mm"])
    field: Field = dataclass_field(
        default=derived(lambda self: self.notches[-1].field.enlarged(self.body.unit_mm)), repr=False
    )

    @property
    def hot_spot_point(self) -> Floats:
        """Where Kt lies in the mesh of ``field``."""
        notch = self.notches[-1]
        return notch.points[notch.k[0].argmax()] * self.body.unit_mm

    @property
    def nominal_mpa(self) -> float:
        return nominal_von_mises(self.load)

    def place_text(self, place: dict[str, Any] | None = None) -> str:
        along, out, *across = (f"{length:.4g} mm" for length in (place or self.place)["peak_mm"])
        if across:
            return f"{along} along the shaft, {out} along the bore and {across[0]} across"
        return f"{along} along the shaft, {out} from the axis"

    def body_summary(self) -> dict[str, Any]:
        return asdict(self.shaft) | {"load": self.load}

    def body_rows(self) -> Rows:
        return [("Shaft", f"{self.shaft}, in {self.load}, ν = {self.material.poisson:g}")]

    def deck_notes(self) -> list[str]:
        return [f"A {self.shaft}, in {self.load}. Units: mm, MPa, N."]
