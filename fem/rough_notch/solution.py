"""The solution of a rough notch, beside what the product rule would give."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from fem.arrays import Floats
from fem.derived import derived
from fem.display import Rows, cutoff_row
from fem.elements.field import Field
from fem.rough.solution import Solution
from fem.shafts.shaft import Shaft
from fem.solving import solve

FACTORS = [
    f"{part}_kt{kind}" for part in ("smooth", "roughness", "product") for kind in ("", "_principal")
]


@dataclass(frozen=True, eq=False, kw_only=True)
class RoughShaftSolution(Solution):
    """``x_um`` is the arc length from the root, where the trace's middle lies. ``peak_mm`` is the
    same place along the axis and out from it. ``field`` is in mm, as a smooth shaft's is."""

    margin_um: float = derived(lambda self: self.body.ends[1] - self.body.span[1])

    @property
    def shaft(self) -> Shaft:
        return self.shape.shaft

    @property
    def profile(self) -> Any:
        return self.shape.surface

    @property
    def peak_mm(self) -> tuple[float, ...]:
        return self.place["peak_mm"]

    @cached_property
    def field(self) -> Field:
        return self._local.fields[-1].enlarged(1e-3)

    @property
    def hot_spot_point(self) -> Floats:
        return super().hot_spot_point / 1000

    @cached_property
    def plain_bar(self) -> Solution:
        """The whole trace, on a bar of the small diameter under the same load."""
        same = {"load": self.load, "material": self.material, "depth_um": self.depth_um}
        return solve(self.profile, tol=self.tol, **same)

    @property
    def smooth_kt(self) -> float:
        return self.body.smooth.kt

    @property
    def smooth_kt_principal(self) -> float:
        return self.body.smooth.kt_principal

    @property
    def roughness_kt(self) -> float:
        return self.plain_bar.kt

    @property
    def roughness_kt_principal(self) -> float:
        return self.plain_bar.kt_principal

    @property
    def product_kt(self) -> float:
        return self.smooth_kt * self.roughness_kt

    @property
    def product_kt_principal(self) -> float:
        return self.smooth_kt_principal * self.roughness_kt_principal

    def place_text(self, place: dict[str, Any] | None = None) -> str:
        return f"{(place or self.place)['x_um']:.6g} µm along the surface from the root"

    def body_summary(self) -> dict[str, Any]:
        own = {key: getattr(self, key) for key in ("load", *FACTORS)}
        surface = {"mirrored": self.body.surface.is_mirrored}
        return asdict(self.shaft) | own | surface | self._surface_summary()

    def body_rows(self) -> Rows:
        def both(part: str) -> str:
            kt, principal = (getattr(self, f"{part}_kt{kind}") for kind in ("", "_principal"))
            return f"{kt:.4f}, principal {principal:.4f}"

        def beside_truth(kind: str) -> str:
            product = getattr(self, f"product_kt{kind}")
            excess = 100 * (product / getattr(self, f"kt{kind}") - 1)
            return f"{product:.4f} ({abs(excess):.1f} % too {'high' if excess >= 0 else 'LOW'})"

        first, last = self.span_um
        mirrored = ", with the trace mirrored" * self.body.surface.is_mirrored
        return [
            ("Smooth notch", both("smooth")),
            ("Roughness alone", f"{both('roughness')}, on a plain bar"),
            ("Their product", f"{beside_truth('')}, principal {beside_truth('_principal')}"),
            cutoff_row(self.profile.short_cutoff_um),
            ("Shaft", f"{self.shaft}, in {self.load}, ν = {self.material.poisson:g}"),
            ("Searched", f"from {first:.5g} to {last:.5g} µm{mirrored}"),
        ]

    def deck_notes(self) -> list[str]:
        return [
            f"A rough {self.shaft}, in {self.load}. Units: mm, MPa, N.",
            *super().deck_notes()[2:],
        ]
