"""Is the true error of a map's Kt, of its Kf and of its whole field within what is claimed?

    python benchmarks/map_accuracy.py [--count 48] [--first-seed 1000] [--jobs 1]

The truth has at least twice the wavenumbers of Kt's last grid and 1.4 times those of the field's,
in layers of order 7 that keep more modes and reach twice as deep, and is iterated to 2e-5.
The rows go to results/map-accuracy.csv.
"""

import argparse
from dataclasses import replace
from pathlib import Path
from unittest import mock

import numpy as np
from joblib import Parallel, delayed

import fem
from fem.elements.paths import critical_path
from fem.halfspace import layers
from fem.halfspace.body import FIELD_TOL
from fem.halfspace.equilibrium import equilibrium
from fem.halfspace.interior import stress_along_normals
from fem.halfspace.peaks import local_maxima
from fem.halfspace.stress import largest_principal, sampling, surface_stress, von_mises
from pipeline.tables import write_table

FAMILIES = ("gaussian", "valleys", "peaks", "lay", "jagged", "steep", "pitted", "measured")


def varied_case(seed):
    """A family's name, a map of it, and the keywords for ``fem.solve``."""
    random = np.random.default_rng(seed)
    family, between = FAMILIES[seed % len(FAMILIES)], random.uniform
    grid = {"seed": seed, "length_um": between(60, 90), "width_um": between(40, 70)}
    waves = grid | {"hurst": between(0.5, 1), "shortest_um": between(10, 16), "spacing_um": 1}
    slope = between(0.15, 0.8)
    match family:
        case "valleys":
            waves["skew"] = between(-0.8, -0.3)
        case "peaks":
            waves["skew"] = between(0.3, 0.8)
        case "lay":
            waves |= {"anisotropy": between(1.5, 4), "lay_deg": between(0, 180)}
        case "jagged":
            waves |= {"hurst": between(0, 0.3), "shortest_um": between(6, 9)}
        case "steep":
            slope = between(0.9, 1.4)
    surface = fem.self_affine_map(1, **waves)
    if family == "pitted":
        surface = fem.pitted_map(1, between(5, 10), noise_sa_um=0.03, spacing_um=1, **grid)
    if family == "measured":
        noisy = surface.z_um + 0.3 * random.standard_normal(surface.z_um.shape)
        surface = fem.HeightMap(noisy, 1, 1).conditioned(short_cutoff_um=between(5, 8))
    dy_um = between(0.75, 1.3)
    steepest = np.hypot(*np.gradient(surface.z_um, dy_um, 1)).max()
    surface = fem.HeightMap(surface.z_um * slope / steepest, 1, dy_um)
    loads = {}, {"angle_deg": between(0, 180)}, {"stress": (1, *between(-1, 1, 2))}
    tol = 1e-3 if random.random() < 0.25 else 5e-3
    return family, surface, loads[seed % 3] | {"tol": tol, "margin": (0.02, 0.1)[seed // 8 % 2]}


def much_finer(result, ratio, path):
    """Kt, principal Kt, Kf, and K at the pixels."""
    body, start = result.body, result.displacement
    resolution = start.resolution.scaled(ratio)._replace(order=7)
    with mock.patch.multiple(layers, DECAY=14, DEPTH_PER_LENGTH=4):
        solved = equilibrium(body.surface, resolution, start.poisson, body.loads, 2e-5, start, len)
    shape = sampling(solved.flattening.space.shape)
    stress = sum(surface_stress(solved, load, shape) for load in body.loads)
    principal = local_maxima(body.principal(stress), body.margin)[1][0]
    places, peaks = local_maxima(largest_principal(stress), body.margin)
    below = np.abs(np.linalg.eigvalsh(stress_along_normals(solved, places, path.depths))).max(-1)
    kf = np.minimum(below @ path.weights, peaks).max() / largest_principal(np.sum(body.loads, 0))
    kt = local_maxima(von_mises(stress), body.margin)[1][0]
    k = replace(result, surface_stress=stress).surface_field().k
    return float(kt), float(principal), float(kf), k


def compare(seed):
    family, surface, keywords = varied_case(seed)
    random = np.random.default_rng([seed, 1])
    method, distance_um = random.choice(["point", "line"]).item(), 10 ** random.uniform(0, 1.2)
    factor = fem.notch_factor(surface, method=method, critical_distance_um=distance_um, **keywords)
    found, whole = factor.solution, fem.solve(surface, whole_surface=True, **keywords)
    own, fields = (max(each.displacement.resolution.cutoffs) for each in (found, whole))
    path = critical_path(method, distance_um, 0.5)
    kt, principal, kf, k = much_finer(whole, max(2 * own / fields, 1.4), path)
    y, x = (np.abs(np.linspace(-0.5, 0.5, n)) <= 0.5 - keywords["margin"] for n in k.shape)
    return {
        "seed": seed,
        "family": family,
        "ssk": fem.areal_roughness(surface).ssk,
        "tol": found.tol,
        "kt": found.kt,
        "kt_fine": kt,
        "kt_principal": found.kt_principal,
        "kt_principal_fine": principal,
        "error_estimate": found.error_estimate,
        "method": method,
        "critical_distance_um": distance_um,
        "kf": factor.kf,
        "kf_fine": kf,
        "kf_error_estimate": factor.error_estimate,
        "field_error": float(np.abs(whole.surface_field().k - k)[np.ix_(y, x)].max() / kt),
    }


def summarise(rows):
    table = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    kt, ssk, field = table["kt"], table["ssk"], table["field_error"]
    print(f"{kt.size} maps, Kt from {kt.min():.2f} to {kt.max():.2f}, ", end="")
    print(f"Ssk from {ssk.min():.2f} to {ssk.max():.2f}")
    for name in ("kt", "kt_principal", "kf"):
        error = np.abs(table[name] / table[f"{name}_fine"] - 1)
        estimate = table["kf_error_estimate" if name == "kf" else "error_estimate"]
        print(
            f"{name}: {(estimate <= table['tol']).sum()} converged, {(error <= estimate).sum()} "
            f"within the estimate, median {np.median(error):.3%}, worst {error.max():.3%}, "
            f"at most {(error / estimate).max():.2f} of the estimate"
        )
    print(f"field: {(field <= FIELD_TOL).sum()} within {FIELD_TOL:.1%}, worst {field.max():.3%}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=48)
    # Seeds below 1000 were used to size the error estimate, so they would flatter it.
    parser.add_argument("--first-seed", type=int, default=1000)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--out", type=Path, default=Path("results/map-accuracy.csv"))
    arguments = parser.parse_args()
    seeds, rows = range(arguments.first_seed, arguments.first_seed + arguments.count), []
    for row in Parallel(arguments.jobs, return_as="generator")(map(delayed(compare), seeds)):
        rows.append(row)
        write_table(arguments.out, rows)
    summarise(rows)
