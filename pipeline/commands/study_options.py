"""From a command's files and options to a study."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

import pipeline
from pipeline.commands.solve_options import SETTINGS
from pipeline.errors import InputError

# Each option that replaces a key of the study, and that key.
STUDY_KEYS = SETTINGS | {
    "timeout": "timeout_s",
    "attempts": "attempts",
    "poisson": "poisson",
    "young": "young_mpa",
    "kf": "kf_method",
    "critical_distance": "critical_distance_um",
    "unit": "unit",
    "x_unit": "x_unit",
    "z_unit": "z_unit",
    "spacing": "spacing_um",
    "y_spacing": "y_spacing_um",
    "along": "along",
    "row": "rows",
    "rows": "rows",
    "contour": "contour",
    "level": "level",
    "short_cutoff": "short_cutoff_um",
    "long_cutoff": "long_cutoff_um",
    "remove_spikes": "remove_spikes",
}
NONE_IS_A_VALUE = ("short_cutoff", "long_cutoff")


def given_keys(arguments: argparse.Namespace) -> dict[str, Any]:
    options = {option: getattr(arguments, option, "auto") for option in STUDY_KEYS}
    return {
        STUDY_KEYS[option]: value
        for option, value in options.items()
        if value != "auto"
        and value is not False
        and (value is not None or option in NONE_IS_A_VALUE)
    }


def study_from(inputs: list[str], arguments: argparse.Namespace) -> pipeline.Study:
    given = given_keys(arguments)
    if not inputs:
        return pipeline.default_study(**given)
    if not any(".toml" in Path(name.lower()).suffixes for name in inputs):
        return pipeline.make_study({"family": {"kind": "measured", "files": inputs}, **given})
    if len(inputs) > 1:
        raise InputError("Give one study, or measured files. A study can list files of its own.")
    return pipeline.read_study(inputs[0], **given)
