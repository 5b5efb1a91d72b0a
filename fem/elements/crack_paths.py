"""The effective stress under the outline of a section, by the theory of critical distances.

A crack starts at a hot spot, a local maximum of the principal stress on the surface, and runs along
the inward normal. The effective stress is the greatest principal stress at a point of that path, or
its mean along it. It is never more than the stress on the surface, where the crack has to start.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from fem.arrays import Flags, Floats, Ints
from fem.elements.field import Field
from fem.elements.hot_spots import HotSpotPlaces, hot_spot_places
from fem.elements.paths import PATH_SCALES, CriticalPath
from fem.elements.recovery import GAUSS_POINTS, smooth_curve
from fem.elements.section import Section, SurfaceSamples
from fem.elements.theories import greatest_principal

SAMPLES = np.linspace(0, 1, 25)  # along each edge

# Quartic elements are mostly five to eight times as accurate as cubic ones on these meshes, but
# only three times in sharp valleys. Half their greatest difference then bounds the quartic's error.
SHARE_OF_DIFFERENCE = 1 / 2
# The two orders cross several times in each triangle, so they are compared on more paths.
COMPARED_SCALES = np.r_[PATH_SCALES, 0.87, 1.15]


class EdgeMaxima(NamedTuple):
    """For each edge: the greatest value, where it lies, and the error of the stress there.

    The greatest true value on the edge is at most ``ceiling``. Some true value, on this edge or
    near it, is at least ``floor``. Both allow for the error, and for doubt about the place.
    """

    value: Floats
    s: Floats
    error: Floats
    floor: Floats
    ceiling: Floats


@dataclass(frozen=True, eq=False)
class SolvedOutline:
    """The first edges of a section's outline, solved at a lower and a higher order.

    ``vertices`` holds the arc length at their ends, in the unit of the mesh.
    """

    section: Section
    fields: Sequence[Field]
    vertices: Floats

    def under_hot_spots(
        self,
        path: CriticalPath,
        *,
        span: tuple[float, float],
        resolved: Flags,
        finest: float,
        missed_curvature: Floats | float = 0.0,
    ) -> EdgeMaxima:
        """The effective stress under the hot spots that lie within ``span``, on ``resolved`` edges.

        ``missed_curvature`` is how far each edge's curvature departs from the true surface's, and
        ``finest`` is the shortest length over which that surface can change.
        """
        places = self._places(span, finest, missed_curvature)
        is_trusted = resolved[self._edge_at(places.found)]
        found, first, last = (each[is_trusted] for each in places[:3])
        possible = self._outermost_on_each_edge(places.possible)
        possible = possible[resolved[self._edge_at(possible)]]

        values, errors = self._effective(found, path, COMPARED_SCALES)
        value, error = values[0], errors.max(axis=0)
        ends = np.clip([first, last], *self._stretches(resolved)[:, self._edge_at(found)])
        others, which = np.unique(np.r_[ends.ravel(), possible], return_inverse=True)
        values, errors = (each[0, which] for each in self._effective(others, path, PATH_SCALES[:1]))
        least = np.minimum(value, values[: ends.size].reshape(ends.shape).min(axis=0))

        maxima = EdgeMaxima(*np.zeros((5, resolved.size)))
        maxima.s[:] = (self.vertices[:-1] + self.vertices[1:]) / 2
        order = np.argsort(value)  # The greatest on each edge is written last.
        edge = self._edge_at(found[order])
        maxima.value[edge], maxima.s[edge] = value[order], found[order]
        np.maximum.at(maxima.error, edge, error[order])
        np.maximum.at(maxima.floor, edge, (least - error)[order])
        maxima.ceiling[:] = maxima.value + maxima.error
        edge = self._edge_at(possible)
        highest = values[ends.size :] + np.maximum(errors[ends.size :], maxima.error[edge])
        np.maximum.at(maxima.ceiling, edge, highest)
        return maxima

    def point_at(self, s: Floats) -> Any:
        """Points of the outline, as x + iy."""
        return self._at(s, self._samples[-1].position @ (1, 1j))

    def _places(
        self, span: tuple[float, float], finest: float, missed_curvature: Floats | float
    ) -> HotSpotPlaces:
        lower, higher = (
            self.section.surface_stress(field, self.vertices.size - 1, GAUSS_POINTS).k[1]
            for field in self.fields
        )
        # The lower order gets a lower degree too, so that the error of the smoothing shows.
        rough = smooth_curve(self.vertices, lower - 1, degree=3).derivative()
        curve = smooth_curve(self.vertices, higher - 1)
        slope = curve.derivative()
        error = SHARE_OF_DIFFERENCE * np.abs(slope(self._s) - rough(self._s)).max(axis=1)
        # Both splines ring alike near a kink in the stress, but the elements' own values do not.
        at = self._along(GAUSS_POINTS)
        ringing = np.diff(higher - curve(at)) / np.diff(at)
        error = np.maximum(error, np.abs(ringing).max(axis=1))
        # To first order, a short wave in the surface adds to the slope of K in proportion to its
        # curvature times K.
        error += self.section.sensitivity * higher.max(axis=1) * missed_curvature
        s = np.unique(self._s.clip(*span))
        middles = self._s[:, SAMPLES.size // 2]
        return hot_spot_places(s, slope(s), np.interp(s, middles, error), finest)

    def _effective(self, s: Floats, path: CriticalPath, scales: Floats) -> tuple[Floats, Floats]:
        """The effective stress and its error (scale, start), on the path times each scale."""
        if not s.size:
            return np.zeros((scales.size, 0)), np.zeros((scales.size, 0))
        top, tangent = self.point_at(s), self._at(s, self._samples[-1].tangent @ (1, 1j))
        inward = -1j * tangent / np.abs(tangent)
        depths = np.minimum(scales[:, None, None] * path.depths, self._room(top, inward)[:, None])
        ends = top[:, None] + depths * inward[:, None]
        # A path that meets the axis or a cut end goes on along it.
        extent = self.fields[-1].mesh.points
        points = np.stack([ends.real, ends.imag], axis=-1).clip(extent.min(0), extent.max(0))
        below = np.array([greatest_principal(field.stress_at(points)) for field in self.fields])
        on_top = np.array([self._at(s, samples.k[1]) for samples in self._samples])
        coarse, fine = np.minimum(below @ path.weights, on_top[:, None])
        # In the large cells under the surface the higher order gains little, so all the difference
        # counts. Differences along a path may cancel in its mean, though the errors do not.
        along = SHARE_OF_DIFFERENCE * np.abs(below[1] - below[0]) @ path.weights
        return fine, np.maximum(np.abs(fine - coarse), along)

    def _room(self, tops: Any, directions: Any) -> Floats:
        """How far each path runs before it comes out of the surface again."""
        outline = (self._samples[-1].position[:, :-1:6] @ (1, 1j)).ravel()
        room = np.empty(tops.size)
        for index, (top, direction) in enumerate(zip(tops, directions, strict=True)):
            seen = (outline - top) * direction.conjugate()  # The path runs along the real axis.
            # It leaves where the outline crosses it the other way from where it entered.
            at = np.flatnonzero((seen.imag[:-1] > 0) & (seen.imag[1:] <= 0))
            before, after = seen[at], seen[at + 1]
            ahead = (before + (after - before) * before.imag / (before - after).imag).real
            room[index] = ahead[ahead > 0].min(initial=np.inf)
        return room

    def _outermost_on_each_edge(self, s: Floats) -> Floats:
        """The first and last of the rising ``s`` on each edge, which bound the stress between."""
        changes = np.diff(self._edge_at(s)) > 0
        return s[np.r_[True, changes] | np.r_[changes, True]]

    def _stretches(self, resolved: Flags) -> Floats:
        """Rows of where the run of resolved edges that holds each edge starts and ends."""
        starts = np.where(resolved, self.vertices[0], self.vertices[1:])
        ends = np.where(resolved, self.vertices[-1], self.vertices[:-1])
        return np.array([np.maximum.accumulate(starts), np.minimum.accumulate(ends[::-1])[::-1]])

    def _edge_at(self, s: Floats) -> Ints:
        return np.searchsorted(self.vertices[1:-1], s, side="right")

    def _at(self, s: Floats, samples: Any) -> Any:
        return np.interp(s, self._s.ravel(), samples.ravel())

    def _along(self, t: Floats) -> Floats:
        """The arc length at (edge, t), for t from 0 to 1 along each edge."""
        return self.vertices[:-1, None] * (1 - t) + self.vertices[1:, None] * t

    @cached_property
    def _s(self) -> Floats:
        return self._along(SAMPLES)

    @cached_property
    def _samples(self) -> list[SurfaceSamples]:
        edges = self.vertices.size - 1
        return [self.section.surface_stress(field, edges, SAMPLES) for field in self.fields]
