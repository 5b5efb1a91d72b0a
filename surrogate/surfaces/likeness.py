"""Telling from their numbers alone that rows share a surface."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise

import numpy as np

from surrogate.arrays import Floats, Ints, Table
from surrogate.columns import AREAL, ROUGHNESS, headers_of, select
from surrogate.errors import InputError
from surrogate.surfaces.grouping import count_of, linked, numbered

PARAMETERS = (*ROUGHNESS, "rq_um", "rv_um", "rp_um", "rsm_um", "rdq", *AREAL, "sp_um")
# Each of these sets settles the shape of a smooth shaft, whatever its size.
PROPORTIONS = (("diameter_ratio", "radius_ratio"), ("hole_ratio",))
# A cut-off changes these several times over, while it changes the heights by a few per cent.
OF_FINE_DETAIL = ("rho_um", "rsm_um", "rdq", "sdq")
CUTOFF = re.compile(r"cut[ _-]?off|^(λ|lambda|l)[ _]?[sc](?![a-z])", re.IGNORECASE)

# The relative differences that rounding, or measuring a surface again, may leave. Widest first.
TOLERANCES = (0.02, 0.005, 0.001)
# Rows of one surface lie this many times closer to each other than to other surfaces.
SEPARATION = 3
# A grouping that leaves over this share of the groups has changed little.
MOST_OF = 0.75
NEIGHBOURS = 12
# Two sizes of a part often go together, as D and d do. Three numbers hardly do so by design.
LEAST_IN_STEP = 3


def logs_of(table: Table, names: Sequence[str]) -> dict[str, Floats]:
    """The logarithm of each of these quantities that has a value above zero in every row."""
    found = {}
    for name in names:
        with suppress(InputError):
            found[name] = select(table, [name])[:, 0]
    return {name: np.log(values) for name, values in found.items() if (values > 0).all()}


def nearly_equal(logs: Floats) -> Ints:
    """Labels that join rows which form tight clusters, well apart from each other.

    A fine grid or a large sample also has close rows, but no gaps round them, and is left alone.
    """
    distinct, inverse = np.unique(logs, axis=0, return_inverse=True)
    for tolerance in TOLERANCES:
        tight = _within(distinct, tolerance)
        if count_of(tight) > MOST_OF * len(distinct):
            break
        firsts = distinct[np.unique(tight, return_index=True)[1]]
        is_tight = np.abs(distinct - firsts[tight]).max() <= SEPARATION * tolerance
        loose = _within(firsts, SEPARATION * tolerance)
        if is_tight and count_of(loose) > MOST_OF * len(firsts):
            return numbered(tight[inverse.ravel()])
    return numbered(logs)


def across_cutoffs(table: Table, roughness: dict[str, Floats]) -> Ints | None:
    """Labels that join each surface to itself at the next cut-off, where the table has cut-offs.

    The filter lowers all the surfaces' heights much alike. Less that shift, a surface at one
    cut-off lies far nearer to itself at the next than to any other.
    """
    from scipy.spatial import KDTree

    heights = [values for name, values in roughness.items() if name not in OF_FINE_DETAIL]
    cutoffs = [header for header in headers_of(table) or () if CUTOFF.search(header)]
    if len(heights) < 2 or not cutoffs:
        return None
    logs = np.column_stack(heights)
    settings = np.column_stack([[*map(_cutoff, table[header])] for header in cutoffs])
    levels = [
        np.flatnonzero((settings == each).all(axis=1)) for each in np.unique(settings, axis=0)
    ]
    pairs = []
    for these, those in pairwise(levels):
        known, asked = (logs[rows] - logs[rows].mean(axis=0) for rows in (these, those))
        distinct = np.unique(known, axis=0)
        if min(len(distinct), len(asked)) < LEAST_IN_STEP:
            continue
        to_others = KDTree(distinct).query(distinct, k=2)[0][:, 1]
        to_itself, nearest = KDTree(known).query(asked)
        if 2 * np.median(to_itself) < np.median(to_others):
            pairs.append((those, these[nearest]))
    return linked(len(logs), *np.hstack(pairs)) if pairs else None


def repeating_together(inputs: Floats) -> Ints | None:
    """Labels for rows in which several inputs repeat in step, as a surface's parameters do.

    This needs no headers. The inputs of a grid repeat too, but each in a pattern of its own.
    """
    columns = sorted(map(numbered, inputs.T), key=count_of, reverse=True)
    for leader in columns:
        if not LEAST_IN_STEP <= count_of(leader) <= MOST_OF * len(inputs):
            continue
        in_step = [each for each in columns if _are_in_step(leader, each)]
        if len(in_step) >= LEAST_IN_STEP:
            return numbered(np.column_stack(in_step))
    return None


def _are_in_step(one: Ints, other: Ints) -> bool:
    """Each all but settles the other. Rounding may give two surfaces one value."""
    pairs = len(np.unique(one * count_of(other) + other))
    return min(count_of(one), count_of(other)) > MOST_OF * pairs


def _within(points: Floats, tolerance: float) -> Ints:
    """Labels that join neighbours whose coordinates all agree within the tolerance."""
    from scipy.spatial import KDTree

    distances, found = KDTree(points).query(
        points, k=NEIGHBOURS, p=np.inf, distance_upper_bound=tolerance
    )
    is_near = np.isfinite(distances)
    return linked(len(points), np.nonzero(is_near)[0], found[is_near])


def _cutoff(cell: object) -> float:
    """An empty cell or "none" means that there was no filter."""
    with suppress(ValueError):
        return float(np.nan_to_num(float(str(cell))))
    return 0.0
