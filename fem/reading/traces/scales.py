"""Units and steps: what the user says, set against what the file says."""

import math
from dataclasses import dataclass

from fem.arrays import Floats
from fem.errors import InputError
from fem.profiles.sizes import require_length
from fem.reading.traces.header import roundest_spacing
from fem.reading.traces.trace import Log, Stated
from fem.reading.units import MICROMETRES, require_unit


@dataclass(frozen=True)
class Scales:
    """What the user says. ``unit`` fills in for a silent file, and the rest overrule any file."""

    unit: str | None
    x_unit: str | None
    z_unit: str | None
    spacing_um: float | None

    def __post_init__(self) -> None:
        if self.spacing_um is not None:
            require_length(spacing_um=self.spacing_um)
        for name in ("unit", "x_unit", "z_unit"):
            if (text := getattr(self, name)) is not None:
                object.__setattr__(self, name, require_unit(text))

    def require(self, stated: Stated, *, has_positions: bool) -> None:
        """Ask for all that is lacking at once."""
        has_x = (self.spacing_um or stated.spacing_um) or (
            (stated.x_unit or self.x_unit or self.unit)
            if has_positions
            else (stated.bare_length and self.x_unit)
        )
        has_z = stated.z_unit or self.z_unit or self.unit
        if has_x and has_z:
            return
        if not (has_positions or has_x):
            remedy = "Give --spacing in µm"
            if length := stated.bare_length:
                remedy += f" (or --x-unit, if {length:g} at its head is the length)"
            if not has_z:
                remedy += ", and --unit for the heights"
            raise InputError(f"It holds heights alone, with no spacing. {remedy}.")
        lacking = "x" if has_z else "z" if has_x else "x or z"
        raise InputError(
            f"It gives no unit for {lacking}, and a wrong one would give a wrong Kt. "
            "Give --unit (nm, um, mm, m, in, …), or --x-unit and --z-unit where they differ."
        )

    def unit_of(self, axis: str, stated: Stated, log: Log) -> str:
        """Of "x" or "z". It is empty where nobody gives one."""
        own, forced = (getattr(each, f"{axis}_unit") for each in (stated, self))
        if own and forced and forced != own:
            log.warnings.append(f"The file has {axis} in {own}, but {forced} was used, as asked.")
        elif own and self.unit and not forced and self.unit != own:
            log.warnings.append(
                f"The file has {axis} in {own}, which was used in place of --unit {self.unit}. "
                f"To overrule the file, give --{axis}-unit."
            )
        return forced or own or self.unit or ""

    def step_um(self, stated: Stated, points: int, log: Log) -> float:
        """Between heights that have no positions."""
        if self.spacing_um:
            _warn_if_overruled(stated.spacing_um, self.spacing_um, log)
            return self.spacing_um
        length_um = (stated.bare_length or 0) * MICROMETRES[self.x_unit or "µm"]
        return stated.spacing_um or roundest_spacing(length_um, points)

    def x_scale(self, x: Floats, step: float, stated: Stated, log: Log) -> tuple[float, str]:
        """The µm in a unit of these positions, and a few words on where that came from."""
        may_count = step == 1 and not stated.x_unit and not self.x_unit
        unit = self.unit_of("x", stated, log)
        spacing_um = self.spacing_um or (stated.spacing_um if may_count or not unit else None)
        if spacing_um:
            if unit and not may_count:
                _warn_if_overruled(step * MICROMETRES[unit], spacing_um, log)
            return spacing_um / step, "x scaled to the spacing"
        if may_count:
            (log.warnings if x[0] > 0 else log.notes).append(
                f"x rises by 1, and was taken in {unit}. If it only counts points, give --spacing."
            )
        elif stated.spacing_um and not math.isclose(
            step * MICROMETRES[unit], stated.spacing_um, rel_tol=0.05
        ):
            log.warnings.append(
                f"Its header gives a spacing of {stated.spacing_um:.6g} µm, but x, which was used, "
                f"rises by {step:.6g} {unit}. If the header is right, give --spacing."
            )
        return MICROMETRES[unit], f"x in {unit}"


def _warn_if_overruled(stated_um: float | None, used_um: float, log: Log) -> None:
    if stated_um and not math.isclose(stated_um, used_um, rel_tol=1e-3):
        log.warnings.append(
            f"The file has a spacing of {stated_um:.6g} µm, but {used_um:g} µm was used, as asked."
        )
