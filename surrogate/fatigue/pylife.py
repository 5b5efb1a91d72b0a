"""A curve as the parameters of pyLife's Wöhler curve, for load spectra and rainflow counting."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from surrogate.errors import InputError
from surrogate.fatigue.curve import FatigueCurve
from surrogate.fatigue.laws import Woehler, Zhurkov
from surrogate.fatigue.load import MOST_PLAUSIBLE_MPA, CyclicLoad
from surrogate.fatigue.prediction import (
    as_cracks_feel,
    local_load,
    require_notch,
    residual_warnings,
    transfer_warnings,
    von_mises_of_tests,
)

# TN and TS are the ratios of the values at 90 and at 10 %, which lie this many deviations apart.
DEVIATIONS_IN_T = 2 * float(ndtri(0.9))
# Any point of a line without a knee will do to fix it.
REFERENCE_CYCLES = 1e6


def pylife_parameters(
    curve: FatigueCurve,
    *,
    kf: float = 1.0,
    ratio: float | None = None,
    von_mises: float | None = None,
    residual_mpa: float = 0.0,
) -> dict[str, float]:
    """The median curve of a part, for ``pandas.Series(parameters).woehler``.

    SD is a nominal amplitude in MPa at the stress ratio R, which is ``ratio`` or else the tests'.
    Basquin's line has no limit, so it also gets k_2 = k_1. TN and TS hold the scatter between
    parts, and none of the error of the fit or of Kf. ``von_mises`` and ``residual_mpa`` are as for
    ``predict_life``.

    pyLife reads amplitudes alone. A cycle at another mean stress does the damage of the amplitude
    SD · (S / SD_swt)^(k_swt / k_1), where S = √(amplitude · (maximum + mean_shift)).
    """
    return PylifeLine.of(curve, kf, ratio, von_mises, residual_mpa).parameters()


@dataclass(frozen=True, eq=False)
class PylifeLine:
    """A material's curve, seen through a notch that is loaded at one stress ratio.

    ``unit`` is the nominal load of 1 MPa amplitude. The material feels ``factor`` times the load,
    on top of ``residual_mpa``. Both are in the tests' kind of stress.
    """

    curve: FatigueCurve
    ratio: float
    unit: CyclicLoad
    von_mises: float
    factor: float
    residual_mpa: float

    @classmethod
    def of(
        cls,
        curve: FatigueCurve,
        kf: float,
        ratio: float | None,
        von_mises: float | None,
        residual_mpa: float,
    ) -> "PylifeLine":
        if isinstance(curve.law, Zhurkov):
            raise InputError("pyLife has no Zhurkov curve. Fit with --model woehler or basquin.")
        require_notch(kf)
        if not abs(residual_mpa) <= MOST_PLAUSIBLE_MPA:
            raise InputError(f"The residual stress is {residual_mpa:g}. Give it in MPa.")
        tested = von_mises_of_tests(curve)
        von_mises = von_mises or tested
        ratio = curve.tests.common("ratio") if ratio is None else ratio
        unit = as_cracks_feel(CyclicLoad.from_ratio(1.0, ratio), von_mises)
        return cls(curve, ratio, unit, von_mises, kf * von_mises / tested, residual_mpa / tested)

    def parameters(self) -> dict[str, float]:
        law, tests, medians = self.curve.law, self.curve.tests, self._medians
        draws = self.curve.draws.reshape(-1, self.curve.draws.shape[-1])
        slope, scatter = medians["slope"], medians["scatter"]
        # The medians of correlated parameters miss the median line, so the failures pin it.
        middle = float(np.exp(np.log(law.stress_mpa(tests)[~tests.runout]).mean()))
        cycles = 10 ** float(np.median(law.of_load(draws[:, :-1], CyclicLoad(middle).raised(1.0))))
        # A residual stress bends the curve, so the line joins the ends of its tested, sloping part.
        low, high = self._ends_mpa
        stretch = math.log(self._amplitude(high) / self._amplitude(low)) / math.log(high / low)
        if isinstance(law, Woehler):
            knee_mpa, limit_scatter, beyond = low, medians["limit_scatter"], {}
        else:
            knee_mpa = middle * (cycles / REFERENCE_CYCLES) ** (1 / slope)
            limit_scatter, beyond = scatter / slope, {"k_2": slope / stretch}
        return {
            "k_1": slope / stretch,
            "ND": cycles * (middle / knee_mpa) ** slope,
            "SD": self._amplitude(low) * (knee_mpa / low) ** stretch,
            "TN": 10 ** (DEVIATIONS_IN_T * scatter),
            "TS": 10 ** (DEVIATIONS_IN_T * limit_scatter * stretch),
            **beyond,
            "R": self.ratio,
            "mean_shift": self.residual_mpa / self.factor,
            "SD_swt": knee_mpa / self.factor,
            "k_swt": slope,
        }

    def warnings(self) -> list[str]:
        low, high = map(self._amplitude, self._ends_mpa)
        middle = math.sqrt(low * high)
        load = self.curve.load(middle, mean_mpa=middle * self.unit.mean_mpa)
        local = local_load(load, self.factor, self.residual_mpa)
        warnings = transfer_warnings(self.curve, local, self.von_mises)
        if self.residual_mpa:
            excess = float(self.curve.law.stress_mpa(local)) / math.sqrt(math.prod(self._ends_mpa))
            error = 100 * (excess ** self._medians["slope"] - 1)
            warnings.append(
                f"A residual stress bends the curve, and pyLife's is straight. The two meet at "
                f"amplitudes of {low:.4g} and {high:.4g} MPa, and midway pyLife's life is "
                f"{error:+.2g} % off. The recipe for mean stresses is exact at any amplitude."
            )
        return warnings + residual_warnings(self.residual_mpa)

    @property
    def _medians(self) -> dict[str, float]:
        medians = np.median(self.curve.draws, axis=(0, 1)).tolist()
        return dict(zip(self.curve.diagnostics.names, medians, strict=True))

    @property
    def _ends_mpa(self) -> tuple[float, float]:
        """The material's fully reversed amplitudes at the ends of the sloping part."""
        low, high = self.curve.calibrated_mpa
        return self._medians.get("fatigue_limit", low), high

    def _amplitude(self, reversed_mpa: float) -> float:
        """The nominal amplitude at which the material's √(σ_max σ_a) is ``reversed_mpa``."""
        peak, residual = self.unit.maximum_mpa, self.residual_mpa
        root = math.hypot(residual, 2 * math.sqrt(peak) * reversed_mpa)
        return (root - residual) / (2 * peak * self.factor)
