"""What to level and filter, so that a stated short cut-off always means the same surface.

That cut-off is the one Gaussian filter which takes the measured points to the conditioned ones.
An instrument's own filter belongs to the measurement, as its stylus does, and is reported apart.
"""

import math
import re
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, Self

import numpy as np

from fem.arrays import Floats
from fem.errors import InputError
from fem.profiles.advice import is_taken, longer_cutoff
from fem.profiles.artefacts import BOWED, bow_warnings, staircase_warnings
from fem.profiles.outline import Outline
from fem.profiles.sizes import require_length

SHORT_CUTOFF_UM = 2.5
MAX_DEGREE = 12
POINTS_PER_CUTOFF = 5  # ISO 3274 pairs a cut-off of 2.5 µm with a spacing of 0.5 µm


@dataclass(frozen=True)
class Conditioning:
    """The degree of the form and the filters still to apply, and the attributes of the result.

    ``may_leave_a_bow`` says that a measured surface loses only its tilt.
    """

    degree: int | None
    short_um: float | None
    long_um: float | None
    record: dict[str, Any]
    may_leave_a_bow: bool

    @classmethod
    def of(
        cls,
        raw: Outline,
        level: str,
        short_um: float | Literal["auto"] | None,
        long_um: float | None,
    ) -> Self | None:
        """None where a conditioned surface is asked for nothing more."""
        if level == "auto":
            level = "none" if raw.is_conditioned else "line"
        if short_um == "auto":
            short_um = None if raw.is_conditioned else SHORT_CUTOFF_UM
        degree = _degree(level, raw)
        _check_cutoffs(raw, short_um, long_um)
        if raw.is_conditioned and (degree, short_um, long_um) == (None, None, None):
            return None
        done_um = (raw.is_conditioned and raw.short_cutoff_um) or 0.0
        total_um = max(short_um or 0.0, done_um)
        if long_um and long_um >= (raw.long_cutoff_um or math.inf):
            long_um = None
        standing = (
            warning
            for warning in raw.warnings
            if not is_taken(warning, total_um)
            and not (warning.startswith(BOWED) and (degree or 0) > 1)
        )
        record: dict[str, Any] = {
            "is_conditioned": True,
            "short_cutoff_um": total_um or None,
            "long_cutoff_um": long_um or raw.long_cutoff_um,
            "notes": (*raw.notes, *_notes(raw, degree, short_um, long_um)),
            "warnings": (*standing, *_warnings(raw, short_um, long_um)),
        }
        # Two Gaussian filters in turn act as one, whose cut-off is the hypotenuse of theirs.
        more_um = math.sqrt(total_um**2 - done_um**2) if done_um else total_um
        keeps_long_waves = (record["long_cutoff_um"] or math.inf) > raw.length_um
        may_leave_a_bow = degree == 1 and keeps_long_waves and not raw.is_conditioned
        return cls(degree, more_um or None, long_um, record, may_leave_a_bow)

    def warned(self, *warnings: str) -> dict[str, Any]:
        """``record``, with more warnings."""
        return self.record | {"warnings": (*self.record["warnings"], *warnings)}

    def outline_warnings(self, raw: Outline) -> list[str]:
        """Of pixel steps and of a bow, in a measured profile or contour."""
        if raw.is_conditioned:
            return []
        warnings = staircase_warnings(raw.along_um, raw.z_um, self.short_um)
        if self.may_leave_a_bow:
            warnings += bow_warnings(raw.z_um, partial(form, raw), raw.length_um, "Rq", raw.weights)
        return warnings


def form(profile: Outline, degree: int = 1) -> Floats:
    """The least-squares polynomial in x, at the points. An overhang counts by its material."""
    x = profile.x_um
    terms = np.polynomial.legendre.legvander(2 * (x - x.min()) / np.ptp(x) - 1, degree)
    weighted = terms.T * profile.weights
    moments = weighted @ (profile.z_um - profile.mean_um)
    return terms @ np.linalg.lstsq(weighted @ terms, moments)[0] + profile.mean_um


def _degree(level: str, raw: Outline) -> int | None:
    if level == "none":
        return None
    named = re.fullmatch(r"(?:poly:?)?(\d+)", "1" if level == "line" else level)
    most = min(MAX_DEGREE, raw.points // 2)
    if not named or int(named[1]) > most:
        raise InputError(f"The levelling is {level!r}. Give line, none, or poly2 to poly{most}.")
    return int(named[1])


def _check_cutoffs(raw: Outline, short_um: float | None, long_um: float | None) -> None:
    if short_um is not None:
        require_length(short_cutoff_um=short_um)
        if short_um >= raw.length_um:
            raise InputError(
                f"{raw.name}: a short cut-off of {short_um:g} µm leaves nothing of a trace "
                f"{raw.length_um:g} µm long. Check the units, or give a smaller cut-off."
            )
    if long_um is not None:
        require_length(long_cutoff_um=long_um)
        if long_um <= (least := max(short_um or 0, 2 * raw.spacing_um)):
            raise InputError(
                f"{raw.name}: a long cut-off of {long_um:g} µm leaves nothing, since the "
                f"shortest wave is {least:g} µm. Cut-offs are in µm: for 0.8 mm, give 800."
            )


def _notes(
    raw: Outline, degree: int | None, short_um: float | None, long_um: float | None
) -> list[str]:
    removed = {None: "nothing", 1: "a line"}.get(degree, f"a polynomial of degree {degree}")
    short, long = (f"{cutoff:g} µm" if cutoff else "none" for cutoff in (short_um, long_um))
    notes = [f"Levelling removed {removed}. Gaussian cut-offs: short {short}, long {long}."]
    if short_um and (earlier := raw.short_cutoff_um):
        notes.append(
            f"The earlier {earlier:g} µm filter counts towards that, and was not applied again."
            if raw.is_conditioned
            else f"With the instrument's own {earlier:g} µm filter, that acts as a short cut-off "
            f"of {math.hypot(short_um, earlier):.3g} µm. For the instrument's alone, give none."
        )
    return notes


def _warnings(raw: Outline, short_um: float | None, long_um: float | None) -> list[str]:
    warnings = []
    needed_um, earlier_um = POINTS_PER_CUTOFF * raw.spacing_um, raw.short_cutoff_um or 0
    if short_um and 1.01 * max(short_um, earlier_um) < needed_um:
        warnings.append(
            f"A spacing of {raw.spacing_um:.4g} µm is too coarse for a short cut-off of "
            f"{short_um:g} µm, so the sampling may set Kt. Measure at "
            f"{short_um / POINTS_PER_CUTOFF:g} µm, or give {longer_cutoff(needed_um, short_um)}."
        )
    if short_um and raw.is_conditioned and short_um < earlier_um:
        warnings.append(
            f"It has been smoothed at {earlier_um:g} µm already, which cannot be undone, so the "
            f"short cut-off stays there. For {short_um:g} µm, start from the measured file."
        )
    if long_um and long_um > raw.length_um:
        warnings.append(
            f"The long cut-off, {long_um:g} µm, is longer than the trace, and removes little."
        )
    return warnings
