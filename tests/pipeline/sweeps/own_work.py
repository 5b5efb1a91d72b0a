"""A user's work for a sweep. A family's label says which surface it solves, and what it stores."""

from dataclasses import replace

import fem
from pipeline.sweeps.solving import solve_specimen


def work(specimen, measured):
    surface, stored = specimen.family.split(", ")
    if surface == "another":
        specimen = replace(specimen, seed=specimen.seed + 1)
    if stored == "all":
        return solve_specimen(specimen, measured)
    return {stored: fem.solve(specimen.shape(), **specimen.settings()).kt}
