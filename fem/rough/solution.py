"""The solution of a rough surface."""

from __future__ import annotations

from dataclasses import dataclass, replace
from dataclasses import field as dataclass_field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from fem.arrays import Flags, Floats
from fem.derived import derived
from fem.display import Rows, cutoff_row
from fem.elements.crack_paths import SAMPLES
from fem.elements.field import Field
from fem.result import HotSpots, Result, SurfaceField
from fem.rough.local import LocalSolution, solve_locally
from fem.rough.measures import SurfaceStress, within
from fem.rough.search import Maximum
from fem.rough.spacing import Intervals

SHAPE_KEYS = ("name", "points", "length_um", "short_cutoff_um", "long_cutoff_um", "notes")


class StressCurve(NamedTuple):
    """Von Mises K(x) where it was resolved, with its error. NaN marks each stretch that was not."""

    x_um: Floats
    k: Floats
    error: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution(Result):
    """Kt of a profile or a contour. ``margin_um`` at each end was left out of the search."""

    body: Any = dataclass_field(repr=False)
    maximum: Maximum = dataclass_field(repr=False)
    x_um: float = derived(lambda self: self.place["x_um"])
    margin_um: float = derived(lambda self: self.body.margin * self.shape.length_um)

    @property
    def profile(self) -> Any:
        return self.shape

    @property
    def model(self) -> str:
        return self.body.section.model

    @property
    def load(self) -> str:
        return self.body.load

    @property
    def depth_um(self) -> float:
        return self.body.section.radius

    @property
    def span_um(self) -> tuple[float, float]:
        """Where Kt was sought."""
        first, last = self.body.position(np.array(self.body.span)).tolist()
        return first, last

    @property
    def nominal_mpa(self) -> float:
        return self.body.section.nominal_von_mises

    @property
    def field(self) -> Field:
        return self._local.fields[-1]

    @property
    def hot_spot_point(self) -> Floats:
        """Where Kt lies in the mesh of ``field``."""
        s = np.array(self.maximum.s)
        return self.body.points(s, self.body.height(s))

    def near_hot_spot(self) -> Solution:
        """The same, but with the small mesh that gave Kt as the ``field`` of a whole surface."""
        return replace(self, body=replace(self.body, whole_surface=False))

    def resolved_nodes(self) -> Flags:
        """The nodes of ``field`` that lie under a resolved surface, and not in a margin."""
        from scipy.spatial import KDTree

        local, mesh = self._local, self._local.fields[-1].mesh
        assert mesh.boundary is not None
        nodes = mesh.boundary[: local.resolved.size, :-1]
        s = local.boundary.along(np.arange(nodes.shape[1]) / nodes.shape[1])
        trusted = local.resolved[:, None] & within(s, self.body.span)
        return trusted.ravel()[KDTree(mesh.points[nodes.ravel()]).query(mesh.points)[1]]

    def forecast(self) -> StressCurve:
        """K(x) by perturbation theory, which chose the valleys. ``error`` is how low it may be."""
        s, span = self.body.waves.x_um, self.body.span
        likely, margin, _ = SurfaceStress().forecast(self.body, span)
        columns = self.body.position(s), np.where(np.isfinite(margin), likely, np.nan), margin
        return StressCurve(*(values[within(s, span)] for values in columns))

    @cached_property
    def curve(self) -> StressCurve:
        s, k, _, error = self._along_surface(self.body.span, 3)
        return StressCurve(self.body.position(s), k, error)

    @cached_property
    def hot_spots(self) -> HotSpots:
        from scipy.signal import find_peaks

        s, k, *_ = self._along_surface(self.body.span)
        # Steps between edges are as great as the error, and are no hot spots.
        padded = np.r_[0, np.nan_to_num(k), 0]
        peaks = find_peaks(padded, prominence=min(0.05, 5 * self.tol) * self.kt)[0] - 1
        is_end = (padded[peaks] == 0) | (padded[peaks + 2] == 0)
        peaks = peaks[~is_end | (k[peaks] == np.nanmax(k))]
        peaks = peaks[np.argsort(-k[peaks])]
        return HotSpots(self.body.position(s[peaks]), None, k[peaks])

    def surface_field(self) -> SurfaceField:
        """K in the margins feels the cut ends. A contour's grid is even in its arc length."""
        first, last = self.body.ends
        grid = np.linspace(first, last, self.body.profile.points)
        s, *stresses, _ = self._along_surface((-np.inf, np.inf))
        inside = grid.clip(first + 1e-9, last - 1e-9)
        k = (np.interp(inside, s, each, np.nan, np.nan) for each in stresses)
        return SurfaceField(self.body.position(grid), None, self.body.surface_heights(grid), *k)

    def surface_table(self) -> dict[str, Floats]:
        return self.curve._asdict()

    def body_summary(self) -> dict[str, Any]:
        own = {key: getattr(self, key) for key in ("model", "load", "depth_um", "margin_um")}
        return own | self._surface_summary()

    def body_rows(self) -> Rows:
        body = f"{self.model}, {self.depth_um:g} µm deep, in {self.load}"
        return [
            cutoff_row(self.shape.short_cutoff_um),
            ("Body", f"{body}, ν = {self.material.poisson:g}"),
            ("Searched", f"all but {self.margin_um:.4g} µm at each end"),
        ]

    def deck_notes(self) -> list[str]:
        return [
            f"A rough surface, {self.model}, in {self.load}.",
            "Units: micrometres, MPa, micronewtons.",
            "Read stresses in the node set NOTCH. Elsewhere the surface is smoothed or a margin.",
        ]

    def _surface_summary(self) -> dict[str, Any]:
        return {key: getattr(self.profile, key) for key in SHAPE_KEYS}

    @cached_property
    def _local(self) -> LocalSolution:
        """A long whole surface is solved window by window. One mesh of it all waits till here."""
        edges = self.maximum.edges
        if not self.body.whole_surface or not np.ptp(edges["mesh"]):
            return self.maximum.local
        intervals = Intervals(edges["start"], edges["end"], edges["end"] - edges["start"])
        return solve_locally(self.body, intervals, self.tol)

    def _along_surface(self, span: tuple[float, float], stride: int = 1) -> Floats:
        """Rows of s, von Mises K, principal K and the error, with NaN across each gap."""
        edges = self.maximum.edges
        s = edges["start"][:, None] + (edges["end"] - edges["start"])[:, None] * SAMPLES[::stride]
        k = edges["k"][..., ::stride].swapaxes(0, 1)
        rows = np.stack(np.broadcast_arrays(s, *k, edges["error"][:, None])).reshape(4, -1)
        reached = np.maximum.accumulate(edges["end"])[:-1]
        gaps = np.flatnonzero(edges["start"][1:] > reached)
        blanks = np.full((4, gaps.size), np.nan)
        blanks[0] = (edges["start"][gaps + 1] + reached[gaps]) / 2
        rows = np.insert(rows, (gaps + 1) * s.shape[1], blanks, axis=1)
        # The edges of two meshes may overlap.
        onward = np.r_[True, rows[0, 1:] > np.maximum.accumulate(rows[0])[:-1]]
        return rows[:, onward & within(rows[0], span)]
