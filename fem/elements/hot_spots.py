"""Where the stress along an outline has its local maxima, and where it might have them.

A hot spot is where the slope of the stress falls through zero. That slope has an error, so a hot
spot's place is uncertain, and a level stretch may hold one that the solution does not show.
"""

from typing import NamedTuple

import numpy as np

from fem.arrays import Floats


class HotSpotPlaces(NamedTuple):
    """Arc lengths along the outline.

    ``found`` are the local maxima of the solution. For each, a true one surely lies between
    ``first`` and ``last``. ``possible`` samples every stretch that could hold a true one, ends
    included.
    """

    found: Floats
    first: Floats
    last: Floats
    possible: Floats


def hot_spot_places(s: Floats, slope: Floats, slope_error: Floats, finest: float) -> HotSpotPlaces:
    """From the slope of the stress at rising ``s``, and its error.

    An end counts as a hot spot where the stress rises towards it. ``finest`` is the shortest length
    over which the stress can fall and rise again.
    """
    least, greatest = slope - slope_error, slope + slope_error
    found = _falling_zeros(s, slope)
    firsts, lasts = _falling_zeros(s, least), _falling_zeros(s, greatest)
    first = firsts[(np.searchsorted(firsts, found, side="right") - 1).clip(0)]
    last = lasts[np.searchsorted(lasts, found).clip(max=lasts.size - 1)]

    # The slope is zero at a minimum too, but a sharp one has no room to hide a maximum.
    is_hollow = np.gradient(slope, s) * finest > 2 * slope_error
    is_level = (least <= 0) & (greatest >= 0) & ~is_hollow
    return HotSpotPlaces(found, first, last, np.unique(np.r_[firsts, lasts, s[is_level]]))


def _falling_zeros(s: Floats, slope: Floats) -> Floats:
    """Where the slope turns negative. It is taken as positive before s, and negative after."""
    s, slope = np.r_[s[0], s, s[-1]], np.r_[1, slope, -1]
    at = np.flatnonzero((slope[:-1] > 0) & (slope[1:] <= 0))
    return s[at] + (s[at + 1] - s[at]) * slope[at] / (slope[at] - slope[at + 1])
