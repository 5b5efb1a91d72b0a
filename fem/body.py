"""A body: a shape, with its theory and its load. It is all that a new shape has to supply."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from fem.errors import InputError
from fem.material import ALUMINIUM, Material

if TYPE_CHECKING:
    from fem.convergence.richardson import Limit
    from fem.elements.paths import CriticalPath
    from fem.result import Peak, Result

# The body of each class of shape. It is imported on first use.
BODIES = {
    "Profile": "fem.rough.profile_body:ProfileBody",
    "Contour": "fem.rough.contour_body:ContourBody",
    "RoughShaft": "fem.rough_notch.body:RoughNotchBody",
    "Shaft": "fem.shafts.body:ShaftBody",
    "HeightMap": "fem.halfspace.body:MapBody",
}


class MeshSeries(NamedTuple):
    """Ever finer meshes of one pattern. ``solve(level)`` gives Kt and the number of unknowns.

    ``shape_error`` is the relative error of the geometry, which all the meshes share.
    """

    sizes_um: Sequence[float]
    solve: Callable[[int], tuple[float, int]]
    shape_error: float = 0.0
    most_dofs: int = 1_200_000  # which a direct solver holds in about 4 GB


@dataclass(frozen=True, eq=False, kw_only=True)
class Body(ABC):
    """The fields of a subclass, apart from ``shape``, are the settings that ``fem.solve`` takes."""

    shape: Any
    material: Material = ALUMINIUM

    default_tol: ClassVar[float] = 1e-3

    @property
    def settings(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _setting_names(type(self))}

    @property
    @abstractmethod
    def finest_um(self) -> float:
        """The shortest length over which the stress under the surface can vary."""

    @property
    @abstractmethod
    def thickness_um(self) -> float:
        """The least material under the surface, which a critical distance must not cross."""

    @abstractmethod
    def solve(self, tol: float) -> Result:
        """Mesh, solve and refine, until the greatest surface stress is known to ``tol``."""

    @abstractmethod
    def below_surface(self, result: Any, path: CriticalPath) -> Peak:
        """The greatest effective stress on ``path``, to the tolerance of ``solve``'s result."""

    @abstractmethod
    def mesh_series(
        self, result: Any, order: int | None, levels: int, finest_um: float | None
    ) -> MeshSeries:
        """Meshes round the result's hot spot. No ``order`` means linear quadrilaterals."""

    def most_kf(self, result: Any) -> float:
        """What Kf rises to as the critical distance shrinks, if ``solve``'s result shows that."""
        return result.kt_principal

    def singularity(self, result: Any) -> Limit | None:
        """The verdict on a hot spot that has no finite Kt, though its meshes converge."""
        return None


def body_of(shape: Any, settings: dict[str, Any]) -> Body:
    """The body that ``fem.solve(shape, **settings)`` solves."""
    settings = dict(settings)
    shape = settings.pop("profile", shape)  # the first argument's name in version 0.1
    name = next((kind.__name__ for kind in type(shape).__mro__ if kind.__name__ in BODIES), None)
    if name is None:
        raise InputError(
            f"A {type(shape).__name__} cannot be solved. Give a {' or '.join(BODIES)}."
        )
    body = resolve_name(BODIES[name])
    if unknown := sorted(settings.keys() - _setting_names(body)):
        raise InputError(
            f"A {name} takes no {' or '.join(unknown)}. "
            f"Its settings are {', '.join(_setting_names(body))}."
        )
    return body(shape=shape, **settings)


def _setting_names(body: type[Body]) -> list[str]:
    return [field.name for field in fields(body) if field.name != "shape"]
