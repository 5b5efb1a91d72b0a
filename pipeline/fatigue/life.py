"""The life of a part, from its material's curve, its load and its notch factor."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import fem
import surrogate
from pipeline.display import Table, Tabled
from pipeline.fatigue.notch import NotchEffect

SAMPLES = (fem.Profile, fem.Contour, fem.HeightMap)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PartLife(Tabled):
    """The bounds hold ``probability``. With ``cycles``, the chance of failure by then is shown."""

    curve: surrogate.FatigueCurve
    notch: NotchEffect
    life: surrogate.Life
    probability: float = 0.95
    cycles: float | None = None

    @property
    def converged(self) -> bool:
        return self.notch.converged and self.curve.diagnostics.converged

    @property
    def warnings(self) -> tuple[str, ...]:
        signs = _sign_warnings(self.notch.result)
        return (*self.notch.warnings, *signs, *self.life.warnings)

    def summary(self) -> dict[str, Any]:
        notch = self.notch.summary()
        in_range = self.life.in_range and notch.get("in_range", True)
        life = self.life.summary(self.probability, self.cycles)
        return notch | life | {"in_range": in_range, "warnings": list(self.warnings)}

    def tables(self) -> list[Table]:
        rows = self.life.rows(self.probability, self.cycles)
        shape = getattr(self.notch.result, "shape", None)
        is_sample = self.notch.part is None and isinstance(shape, SAMPLES)
        title = "The life of a part no larger than the sample" if is_sample else "The part's life"
        return [*self.notch.tables(), Table(rows, title)]


def part_life(
    curve: surrogate.FatigueCurve,
    load: surrogate.CyclicLoad,
    notch: NotchEffect | float = 1.0,
    *,
    residual_mpa: float = 0.0,
    residual_interval: tuple[float, float] | None = None,
    yield_mpa: float | None = None,
    probability: float = 0.95,
    cycles: float | None = None,
) -> PartLife:
    """What ``roughkt fatigue life`` finds. ``notch`` comes from ``notch_effect``, or is a Kf.

    The bounds hold all that ``notch`` knows to be uncertain. The other arguments are those of
    ``surrogate.predict_life`` and of ``PartLife``.
    """
    if not isinstance(notch, NotchEffect):
        notch = NotchEffect.given(notch)
    kt = notch.part_kt() if yield_mpa else None
    life = surrogate.predict_life(
        curve,
        load,
        kf=notch.part_kf,
        kf_draws=notch.draws(),
        kt=kt and max(kt, 1.0),
        von_mises=notch.von_mises,
        residual_mpa=residual_mpa,
        residual_interval=residual_interval,
        yield_mpa=yield_mpa,
    )
    return PartLife(curve=curve, notch=notch, life=life, probability=probability, cycles=cycles)


def _sign_warnings(result: Any) -> list[str]:
    """A map's Kf is the same under the reversed stress, so the load alone carries the sign."""
    if not isinstance(getattr(result, "shape", None), fem.HeightMap):
        return []
    xx, yy, xy = result.body.remote
    if xx + yy >= -1e-9 * math.hypot(xx - yy, 2 * xy):
        return []
    turned = " ".join(f"{0 - each:g}" for each in (xx, yy, xy))
    return [
        "The remote stress is mostly compressive, but a positive load counts as tension. "
        f"Give --stress {turned}, and a compressive load by its --mean or --ratio."
    ]
