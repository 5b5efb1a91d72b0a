"""That a row's features are of its own load and body, and that its warnings reach the console."""

import h5py
import numpy as np
import pytest

import fem
import pipeline
from pipeline.sweeps.row_warnings import distinct_warnings
from pipeline.sweeps.solving import solve_specimen
from pipeline.sweeps.specimens import specimens

FAMILY = {"kind": "self-affine", "ra_um": 0.7, "longest_um": 100, "length_um": 200}


@pytest.mark.parametrize(
    ("keys", "feature"),
    [
        ({"load": "torsion"}, "k_bar"),
        ({"load": "bending", "depth_um": 22}, "k_bar"),
        ({"poisson": 0.0}, "k_bar"),
        ({"load": "bending", "depth_um": 50, "model": "plane-stress"}, "k_plate"),
    ],
)
def test_the_features_foretell_the_rows_own_kt(keys, feature):
    specimen = next(specimens(pipeline.make_study({"family": FAMILY | keys})))
    row, of_default_body = (
        solve_specimen(specimen, None),
        fem.perturbation_features(specimen.shape()),
    )
    assert of_default_body[feature] != pytest.approx(row["kt"], rel=0.015)
    assert row[feature] == pytest.approx(row["kt"], rel=0.005)
    assert row["k_x_um"] == pytest.approx(row["x_um"], abs=1)
    for name in ("k_plate", "k1_max", "k2_max"):
        assert (name in row) == (keys.get("load") != "torsion")


def test_warnings_that_differ_only_in_their_numbers_are_told_once():
    cells = [(f"file {n}", f"It has {n}.5 % of gaps.") for n in range(5)]
    assert distinct_warnings([("a", "It is steep."), ("b", ""), *cells]) == [
        "5 times (file 0; file 1; file 2; and 2 more): It has 0.5 % of gaps. "
        "(The figures are those of the first.)",
        "a: It is steep.",
    ]


def test_the_axis_is_a_flag_and_a_key_and_doubt_about_it_is_printed(roughkt, read_rows, tmp_path):
    z = np.tile(0.5 * np.cos(np.pi * np.arange(161) / 20)[:, None], 41)  # waves down the columns
    np.save(tmp_path / "a.npy", z)
    with h5py.File(tmp_path / "b.h5", "w") as file:
        file["z"] = z
    keys = "--unit", "um", "--spacing", 1, "--short-cutoff", "none", "--jobs", 1
    command = "sweep", tmp_path / "a.npy", tmp_path / "b.h5", *keys, "--out"

    def kts(out):
        return [float(row["kt"]) for row in read_rows(tmp_path / out / "dataset.csv")]

    doubt = "warning: 2 times (a.npy; b.h5): It does not say which way x runs"
    assert roughkt(*command, tmp_path / "x").err.count(doubt) == 1
    assert kts("x") == pytest.approx([1, 1], abs=1e-3)

    assert "which way" not in roughkt(*command, tmp_path / "y", "--along", "y").err
    rise = 2 * 0.5 * 2 * np.pi / 40  # of the axial stress, to first order
    mises = np.sqrt((1 + rise) ** 2 - (1 + rise) * 0.33 * rise + (0.33 * rise) ** 2)
    assert kts("y") == pytest.approx([mises, mises], abs=3e-3)
    assert pipeline.remake_profile(tmp_path / "y", 2).points == 161
    assert 'along of family 1 was "y" and is now not set' in roughkt(*command, tmp_path / "y").err
