"""No option is accepted and then ignored, whether it is repeated or has nothing to do."""

import argparse

import numpy as np
import pytest

import fem
from pipeline.cli import build_parser


def commands(parser):
    yield parser
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from commands(command)


def two_values(action):
    if action.choices:
        return [[str(choice)] for choice in action.choices][:2]
    count = action.nargs if isinstance(action.nargs, int) else 1
    return [[f"a={text}" if action.dest == "where" else text] * count for text in ("30", "40")]


def test_no_option_of_any_command_loses_a_value_in_silence(capsys):
    checked = 0
    for command in commands(build_parser()):
        for action in command._actions:
            action.required = False
        for group in command._mutually_exclusive_groups:
            group.required = False
        for action in command._actions:
            if not action.option_strings or action.nargs == 0:
                continue
            first, last = ([action.option_strings[0], *value] for value in two_values(action))
            alone = [getattr(command.parse_args(words), action.dest) for words in (first, last)]
            try:
                both = getattr(command.parse_args(first + last), action.dest)
            except SystemExit:
                assert (action.dest, "given twice" in capsys.readouterr().err) == ("load", True)
            else:
                if "given twice" in capsys.readouterr().err:
                    assert both == alone[1]
                else:
                    assert both == (
                        {"a": ["30", "40"]} if "--where" in first else alone[0] + alone[1]
                    )
            checked += 1
    assert checked > 400


def test_two_loads_are_refused_and_one_load_twice_is_not(roughkt):
    shaft = "shaft", "groove", "-D", 30, "-d", 20, "-r", 2, "--fast", "--load", "bending"
    outcome = roughkt(*shaft, "--load", "torsion")
    assert (outcome.status, outcome.out) == (2, "")
    assert "--load: given twice, as bending and as torsion" in outcome.err
    assert roughkt(*shaft, "--load=bending").out == roughkt(*shaft).out


@pytest.mark.parametrize(
    ("options", "warning"),
    [
        ("--ra 1 --length 400 --longest 800", "--longest has no effect"),
        ("--areal --sa 1 --longest 800", "--longest has no effect"),
        ("--amplitude 1 --wavelength 50 --length 200 --seed 0", "ignores --seed"),
    ],
)
def test_generate_tells_of_an_option_without_effect(roughkt, tmp_path, options, warning):
    outcome = roughkt("generate", *options.split(), "--out", tmp_path / "a.csv", "--json")
    assert (outcome.status, outcome.err.count(warning)) == (0, 1)
    assert warning in outcome.json["warnings"][0]


def test_the_angle_turns_towards_rising_row_numbers_as_the_help_says(roughkt):
    assert "y grows with the array's row number" in " ".join(roughkt("solve", "-h").out.split())
    rows, columns = np.mgrid[:33, :33]
    grooves = fem.HeightMap(0.1 * np.cos(np.pi * (rows + columns) / 8), 1, 1, is_conditioned=True)
    loads = {"angle_deg": 45}, {"stress": (1, 1, 1)}, {"angle_deg": -45}
    across, sheared, along = (fem.solve(grooves, margin=0.3, **load).kt for load in loads)
    assert across == pytest.approx(sheared)
    assert across > 1.08 > 1.02 > along
