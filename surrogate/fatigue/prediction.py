"""From a fitted curve, a nominal load and a notch factor to a life."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from surrogate.arrays import Floats
from surrogate.errors import InputError, require_positive
from surrogate.fatigue.curve import FatigueCurve
from surrogate.fatigue.laws import SAME_LEVEL, Woehler, Zhurkov
from surrogate.fatigue.life import Life
from surrogate.fatigue.load import SHEAR_VON_MISES, CyclicLoad, LocalCycles
from surrogate.fatigue.uncertainty import Z_95, between, factors_between, shuffled

LEAST_HIGH_CYCLE_LIFE = 1e3


def predict_life(
    curve: FatigueCurve,
    load: CyclicLoad,
    *,
    kf: float = 1.0,
    kf_interval: tuple[float, float] | None = None,
    kt: float | None = None,
    yield_mpa: float | None = None,
    kf_draws: Mapping[str, ArrayLike] | None = None,
    residual_mpa: float = 0.0,
    residual_interval: tuple[float, float] | None = None,
    von_mises: float | None = None,
) -> Life:
    """The life under a nominal ``load``, whose amplitude and mean are both multiplied by ``kf``.

    ``residual_mpa``, tension positive, then adds to the mean. The intervals hold 95 %.
    ``kf_draws`` names further sources of error, each with draws of Kf as that source alone varies.
    ``von_mises`` is the nominal von Mises stress for each MPa of ``load``: 1 in tension and
    bending, √3 in torsion, and by default as in the curve's tests. ``yield_mpa`` is checked against
    the greatest stress on the surface, which ``kt`` gives where it is known, and ``kf`` otherwise.
    """
    require_notch(kf, kf_interval, kt)
    _require_inside("The residual stress", residual_mpa, residual_interval)
    tested = von_mises_of_tests(curve)
    von_mises = von_mises or tested
    scale, law = von_mises / tested, curve.law
    load = as_cracks_feel(load, von_mises)
    local = local_load(load, scale * kf, residual_mpa / tested)

    draws = curve.draws.reshape(-1, curve.draws.shape[-1])
    coefficients, scatters, count = draws[:, :-1], draws[:, -1], len(draws)
    sources = dict(kf_draws or {})
    if kf_interval is not None and kf_interval[0] < kf_interval[1]:
        sources["kf"] = factors_between(kf_interval[0], kf, kf_interval[1])
    ratios = {name: shuffled(each, count, name) / kf for name, each in sources.items()}
    residuals: Floats | float = residual_mpa
    if residual_interval is not None:
        ends = between(residual_interval[0], residual_mpa, residual_interval[1])
        residuals = shuffled(ends, count, "residual_stress")

    def cycles(ratio: Floats | float = 1.0, residual: Floats | float = residual_mpa) -> LocalCycles:
        return load.raised(scale * np.maximum(kf * ratio, 1), residual / tested)

    with np.errstate(all="ignore"):
        felt = cycles(math.prod(ratios.values()), residuals)
        medians = law.of_load(coefficients, felt)
        if not (np.isfinite(medians) & (np.abs(medians) < 1e100)).all():
            raise InputError("The local stress is beyond what can be computed. Give it in MPa.")
    central = law.of_load(coefficients, cycles())
    varied = {name: cycles(ratio) for name, ratio in ratios.items()}
    if residual_interval is not None:
        varied["residual_stress"] = cycles(residual=residuals)
    variances = {"scatter": float(np.median(scatters)) ** 2, "curve": _variance(central)}
    variances |= {
        name: _variance(law.of_load(coefficients, each) - central) for name, each in varied.items()
    }

    outside = _stress_warnings(curve, local) + transfer_warnings(curve, local, von_mises)
    others = _yield_warnings(load, von_mises * (kt or kf), residual_mpa, yield_mpa)
    others += residual_warnings(residual_mpa)
    if np.median(medians) < math.log10(min(LEAST_HIGH_CYCLE_LIFE, curve.tests.cycles.min())):
        others.append("The median life is under 1,000 cycles, where no elastic model holds.")
    return Life(
        load=load,
        kf=kf,
        in_range=not outside,
        warnings=(*curve.warnings, *outside, *others),
        log10_medians=medians,
        scatters=scatters,
        failing_shares=law.failing_share(coefficients, felt),
        local=local,
        residual_mpa=residual_mpa,
        spread={name: each / sum(variances.values()) for name, each in variances.items()},
        model=law.kind,
    )


def von_mises_of_tests(curve: FatigueCurve) -> float:
    return SHEAR_VON_MISES if curve.tests.shear else 1.0


def as_cracks_feel(load: CyclicLoad, von_mises: float) -> CyclicLoad:
    """A twist either way opens a crack, so a mean shear stress counts as positive."""
    if math.isclose(von_mises, SHEAR_VON_MISES) and load.shape is None:
        return replace(load, mean_mpa=abs(load.mean_mpa))
    return load


def require_notch(
    kf: float, kf_interval: tuple[float, float] | None = None, kt: float | None = None
) -> None:
    require_positive(kf=kf, kt=1.0 if kt is None else kt)
    if kf < 1:
        raise InputError(
            f"Kf is {kf:g}, and a notch factor is at least 1. A handbook's surface factor "
            f"multiplies the strength: for one of {kf:g}, give its reciprocal, {1 / kf:.4g}."
        )
    _require_inside("Kf", kf, kf_interval)
    if kf_interval is not None and kf_interval[0] < 1:
        raise InputError(f"Kf's interval starts at {kf_interval[0]:g}. Give one from 1 up.")
    if kt is not None and kt < 1:
        raise InputError(f"Kt is {kt:g}. Give one of at least 1.")


def _require_inside(name: str, value: float, interval: tuple[float, float] | None) -> None:
    low, high = interval or (value, value)
    if not -math.inf < low <= value <= high < math.inf:
        raise InputError(
            f"{name} is {value:g}, and its interval runs from {low:g} to {high:g}. "
            "Give a finite interval that holds it, lower end first."
        )


def local_load(load: CyclicLoad, factor: float, residual_mpa: float) -> CyclicLoad:
    if factor * load.maximum_mpa + residual_mpa <= 0:
        raise InputError(
            f"Under a residual stress of {residual_mpa:g} MPa the surface never sees tension, so a "
            "crack would start beneath the compressed layer. Check that place with --kf 1, and "
            "with the stresses there."
        )
    mean_mpa = factor * load.mean_mpa + residual_mpa
    return replace(load, amplitude_mpa=factor * load.amplitude_mpa, mean_mpa=mean_mpa)


def _variance(log10_cycles: Floats) -> float:
    """From the middle 95 %, since the tails of few tests, or of a load near zero, are heavy."""
    low, high = np.quantile(log10_cycles, [0.025, 0.975])
    return float((high - low) / (2 * Z_95)) ** 2


def _stress_warnings(curve: FatigueCurve, local: CyclicLoad) -> list[str]:
    stress = float(curve.law.stress_mpa(local))
    low, high = curve.calibrated_mpa
    if low * (1 - SAME_LEVEL / 10) <= stress <= high * (1 + SAME_LEVEL / 10):
        return []
    ended = "were tested" if isinstance(curve.law, Woehler) else "failed"
    return [
        f"The local {curve.law.stress_name}, {stress:.5g} MPa, is outside the {low:.5g} to "
        f"{high:.5g} MPa at which the curve's specimens {ended}. The life is an extrapolation, "
        "and its bounds do not allow for that."
    ]


def transfer_warnings(curve: FatigueCurve, local: CyclicLoad, von_mises: float | None) -> list[str]:
    """Each way in which a part is not loaded as the curve's specimens were."""
    scale = von_mises / von_mises_of_tests(curve) if von_mises else 1.0
    tests, kinetic = curve.tests, isinstance(curve.law, Zhurkov)
    rule = "the model" if kinetic else "Smith, Watson and Topper's rule"
    thermal = "the life rests on the model for" if kinetic else "the curve ignores"
    conditions = (
        ("local stress ratio", "ratio", 0.02, f"the life rests on {rule} for"),
        ("temperature in K", "temperature_k", 0.5, thermal),
        ("frequency in Hz", "frequency_hz", local.frequency_hz / 20, thermal),
    )
    warnings = []
    for label, name, slack, effect in conditions:
        value, (low, high) = getattr(local, name), tests.span(name)
        if not low - slack <= value <= high + slack:
            warnings.append(
                f"The {label} is {value:.4g}, and the tests' was {tests.span_text(name)}: "
                f"{effect} the difference."
            )
    if not math.isclose(scale, 1):
        warnings.append(
            f"The part is not stressed as the specimens were, so its stress is multiplied by "
            f"{scale:.4g}, after von Mises. That suits ductile metals. Tests under the part's own "
            "kind of load are better."
        )
    return warnings


def _yield_warnings(
    load: CyclicLoad, factor: float, residual_mpa: float, yield_mpa: float | None
) -> list[str]:
    if yield_mpa is None:
        return []
    require_positive(yield_mpa=yield_mpa)
    peak = abs(factor * load.mean_mpa + residual_mpa) + factor * load.amplitude_mpa
    if peak <= yield_mpa:
        return []
    relaxes = ", so the residual stress will relax" * bool(residual_mpa)
    return [
        f"The local stress reaches {peak:.5g} MPa, which passes the yield strength of {yield_mpa:g}"
        f" MPa{relaxes}. Kt and Kf are elastic: check the life by a strain-based method."
    ]


def residual_warnings(residual_mpa: float) -> list[str]:
    if residual_mpa >= 0:
        return []
    return [
        "The life takes credit for a compressive residual stress. That holds only if it lasts and "
        "reaches deeper than the valleys, and a crack may start beneath it instead."
    ]
