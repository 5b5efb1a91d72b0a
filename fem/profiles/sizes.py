"""The range of lengths that a surface may have. Beyond it, squares and grids overflow."""

from fem.errors import InputError, require_positive

# From a femtometre to 1,000 km. A mere slip of the unit stays inside, and draws a warning.
SMALLEST_UM, LARGEST_UM = 1e-9, 1e12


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
