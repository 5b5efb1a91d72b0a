"""The displacement and the stress under the surface."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Ints
from fem.halfspace.equilibrium import Displacement
from fem.halfspace.layers import Space
from fem.halfspace.peaks import values_at
from fem.halfspace.series import (
    EVEN,
    Parity,
    X,
    Y,
    displacement_parities,
    gradient_values,
    to_values,
)
from fem.halfspace.stress import sampling
from fem.halfspace.surface import mirrored

NEWTON_STEPS = 8


class LayerPoints(NamedTuple):
    """The points that lie in one layer, and that layer's nodes above and below each."""

    which: Ints  # among all the points
    values: Floats  # of the shape functions, as (point, node)
    slopes: Floats  # the same, along z
    lift: Floats  # (value, ∂/∂x, ∂/∂y) of H, each as (point, node)
    u: Floats  # the same for each component of the displacement


def stress_along_normals(solved: Displacement, places: Floats, depths: Floats) -> Floats:
    """Stress tensors (spot, depth, 3, 3), along the inward normals from places on the surface.

    A path that meets an edge of the map goes on along it.
    """
    space, nu = solved.flattening.space, solved.poisson
    top, zx, zy = _at_nodes(space, solved.flattening.heights[None], EVEN, places)
    drop = depths / np.sqrt(1 + zx**2 + zy**2)
    shifts = np.array([zy * drop / space.lengths[Y], zx * drop / space.lengths[X]])
    shifted = (places[..., None] + shifts).clip(0, 1).reshape(2, -1)
    gradient = np.zeros((drop.size, 3, 3))
    for index, values, slopes, lift, u in _by_layer(solved, shifted, (top - drop).ravel()):
        upward = np.einsum("pn,ipn->pi", slopes, u[:, 0])
        across = np.einsum("pn,iapn->pia", values, u[:, 1:])
        across -= upward[..., None] * np.einsum("pn,apn->pa", values, lift[1:])[:, None]
        gradient[index] = np.concatenate([across, upward[..., None]], axis=-1)
    pressure = 2 * nu / (1 - 2 * nu) * np.einsum("pii->p", gradient)[:, None, None]
    stress = gradient + gradient.swapaxes(-1, -2) + pressure * np.eye(3) + _remote_stress(solved)
    return stress.reshape(*drop.shape, 3, 3)


def displacement_at(solved: Displacement, points: Floats) -> Floats:
    """The whole displacement, with μ = 1, at points (x, y, z) of the map or its mirror images.

    z is measured from the mean height.
    """
    nu, remote = solved.poisson, _remote_stress(solved)
    total = points @ (remote - nu / (1 + nu) * np.trace(remote) * np.eye(3)) / 2
    places = points.T[1::-1] / np.c_[list(solved.flattening.space.lengths)]
    for index, values, _, _, u in _by_layer(solved, places, points[:, 2]):
        total[index] += np.einsum("pn,ipn->pi", values, u[:, 0])
    return total


def _remote_stress(solved: Displacement) -> Floats:
    xx, yy, xy = np.sum(list(solved.parts), axis=0)
    return np.array([[xx, xy, 0], [xy, yy, 0], [0, 0, 0]])


def _by_layer(solved: Displacement, places: Floats, z: Floats) -> Iterator[LayerPoints]:
    """From the top down. A point above the filtered surface is taken to lie on it."""
    space, remaining = solved.flattening.space, np.arange(z.size)
    for number, layer in enumerate(space.layers):
        modes = space.nodal(solved.flattening.lift, number)
        lift = _at_nodes(space, modes, EVEN, places[:, remaining])
        inside = z[remaining] > lift[0, :, -1] - layer.node_depths[-1]
        index, lift, remaining = remaining[inside], lift[:, inside], remaining[~inside]
        if index.size:
            below = np.full(index.size, layer.top + layer.thickness / 2)
            for _ in range(NEWTON_STEPS):  # for the ζ of each z
                values, slopes = layer.shapes(below)
                jacobian = 1 + np.einsum("pn,pn->p", slopes, lift[0])
                below += (np.einsum("pn,pn->p", values, lift[0]) - below - z[index]) / jacobian
                below = below.clip(layer.top, layer.top + layer.thickness)
            u = np.zeros((3, *lift.shape))
            for load, vector in solved.parts.items():
                for i, parity in enumerate(displacement_parities(load[2] != 0)):
                    modes = space.nodal(vector[i], number)
                    u[i] += _at_nodes(space, modes, parity, places[:, index])
            yield LayerPoints(index, values, slopes / jacobian[:, None], lift, u)
        if not remaining.size:
            return


def _at_nodes(space: Space, modes: Floats, parity: Parity, places: Floats) -> Floats:
    """The value and its two derivatives, as (3, place, node).

    Beyond an edge only the value is right.
    """
    shape, within, nodes = sampling((modes.shape[-2], modes.shape[-1])), mirrored(places, 1), []
    for node in modes:
        slopes = gradient_values(node, parity, space.lengths, shape)
        nodes.append(values_at(np.stack([to_values(node, parity, shape), *slopes]), within))
    reversals = (places % 2 > 1)[np.array(parity)].sum(axis=0)
    return np.stack(nodes, axis=-1) * (-1) ** reversals[:, None]
