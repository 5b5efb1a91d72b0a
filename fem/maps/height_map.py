"""The map: heights on an even grid, and where they came from."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from fem.arrays import Flags, Floats
from fem.display import Rows, Shown
from fem.errors import InputError
from fem.profiles.profile import Profile
from fem.profiles.sizes import require_length, require_possible

MIN_PIXELS = 4  # along each side: the fewest that carry a cubic
MAX_PIXELS = 4097**2  # in all, for a map that is made or solved


def require_solvable_size(pixels: int) -> None:
    if pixels > MAX_PIXELS:
        raise InputError(
            f"The map has {pixels:,} pixels, and the limit is {MAX_PIXELS:,}. Crop it."
        )


@dataclass(frozen=True, eq=False)
class HeightMap(Shown):
    """Heights ``z_um[y, x]``, on pixels of ``dx_um`` by ``dy_um``. The material lies below.

    x and y rise with the indices, so row 0 lies at y = 0, at the bottom of a plot.
    NaN marks a drop-out. Conditioning fills those, and ``filled`` then marks them.
    ``spikes`` marks the pixels that it took for spikes, and kept.
    ``short_cutoff_um`` and ``long_cutoff_um`` name the filters that the heights have been through,
    and ``notes`` says what was read and done.
    """

    z_um: Floats = field(repr=False)
    dx_um: float
    dy_um: float
    name: str = "map"
    is_conditioned: bool = False
    short_cutoff_um: float | None = None
    long_cutoff_um: float | None = None
    filled: Flags | None = field(default=None, repr=False)
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    spikes: Flags | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        require_length(dx_um=self.dx_um, dy_um=self.dy_um)
        z: Floats = np.ma.filled(np.ma.array(self.z_um, dtype=float, copy=True, order="C"), np.nan)
        if z.ndim != 2 or min(z.shape) < MIN_PIXELS:
            raise InputError(
                f"{self.name} has heights of shape {z.shape}. Give a map z[y, x] with at least "
                f"{MIN_PIXELS} rows and {MIN_PIXELS} columns."
            )
        if np.isinf(z).any():
            raise InputError(f"{self.name} holds infinity. Write NaN where nothing was measured.")
        tallest_um = float(max(np.nanmax(z, initial=0), -np.nanmin(z, initial=0)))
        require_possible(self.name, "its heights reach", tallest_um, may_be_flat=True)
        if self.is_conditioned and np.isnan(z).any():
            raise InputError(
                f"{self.name} is marked as conditioned, but has drop-outs. Leave the mark off, "
                "and conditioning will fill them."
            )
        self._freeze("z_um", z)
        for name in ("filled", "spikes"):
            if (flags := getattr(self, name)) is not None:
                self._freeze(name, np.array(flags, dtype=bool))

    def _freeze(self, name: str, values: np.ndarray) -> None:
        if values.shape != np.shape(self.z_um):
            raise InputError(
                f"{self.name}: {name} has shape {values.shape} and z {self.z_um.shape}. "
                "Give one flag for each height."
            )
        values.flags.writeable = False
        object.__setattr__(self, name, values)

    @property
    def x_um(self) -> Floats:
        return self.dx_um * np.arange(self.z_um.shape[1], dtype=float)

    @property
    def y_um(self) -> Floats:
        return self.dy_um * np.arange(self.z_um.shape[0], dtype=float)

    @property
    def points(self) -> int:
        return self.z_um.size

    @property
    def length_um(self) -> float:
        """Along x, from the first pixel's centre to the last's."""
        return float(self.x_um[-1])

    @property
    def width_um(self) -> float:
        """The same along y."""
        return float(self.y_um[-1])

    @property
    def spacing_um(self) -> float:
        """The coarser of the two steps."""
        return max(self.dx_um, self.dy_um)

    def conditioned(
        self,
        *,
        level: str = "auto",
        short_cutoff_um: float | Literal["auto"] | None = "auto",
        long_cutoff_um: float | None = None,
        remove_spikes: bool = False,
    ) -> HeightMap:
        """Gap-filled, levelled, then filtered as in ISO 16610-61.

        The settings are those of ``Profile.conditioned``, and ``level="line"`` removes a plane.
        Spikes draw a warning, or with ``remove_spikes`` are filled as drop-outs are.
        """
        from fem.maps.conditioning import condition

        return condition(self, level, short_cutoff_um, long_cutoff_um, remove_spikes)

    def line(self, row: int | None = None) -> Profile:
        """``z_um[row]`` as a profile along x. The default is the middle row."""
        rows = len(self.z_um)
        row = rows // 2 if row is None else row
        if not 0 <= row < rows:
            raise InputError(f"{self.name} has no row {row}. Give one from 0 to {rows - 1}.")
        z, x = self.z_um[row], self.x_um
        if np.isnan(z).any():
            raise InputError(
                f"Row {row} of {self.name} has drop-outs. Condition the map, which fills them."
            )
        filled = np.zeros(z.size, dtype=bool) if self.filled is None else self.filled[row]
        starts, ends = np.flatnonzero(np.diff(np.r_[False, filled, False])).reshape(-1, 2).T
        gaps = x[(starts - 1).clip(min=0)].tolist(), x[ends.clip(max=z.size - 1)].tolist()
        return Profile(
            x,
            z,
            name=f"{self.name}, row {row}",
            is_conditioned=self.is_conditioned,
            short_cutoff_um=self.short_cutoff_um,
            long_cutoff_um=self.long_cutoff_um,
            gaps_um=tuple(zip(*gaps, strict=True)),
            notes=self.notes,
        )

    def rows(self) -> Rows:
        rows, columns = self.z_um.shape
        pixels = f"{columns:,} × {rows:,} pixels of {self.dx_um:.4g} × {self.dy_um:.4g} µm"
        return [
            ("Map", self.name),
            ("Size", f"{self.length_um:.6g} × {self.width_um:.6g} µm, in {pixels}"),
            *(("Note", note) for note in self.notes),
        ]
