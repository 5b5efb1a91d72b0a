"""Find the greatest value of a measure along the surface, by resolving only where it can lie.

This is branch and bound. Every part of the surface has an upper bound: at first from perturbation
theory, and once it has been solved, its edge's ceiling. The search solves, or solves more finely,
wherever a bound stands above the best value by more than the tolerance, and ends when none does.

Each solution checks what came before it. Where it shows the theory's bounds too low, all are
raised. Where the stress still rises beyond the edges that it resolves, the search follows it. And a
best value that falls far below what a coarser mesh had assured is not called converged.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from fem.arrays import Flags, Floats, Ints
from fem.elements.crack_paths import SAMPLES, EdgeMaxima
from fem.errors import SolveError
from fem.rough.local import LocalSolution, solve_locally, vertices_for
from fem.rough.measures import Measure
from fem.rough.spacing import Intervals

if TYPE_CHECKING:
    from fem.rough.body import RoughBody

SCREENING_TOL = 1e-2
FEW_EDGES = 400  # up to here, a coarse screening would save nothing
# With so few, most of the cost lies between the valleys, and their own edges can be this share of
# the size that the tolerance calls for. On 14 steep specimens that halved the time, by sparing a
# second mesh: 0.8 and 0.65 did equally well.
FEW_EDGES_SIZE = 0.75
BATCH_EDGES = 1000  # keeps a mesh to a few hundred megabytes
MAX_REFINEMENTS = 6
REFINEMENT_AIM = 0.6  # of the tolerance, so that one refinement is mostly enough
SAFETY = 1.5  # the theory's margins stay this many times what any solved valley has needed
FIELD_TOLERANCES = 2.5  # the error allowed all over a whole surface, in tolerances of its maximum
# That error is a share of Kt, and most of the surface has less stress. With edges this much longer,
# K erred by at most 0.09 % of Kt on six profiles. At 1.35 more of them had to be refined.
FIELD_SIZE = 1.2
COLLAPSE = 3  # A value that falls by this many times its error has been lost, and not corrected.

# A solved edge: its maximum, its mesh, how often it has been refined, and K along it.
EDGE = np.dtype(
    [(name, float) for name in ("start", "end", "tol", *EdgeMaxima._fields)]
    + [("mesh", int), ("refinements", int), ("k", np.float32, (2, SAMPLES.size))]
)


@dataclass(frozen=True, eq=False)
class Maximum:
    value: float
    s: float
    error: float  # relative
    edges: np.ndarray  # of EDGE, in order of s
    local: LocalSolution  # that gave the value
    obstacle: str | None  # why the search stopped short


def search(body: RoughBody, measure: Measure, tol: float) -> Maximum:
    state = _Search(body, measure, tol)
    obstacle = None
    try:
        while state.advance():
            pass
    except (SolveError, MemoryError) as failure:
        if not state.edges.size:
            raise
        obstacle = str(failure) if isinstance(failure, SolveError) else "The memory ran out."
    best = state.edges[state.edges["value"].argmax()]
    value, s = float(best["value"]), float(best["s"])
    ceiling = max(state.ceilings().max(), state.theory_bound().max(), state.assured)
    error = max(ceiling / value - 1, 1 - state.edges["floor"].max() / value)
    if state.assured > value * (1 + tol):
        obstacle = (
            f"A coarser mesh gave at least {state.assured:.4g}, which the finer ones lost. Solve "
            "the whole surface, or give another tolerance."
        )
    return Maximum(value, s, float(error), state.edges, state.solution(best["mesh"]), obstacle)


class _Search:
    """Cells are the steps of the even grid. They stay pending until a solved edge covers them."""

    def __init__(self, body: RoughBody, measure: Measure, tol: float) -> None:
        self.body, self.measure, self.tol = body, measure, tol
        likely, margin, self.forecast_best = measure.forecast(body, body.span)
        self.likely, self.margin = (np.maximum(v[:-1], v[1:]) for v in (likely, margin))
        self.grid = body.waves.x_um
        self.pending = (self.grid[1:] > body.span[0]) & (self.grid[:-1] < body.span[1])
        self.pending |= body.whole_surface
        self.margin_scale = 1.0
        self.edges = np.zeros(0, EDGE)
        self.leads = np.zeros(0, EDGE)  # unresolved edges that seemed to beat the best value
        self.assured = 0.0  # the most that any mesh has shown the maximum to reach
        self.meshes: list[tuple[Intervals, float]] = []
        self.leading: dict[int, LocalSolution] = {}

    def theory_bound(self) -> Floats:
        return np.where(self.pending, self.likely + self.margin_scale * self.margin, -np.inf)

    def ceilings(self) -> Floats:
        return np.r_[self.edges["ceiling"], self.leads["ceiling"]]

    def solution(self, mesh: int) -> LocalSolution:
        """Only the mesh with the best value is kept, so memory does not grow with the length."""
        return self.leading.get(mesh) or solve_locally(self.body, *self.meshes[mesh])

    def advance(self) -> bool:
        """Solve the next mesh. False when there is none to solve."""
        if self.body.whole_surface and self.pending.any():
            tol = FIELD_TOLERANCES * self.tol
            self._solve_batch(self.pending, self._cells(self.pending, tol, FIELD_SIZE), tol)
            return True
        bound = self.theory_bound()
        if not self.meshes:
            self._explore(bound >= min(self.forecast_best, bound.max()))
            return True
        best = self.edges["value"].max()
        if (unexplored := bound > best * (1 + self.tol)).any():
            self._explore(unexplored)
            return True
        edges = np.r_[self.edges, self.leads]
        excess = self._excess(edges, best)
        is_coarse_leader = (edges["ceiling"] > best) & (edges["tol"] > self.tol)
        marked = ((excess > 1) | is_coarse_leader) & (edges["refinements"] < MAX_REFINEMENTS)
        if marked.any():
            self._refine(edges, marked, excess)
        return bool(marked.any())

    def _excess(self, edges: np.ndarray, best: float) -> Floats:
        """Each edge's uncertainty, over the most that it may have."""
        value, allowed = edges["value"], self.tol * best
        # A lead's value lies above the best, and all of that is uncertain until it is resolved.
        excess = (edges["ceiling"] - value.clip(max=best)) / (allowed + (best - value).clip(min=0))
        if self.edges["floor"].max() < best - allowed:
            excess = np.maximum(excess, (value == best) * (best - edges["floor"]) / allowed)
        if self.body.whole_surface:
            excess = np.maximum(excess, edges["error"] / (FIELD_TOLERANCES * allowed))
        return excess

    def _explore(self, cells: Flags) -> None:
        """Screen coarsely where there are many valleys, unless they are too alike to thin out."""
        intervals = self._cells(cells, self.tol)
        if vertices_for(self.body, intervals, self.tol).size <= FEW_EDGES:
            return self._solve_batch(cells, self._cells(cells, self.tol, FEW_EDGES_SIZE), self.tol)
        ranks = _ranks(self.likely[cells], _valley_starts(intervals))
        are_alike = ranks.size > FEW_EDGES // 20 and np.median(ranks) == 0
        tol = REFINEMENT_AIM * self.tol if are_alike else max(self.tol, SCREENING_TOL)
        return self._solve_batch(cells, self._cells(cells, tol), tol)

    def _solve_batch(self, cells: Flags, intervals: Intervals, tol: float) -> None:
        self._solve(intervals.where(self._batch(intervals, self.likely[cells], tol)), tol, 0)

    def _refine(self, edges: np.ndarray, marked: Flags, excess: Floats) -> None:
        """Solve a batch of the marked edges more finely. ``edges`` ends with the leads."""
        chosen = np.flatnonzero(marked)[edges["start"][marked].argsort(kind="stable")]
        start, end = edges["start"][chosen], edges["end"][chosen]
        # The error falls as the cube of the size.
        gain = np.clip(REFINEMENT_AIM / excess[chosen], 0.01, 0.5)
        intervals = Intervals(start, end, (end - start) * np.cbrt(gain))
        batch = self._batch(intervals, edges["ceiling"][chosen], self.tol)
        replaced = edges[chosen[batch]]
        earlier = replaced["tol"].min()
        tol = self.tol if earlier > self.tol else REFINEMENT_AIM * earlier
        self._solve(intervals.where(batch), tol, replaced["refinements"].max() + 1, chosen[batch])

    @cached_property
    def _unit_sizes(self) -> Floats:
        return self.body.edge_size((self.grid[:-1] + self.grid[1:]) / 2, 1.0)

    def _cells(self, cells: Flags, tol: float, share: float = 1.0) -> Intervals:
        sizes = share * self._unit_sizes[cells] * np.cbrt(tol)
        return Intervals(self.grid[:-1][cells], self.grid[1:][cells], sizes)

    def _batch(self, intervals: Intervals, promise: Floats, tol: float) -> Flags:
        """The most promising valleys that fit in one mesh. The intervals are in order of s."""
        starts = _valley_starts(intervals)
        # Equals are taken side by side, so that they share the mesh that lies between them.
        order = np.argsort(_ranks(promise, starts), kind="stable")
        rank = np.argsort(order)[starts.cumsum() - 1]
        count = min(order.size, BATCH_EDGES // 4)
        while count > 1:
            if vertices_for(self.body, intervals.where(rank < count), tol).size <= BATCH_EDGES:
                break
            count = count * 2 // 3
        return rank < count

    def _solve(
        self, intervals: Intervals, tol: float, refinements: int, replaced: Ints | None = None
    ) -> None:
        """``replaced`` indexes the edges, and after them the leads, that this mesh supersedes."""
        local = solve_locally(self.body, intervals, tol)
        solved = self._edges_of(local)
        solved["tol"], solved["mesh"], solved["refinements"] = tol, len(self.meshes), refinements
        new, s = solved[local.resolved], local.boundary.s
        self.pending &= Intervals(s[:-1], s[1:], s[1:]).where(~local.resolved).overlap(self.grid)
        self._check_forecast(new)
        self.assured = max(
            self.assured, ((1 - COLLAPSE) * new["value"] + COLLAPSE * new["floor"]).max()
        )

        kept = np.ones(self.edges.size + self.leads.size, dtype=bool)
        kept[[] if replaced is None else replaced] = False
        leads = np.r_[self.leads[kept[self.edges.size :]], solved[local.bordering]]
        edges = np.r_[self.edges[kept[: self.edges.size]], new]
        self.edges = edges[edges["start"].argsort(kind="stable")]
        self.leads = leads[leads["floor"] > edges["value"].max()]
        self.leading[len(self.meshes)] = local
        self.meshes.append((intervals, tol))
        best = edges["mesh"][edges["value"].argmax()]
        self.leading = {mesh: kept for mesh, kept in self.leading.items() if mesh == best}

    def _edges_of(self, local: LocalSolution) -> np.ndarray:
        s, span = local.boundary.s, self.body.span
        maxima = self.measure.maxima(local, span)
        sought, unseen = (s[1:] > span[0]) & (s[:-1] < span[1]), local.unseen_error
        edges = np.zeros(sought.size, EDGE)
        edges["start"], edges["end"], edges["s"] = s[:-1], s[1:], maxima.s
        edges["value"] = sought * maxima.value
        edges["error"] = sought * (maxima.error + unseen * maxima.value)
        edges["floor"] = sought * (maxima.floor - unseen * maxima.value)
        edges["ceiling"] = sought * maxima.ceiling * (1 + unseen)
        edges["k"] = local.surface_stresses[-1].swapaxes(0, 1)
        return edges

    def _check_forecast(self, edges: np.ndarray) -> None:
        opens = np.flatnonzero(np.r_[True, edges["start"][1:] > edges["end"][:-1]])
        lowest = np.maximum.reduceat(edges["floor"], opens)
        ends = np.c_[edges["start"][opens], edges["end"][np.r_[opens[1:], 0] - 1]]
        cells = np.asarray(np.searchsorted(self.grid[1:-1], ends))
        for value, (first, last) in zip(lowest, cells, strict=True):
            likely, margin = self.likely[first : last + 1], self.margin[first : last + 1]
            needed = ((value - likely) / (margin + self.tol)).min()
            self.margin_scale = max(self.margin_scale, SAFETY * needed)


def _valley_starts(intervals: Intervals) -> Flags:
    """The intervals that follow a gap, or so long a run that it has to be cut."""
    start, end, size = intervals
    starts = np.r_[True, start[1:] > end[:-1] + size[1:]]
    starts[1:] |= np.diff(np.cumsum((end - start) / size) // (0.7 * BATCH_EDGES)) > 0
    return starts


def _ranks(promise: Floats, starts: Flags) -> Floats:
    """How far each valley's peak lies below the highest, in steps that a screening can tell."""
    peaks = np.maximum.reduceat(promise, np.flatnonzero(starts))
    return (1 - peaks / peaks.max()) // SCREENING_TOL
