"""What a profile and a contour share: points along a section of a surface, and their history."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.arrays import Floats
from fem.display import Rows, Shown
from fem.errors import InputError
from fem.profiles.sizes import require_possible

MIN_POINTS = 8


@dataclass(frozen=True, eq=False)
class Outline(Shown, ABC):
    """Points ``x_um``, ``z_um`` in order along a surface. The material lies below.

    ``short_cutoff_um`` and ``long_cutoff_um`` name the filters that the points have been through.
    ``gaps_um`` holds the bridged stretches of x, and ``notes`` says what was read and done.
    ``instrument_cutoffs_um`` are the short and long settings that a file states, applied or not.
    """

    x_um: Floats
    z_um: Floats
    name: str = "profile"
    is_conditioned: bool = False
    short_cutoff_um: float | None = None
    long_cutoff_um: float | None = None
    gaps_um: tuple[tuple[float, float], ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    instrument_cutoffs_um: tuple[float | None, float | None] = (None, None)

    def __post_init__(self) -> None:
        self._set_points(self.x_um, self.z_um)

    @property
    @abstractmethod
    def along_um(self) -> Floats:
        """Each point's place on the spline: x for a profile, and arc length for a contour."""

    @abstractmethod
    def point_at(self, x_um: float) -> int:
        """The index of the point at x or, where there are several, of the lowest."""

    @property
    def points(self) -> int:
        return self.x_um.size

    @property
    def length_um(self) -> float:
        """From end to end, along x."""
        return float(self.x_um[-1] - self.x_um[0])

    @cached_property
    def spacing_um(self) -> float:
        """The median step of ``along_um``."""
        return float(np.median(np.diff(self.along_um)))

    @cached_property
    def weights(self) -> Floats:
        """Each point's share of the length. It is negative under an overhang."""
        widths = np.gradient(self.x_um)
        return widths / widths.sum()

    @cached_property
    def mean_um(self) -> float:
        """The height of the mean line: a flat surface there would hold as much material."""
        return float(self.weights @ self.z_um)

    def rows(self) -> Rows:
        short, long = (
            f"{cutoff:g} µm" if cutoff else "none"
            for cutoff in (self.short_cutoff_um, self.long_cutoff_um)
        )
        return [
            (type(self).__name__, self.name),
            ("Points", f"{self.points:,}, {self.spacing_um:.4g} µm apart"),
            ("Length", f"{self.length_um:.6g} µm"),
            ("Heights", f"{self.z_um.min():.4g} to {self.z_um.max():.4g} µm"),
            ("Conditioned", "yes" if self.is_conditioned else "no"),
            ("Cut-offs", f"short {short}, long {long}"),
            *(("Note", note) for note in self.notes),
        ]

    def _set_points(self, x_um: Floats, z_um: Floats) -> None:
        x, z = np.array(x_um, dtype=float), np.array(z_um, dtype=float)
        if x.ndim != 1 or x.shape != z.shape:
            raise InputError(
                f"{self.name}: x has shape {x.shape} and z {z.shape}. Give one height for each x."
            )
        if x.size < MIN_POINTS:
            raise InputError(
                f"{self.name} has {x.size} points. Give a trace of at least {MIN_POINTS}."
            )
        if not (np.isfinite(x).all() and np.isfinite(z).all()):
            raise InputError(f"{self.name} holds NaN or infinity. Remove or bridge those points.")
        require_possible(self.name, "its numbers reach", np.abs([x, z]).max(), may_be_flat=True)
        if length_um := np.ptp(x):  # an upright line is refused for its shape
            require_possible(self.name, "its length is", length_um)
        for axis, values in (("x_um", x), ("z_um", z)):
            values.flags.writeable = False
            object.__setattr__(self, axis, values)
