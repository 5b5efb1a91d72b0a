"""The range of lengths that a surface may have. Beyond it, squares and grids overflow."""

import numpy as np

from fem.arrays import Floats
from fem.errors import InputError, require_positive

# From a femtometre to 1,000 km. A mere slip of the unit stays inside, and draws a warning.
SMALLEST_UM, LARGEST_UM = 1e-9, 1e12
MOST_SLOPE = 100.0  # No instrument follows such a flank, so a unit is wrong.


def require_length(**lengths_um: float) -> None:
    """Refuse any named length that no surface could have."""
    require_positive(**lengths_um)
    for name, length_um in lengths_um.items():
        if not SMALLEST_UM <= length_um <= LARGEST_UM:
            raise InputError(
                f"{name} is {length_um:g}. Give a length in µm, from {SMALLEST_UM:g} to "
                f"{LARGEST_UM:g}."
            )


def require_possible(name: str, what: str, size_um: float, *, may_be_flat: bool = False) -> None:
    """Refuse a surface for a size that comes of its numbers and units together."""
    if not (size_um <= LARGEST_UM and (may_be_flat or size_um >= SMALLEST_UM)):
        raise InputError(
            f"{name}: {what} {size_um:.3g} µm, which no surface has. Check its numbers, its units "
            "and its spacing."
        )


def require_possible_slope(name: str, x_um: Floats, z_um: Floats) -> None:
    """Refuse a trace that is too steep all along to be solved or estimated."""
    if (slope := np.abs(np.diff(z_um)).sum() / (x_um[-1] - x_um[0])) > MOST_SLOPE:
        raise InputError(f"{name} has a mean slope of {slope:.3g}. Check the units of x and z.")
