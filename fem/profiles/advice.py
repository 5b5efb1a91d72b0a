"""Advice on the short cut-off, worded alike everywhere so that it can be withdrawn once taken."""

import math
import re

_ADVICE = re.compile(r"a short cut-off of (\S+) µm or more")


def advised_cutoff_um(least_um: float, given_um: float | None) -> float:
    """Rounded up to two figures. If the given cut-off is that long and did not do, twice that."""
    if least_um <= 1.01 * (given_um or 0):
        least_um = 2 * (given_um or 0)
    digit = 10.0 ** (math.floor(math.log10(least_um)) - 1)
    return float(f"{math.ceil(least_um / digit - 1e-3) * digit:.2g}")


def longer_cutoff(least_um: float, given_um: float | None) -> str:
    """The words that follow "give"."""
    return f"a short cut-off of {advised_cutoff_um(least_um, given_um):g} µm or more"


def is_taken(warning: str, cutoff_um: float) -> bool:
    """Whether a warning advises a cut-off that is no longer than this one."""
    return bool((advice := _ADVICE.search(warning)) and float(advice[1]) <= cutoff_um)
