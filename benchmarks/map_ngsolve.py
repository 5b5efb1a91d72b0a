"""A map as an NGSolve user would solve it: curved tetrahedra under the whole of it.

    python benchmarks/map_ngsolve.py MAP.npy [SIZE_PIXELS]

The heights are in pixels, and are pulled along x. It shares no code with roughkt.
"""

import sys

import ngsolve as ng
import numpy as np
from netgen import occ
from scipy.ndimage import map_coordinates

POISSON = 0.33
MARGIN = 0.1  # on a small map, a narrower one would leave Kt to the crease at a mirrored edge
SAMPLES = 16  # of the spline in each pixel: NGSolve reads the heights from a linear table
FLOOR = 1.5  # its depth, over the longer side
STIFF = 10  # how much more stiffly the lift of the surface is carried down than across
NEWTON_STEPS = 6


class Peer:
    """A block whose sides stay flat, as mirrors keep them, and move with the remote strain."""

    def __init__(self, z, size, order=4, steps=(1.0, 1.0)):
        self.sides = length, width = (np.array(z.shape[::-1]) - 1.0) * steps
        box = occ.Box((0, 0, -FLOOR * max(self.sides)), (length, width, 0))
        for axis, names in (occ.X, ("left", "right")), (occ.Y, ("front", "back")):
            box.faces.Min(axis).name, box.faces.Max(axis).name = names
        box.faces.Min(occ.Z).name, top = "floor", box.faces.Max(occ.Z)
        top.name, top.maxh = "top", size
        self.mesh = mesh = ng.Mesh(occ.OCCGeometry(box).GenerateMesh(grading=0.7))
        self.lift = self._lift(z - z.mean(), order)
        mesh.SetDeformation(self.lift)

        held = {"dirichletx": "left|right", "dirichlety": "front|back", "dirichletz": "floor"}
        space = ng.VectorH1(mesh, order=order, **held)
        trial, test = (ng.Sym(ng.Grad(function)) for function in space.TnT())
        form = ng.InnerProduct(_hooke(trial), test) * ng.dx
        stiffness = ng.BilinearForm(form, symmetric=True, condense=True).Assemble()
        self.u = u = ng.GridFunction(space)
        u.components[0].Set(length, definedon=mesh.Boundaries("right"))
        u.components[1].Set(-POISSON * width, definedon=mesh.Boundaries("back"))
        inverse = stiffness.mat.Inverse(space.FreeDofs(True), inverse="sparsecholesky")
        u.vec.data -= inverse @ stiffness.mat * u.vec
        u.vec.data += stiffness.harmonic_extension * u.vec
        mesh.UnsetDeformation()

    def _lift(self, z, order):
        """The vertical shift of the mesh that puts its top on the mirrored bicubic spline."""
        fine = np.meshgrid(*(np.linspace(0, n - 1, SAMPLES * n) for n in z.shape), indexing="ij")
        table = np.stack([map_coordinates(z, fine, mode="mirror")] * 2)
        height = ng.VoxelCoefficient((0, 0, -1), (*self.sides, 1), table)
        space = ng.H1(self.mesh, order=order, dirichlet="top|floor")
        shift, (trial, test) = ng.GridFunction(space), space.TnT()
        shift.Set(height, definedon=self.mesh.Boundaries("top"), bonus_intorder=4)
        form = ng.grad(trial) * ng.grad(test) + STIFF * ng.grad(trial)[2] * ng.grad(test)[2]
        matrix = ng.BilinearForm(form * ng.dx, symmetric=True).Assemble().mat
        inverse = matrix.Inverse(space.FreeDofs(), inverse="sparsecholesky")
        shift.vec.data -= inverse @ matrix * shift.vec
        lift = ng.GridFunction(ng.VectorH1(self.mesh, order=order))
        lift.components[2].vec.data = shift.vec
        return lift

    def _sampled(self, x, y, level):
        """The heights, the lift's gradients and the strains at points of the unlifted mesh."""
        points = self.mesh(*(np.ravel(each) for each in np.broadcast_arrays(x, y, level)))
        lift, moved = (ng.Grad(each)(points).reshape(-1, 3, 3) for each in (self.lift, self.u))
        gradient = moved @ np.linalg.inv(np.eye(3) + lift)
        return level + self.lift(points)[:, 2], lift, (gradient + gradient.mT) / 2

    def surface_k(self, x, y):
        """Von Mises K, from the strains within the surface."""
        _, lift, strain = self._sampled(x, y, -1e-9)
        tangents = np.linalg.qr((np.eye(3) + lift)[..., :2]).Q
        low, high = np.linalg.eigvalsh(tangents.mT @ strain @ tangents).T / (1 - POISSON**2)
        first, second = high + POISSON * low, low + POISSON * high
        return np.sqrt(first**2 - first * second + second**2).reshape(np.broadcast(x, y).shape)

    def principal_below(self, x, y, depths):
        """The greatest principal stress along the inward normal from the surface at (x, y)."""
        top, lift, _ = self._sampled(x, y, -1e-9)
        inward = np.r_[lift[0, 2, :2], -1]
        x, y, z = np.c_[[x, y, top[0]]] + np.outer(inward / np.linalg.norm(inward), depths)
        level = z - top
        for _ in range(NEWTON_STEPS):  # for the points of the unlifted mesh
            lifted, lift, strain = self._sampled(x, y, level)
            level = np.minimum(level - (lifted - z) / (1 + lift[:, 2, 2]), -1e-9)
        pressure = POISSON / (1 - 2 * POISSON) * np.trace(strain, axis1=1, axis2=2)
        return (np.linalg.eigvalsh(strain)[:, -1] + pressure) / (1 + POISSON)


def _hooke(strain):
    """With E = 1."""
    return (strain + POISSON / (1 - 2 * POISSON) * ng.Trace(strain) * ng.Id(3)) / (1 + POISSON)


if __name__ == "__main__":
    heights = np.load(sys.argv[1])
    with ng.TaskManager():
        peer = Peer(heights, float(sys.argv[2]) if sys.argv[2:] else 4.0)
    x, y = np.linspace(MARGIN * peer.sides, (1 - MARGIN) * peer.sides, 4 * len(heights)).T
    print(f"Kt {peer.surface_k(x, y[:, None]).max():.4f}")
