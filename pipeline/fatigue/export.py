"""A part's S-N curve in nominal stress, to be taken on to pyLife."""

from __future__ import annotations

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import surrogate
from fem.writing import write_text
from pipeline.display import Table, Tabled
from pipeline.fatigue.notch import NotchEffect
from surrogate.fatigue.pylife import PylifeLine

MEANINGS = {
    "k_1": "the slope",
    "ND": "cycles at the knee",
    "SD": "MPa: the nominal amplitude there",
    "TN": "the life at 90 % over that at 10 %",
    "TS": "the same for the strength",
    "k_2": "the slope beyond ND, since this curve has no fatigue limit",
    "R": "the stress ratio of this curve. pyLife ignores a cycle's mean stress",
    "mean_shift": "MPa: the residual stress, as a nominal mean stress",
    "SD_swt": "MPa: S = √(amplitude · (maximum + mean_shift)) at the knee",
    "k_swt": "the slope in S. Give pyLife each cycle as SD · (S/SD_swt)^(k_swt/k_1)",
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PartCurve(Tabled):
    """``pandas.Series(parameters).woehler`` is pyLife's curve, at the stress ``ratio``."""

    parameters: dict[str, float]
    ratio: float
    notch: NotchEffect
    converged: bool
    warnings: tuple[str, ...]

    def save(self, path: str | os.PathLike[str]) -> Path:
        """The parameters alone, as JSON."""
        return write_text(path, json.dumps(self.parameters, indent=1) + "\n")

    def summary(self) -> dict[str, Any]:
        own = {"pylife": self.parameters, "ratio": self.ratio, "kf_applied": self.notch.part_kf}
        return self.notch.summary() | own | {"warnings": list(self.warnings)}

    def tables(self) -> list[Table]:
        rows = [(key, f"{value:.5g}", MEANINGS[key]) for key, value in self.parameters.items()]
        title = f"For pyLife, with Kf = {self.notch.part_kf:.4f}, at R = {self.ratio:.3g}"
        return [*self.notch.tables(), Table(rows, title)]


def part_curve(
    curve: surrogate.FatigueCurve,
    notch: NotchEffect | float = 1.0,
    *,
    ratio: float | None = None,
    residual_mpa: float = 0.0,
) -> PartCurve:
    """What ``roughkt fatigue export`` finds: see ``surrogate.pylife_parameters``."""
    if not isinstance(notch, NotchEffect):
        notch = NotchEffect.given(notch)
    line = PylifeLine.of(curve, notch.part_kf, ratio, notch.von_mises, residual_mpa)
    return PartCurve(
        parameters=line.parameters(),
        ratio=line.ratio,
        notch=notch,
        converged=notch.converged and curve.diagnostics.converged,
        warnings=(*notch.warnings, *curve.warnings, *line.warnings()),
    )
