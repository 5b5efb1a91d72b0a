"""Do Kt and Kf lie within their stated errors, on surfaces that are built to defeat them?

    python benchmarks/hard_case_accuracy.py [KIND …] [--count N] [--first-seed 6000] [--jobs 2]

Each case of hard_cases.py is solved as a user would, and again with the whole surface resolved at
a tolerance ten times tighter, which stands for the truth. The rows go to results/hard-cases.csv.
"""

import argparse
from pathlib import Path

import numpy as np
from hard_cases import KINDS, hard_case
from joblib import Parallel, delayed

import fem
from fem.halfspace.body import TIGHTEST_TOL
from pipeline.tables import write_table

COUNTS = {"profile": 220, "contour": 120, "notch": 120, "map": 60}


def compare(kind, seed):
    family, shape, settings = hard_case(kind, seed)
    found = fem.notch_factor(shape, **settings)
    tight = max(settings["tol"] / 10, TIGHTEST_TOL if kind == "map" else 0)
    truth = fem.notch_factor(shape, **settings | {"tol": tight, "whole_surface": True})
    return {
        "kind": kind,
        "seed": seed,
        "family": family,
        **{key: settings[key] for key in ("method", "critical_distance_um", "tol")},
        "converged": found.converged,
        "kt": found.kt,
        "kt_error_estimate": found.solution.error_estimate,
        "kt_tight": truth.kt,
        "kt_tight_error_estimate": truth.solution.error_estimate,
        "kf": found.kf,
        "kf_error_estimate": found.error_estimate,
        "kf_tight": truth.kf,
        "kf_tight_error_estimate": truth.error_estimate,
    }


def summarise(label, rows):
    print(f"{label}: {len(rows)} cases, of which {sum(row['converged'] for row in rows)} converged")
    for symbol in ("kt", "kf"):
        value, estimate, truth = (
            np.array([row[symbol + suffix] for row in rows])
            for suffix in ("", "_error_estimate", "_tight")
        )
        ratio = np.abs(truth / value - 1) / estimate
        print(
            f"  {symbol} from {value.min():.2f} to {value.max():.2f}: {(ratio <= 1).sum()} within "
            f"the stated error, and the worst at {ratio.max():.2f} times it"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", metavar="KIND", help=", ".join(KINDS))
    parser.add_argument("--count", type=int, help=f"of each kind. The default is {COUNTS}")
    # Seeds below 6000 were used to size the error estimate, so they would flatter it.
    parser.add_argument("--first-seed", type=int, default=6000)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--out", type=Path, default=Path("results/hard-cases.csv"))
    arguments = parser.parse_args()
    kinds, rows = arguments.kinds or KINDS, []
    cases = (
        delayed(compare)(kind, arguments.first_seed + index)
        for kind in kinds
        for index in range(arguments.count or COUNTS[kind])
    )
    for row in Parallel(arguments.jobs, return_as="generator")(cases):
        rows.append(row)
        write_table(arguments.out, rows)
    for kind in kinds:
        summarise(kind, [row for row in rows if row["kind"] == kind])
    summarise("all", rows)
