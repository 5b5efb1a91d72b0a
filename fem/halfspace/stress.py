"""The stress on the surface, which follows from the displacement there."""

import numpy as np

from fem.arrays import Floats
from fem.halfspace.equilibrium import Displacement, Stress
from fem.halfspace.series import (
    EVEN,
    Shape,
    displacement_parities,
    gradient_values,
    quick_size,
    wavenumbers,
)
from fem.halfspace.surface import low_pass

OVERSAMPLING = 2  # at 1.5, interpolation cut 0.02 % off the peak in a steep groove
LEAST_SAMPLES = 24


def sampling(shape: Shape) -> Shape:
    """A grid on which this many modes can be interpolated."""
    rows, columns = (quick_size(max(OVERSAMPLING * count, LEAST_SAMPLES)) for count in shape)
    return rows, columns


def von_mises(plane: Floats) -> Floats:
    xx, yy, xy = plane
    return np.sqrt(((xx + yy) ** 2 + 3 * (xx - yy) ** 2) / 4 + 3 * xy**2)


def greatest_principal(plane: Floats) -> Floats:
    xx, yy, xy = plane
    return (xx + yy) / 2 + np.hypot((xx - yy) / 2, xy)


def largest_principal(plane: Floats) -> Floats:
    """The size of the principal stress that is furthest from zero, in tension or compression."""
    return np.maximum(greatest_principal(plane), greatest_principal(-plane))


def surface_stress(solved: Displacement, load: Stress, shape: Shape) -> Floats:
    """Plane stress (3, y, x) in the tangent plane, from the strains within the surface."""
    space, nu = solved.flattening.space, solved.poisson
    passed = low_pass(space.resolution.radius(*wavenumbers(space.shape, space.lengths)))
    top = space.layers[0].own(solved.parts[load])[:, 0] * passed
    (ux, uy), (vx, vy), (wx, wy) = (
        gradient_values(modes, own, space.lengths, shape)
        for modes, own in zip(top, displacement_parities(load[2] != 0), strict=True)
    )
    zx, zy = gradient_values(solved.flattening.heights, EVEN, space.lengths, shape)
    # Strains along the tangents (1, 0, zx) and (0, 1, zy), with the remote strain.
    young = 2 * (1 + nu)
    thinning = -nu * (load[0] + load[1]) / young
    xx = (load[0] - nu * load[1]) / young + ux + zx * (wx + thinning * zx)
    yy = (load[1] - nu * load[0]) / young + vy + zy * (wy + thinning * zy)
    xy = (load[2] + uy + vx + zx * wy + zy * wx) / 2 + thinning * zx * zy
    # The same along two tangents that are orthonormal: (1, 0) and (−zx zy, 1 + zx²), scaled.
    along, area, skew = 1 + zx**2, 1 + zx**2 + zy**2, zx * zy
    first = xx / along
    second = (skew**2 * first - 2 * skew * xy + along * yy) / area
    shear = (xy - skew * first) / np.sqrt(area)
    swelling = nu / (1 - nu) * (first + second)
    return 2 * np.stack([first + swelling, second + swelling, shear])
