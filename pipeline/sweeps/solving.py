"""The work of a sweep: one specimen in, one row out.

Only workers import this module. They do so before they report ready, so a machine where gmsh
cannot load stops the sweep once, and imports are not charged to a specimen's time limit.
"""

from importlib import import_module
from importlib.metadata import version
from typing import Any

import fem
from fem.elements.gmsh_session import gmsh_version
from fem.writing import legible
from pipeline.errors import WorkError
from pipeline.sweeps.fields import pack
from pipeline.sweeps.row_warnings import SEPARATOR, without_numbers
from pipeline.sweeps.specimens import Specimen

VERSIONS = {"roughkt_version": version("roughkt"), "gmsh_version": gmsh_version()}
import_module("scipy.interpolate")

KT_COLUMNS = ("kt", "kt_principal", "error_estimate", "converged", "dofs")


def solve_specimen(specimen: Specimen, measured: Any, field: bool = False) -> dict[str, Any]:
    """The results of a converged solution. One that did not converge raises WorkError."""
    shape, recipe = specimen.shape(measured), specimen.recipe
    notch = _notch_factor(shape, specimen)
    result = notch.solution if notch else fem.solve(shape, **specimen.settings())
    _require_converged("Kt", result.kt, result, result.tol)
    row = recipe.describe(result.shape) | {name: getattr(result, name) for name in KT_COLUMNS}
    row |= _along_surface(result.place)
    if specimen.source:
        row |= {"short_cutoff_um": shape.short_cutoff_um, "length_um": shape.length_um}
        row["notes"] = " | ".join(shape.notes)
    if notch:
        _require_converged("Kf", notch.kf, notch, result.tol)
        row |= {"kf": notch.kf, "kf_error_estimate": notch.error_estimate}
        row |= {f"kf_{name}": value for name, value in _along_surface(notch.place).items()}
    row |= recipe.features(result) | VERSIONS
    row["warnings"] = SEPARATOR.join(dict.fromkeys((notch or result).summary()["warnings"]))
    if field:
        # A solve of its own, so that the row is the same with fields and without.
        whole = result if specimen.values["whole_surface"] else result.again(whole_surface=True)
        _require_converged("K over the whole surface", whole.kt, whole, whole.tol)
        told = set(map(without_numbers, result.warnings))
        own = (each for each in whole.warnings if without_numbers(each) not in told)
        row["field"] = pack(whole.surface_field(), legible(SEPARATOR.join(own)))
    return {name: value.item() if hasattr(value, "item") else value for name, value in row.items()}


def _notch_factor(shape: Any, specimen: Specimen) -> "fem.NotchFactor | None":
    if "kf_method" not in specimen.values:
        return None
    method, distance = specimen.values["kf_method"], specimen.values["critical_distance_um"]
    return fem.notch_factor(
        shape, method=method, critical_distance_um=distance, **specimen.settings()
    )


def _along_surface(place: dict[str, Any]) -> dict[str, float]:
    return {name: place[name] for name in ("x_um", "y_um") if name in place}


def _require_converged(name: str, value: float, result: Any, tol: float) -> None:
    if not result.converged:
        raise WorkError(
            f"{name} did not converge: it reached {value:.4f} with an error estimate of "
            f"{result.error_estimate:.2g}, against a tolerance of {tol:g}. "
            + " ".join(result.warnings)
        )
