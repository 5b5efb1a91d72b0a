"""Sizes that no surface has are refused at once, wherever they come from."""

import numpy as np
import pytest

import fem
import pipeline

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

HEIGHTS = np.random.default_rng(0).normal(0, 0.05, (16, 40))
READING = [
    "solve --model 3d --spacing 1 --y-spacing {}",
    "solve --model 3d --spacing {}",
    "solve --spacing {} --short-cutoff none",
    "converge --spacing 1 --finest {}",
    "profile --areal --spacing 1 --long-cutoff {}",
    "profile --spacing 1 --short-cutoff {}",
]
GENERATING = [
    "--ra {}",
    "--ra 1 --length {}",
    "--ra 1 --spacing {}",
    "--ra 1 --rolloff {}",
    "--ra 1 --length 500 --scratches {} 20",
    "--feed 100 --nose-radius {}",
    "--amplitude {} --wavelength 100",
    "--areal --sa 1 --width {}",
    "--areal --sa 1 --shortest {}",
    "--areal --pit-depth {} --pit-radius 10",
]


@pytest.fixture
def array(tmp_path):
    np.save(tmp_path / "map.npy", HEIGHTS)
    return tmp_path / "map.npy"


@pytest.mark.parametrize("size", ["1e300", "1e-300"])
@pytest.mark.parametrize("command", READING + [f"generate {each}" for each in GENERATING])
def test_in_an_option(roughkt, array, command, size):
    name, *options = command.format(size).split()
    place = ["--out", array.with_name("new.csv")] if name == "generate" else [array, "--unit", "um"]
    outcome = roughkt(name, *place, *options)
    assert outcome.status == 2
    assert "from 1e-09 to 1e+12" in outcome.err


@pytest.mark.parametrize("scale", [1e300, 1e14, 1e-300])
@pytest.mark.parametrize("options", [[], ["--contour"], ["--areal"]])
def test_in_a_file(roughkt, tmp_path, scale, options):
    z = HEIGHTS if "--areal" in options else HEIGHTS[0]
    np.savez(tmp_path / "scan.npz", x=scale * np.arange(40), z=z)
    outcome = roughkt("profile", tmp_path / "scan.npz", "--unit", "um", *options)
    assert outcome.status == 2
    assert "which no surface has" in outcome.err


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("solve --spacing 1 --depth 1e300", "too great to mesh"),
        ("solve --spacing 1 --depth 1e10 --contour", "too great to mesh"),
        ("solve --spacing 1e-5", "mean slope"),
        ("estimate --spacing 1e-5", "mean slope"),
    ],
)
def test_in_proportion(roughkt, tmp_path, command, cause):
    name, _, spacing, *options = command.split()
    np.savetxt(tmp_path / "scan.txt", np.c_[float(spacing) * np.arange(40), HEIGHTS[0]])
    outcome = roughkt(
        name, tmp_path / "scan.txt", "--unit", "um", "--short-cutoff", "none", *options
    )
    assert outcome.status == 2
    assert cause in outcome.err


def test_a_trace_so_steep_that_the_series_turns_negative_is_out_of_range():
    z = fem.self_affine(1, seed=0, length_um=200).z_um
    x = np.linspace(0, np.abs(np.diff(z)).sum() / 30, z.size)
    assert not pipeline.estimate(fem.Profile(x, z)).in_range


def test_in_heights():
    with pytest.raises(fem.InputError, match="which no surface has"):
        fem.HeightMap(1e300 * HEIGHTS, 1, 1)
    with pytest.raises(fem.InputError, match="which no surface has"):
        fem.Profile(np.arange(40), 1e300 * HEIGHTS[0])


@pytest.mark.parametrize("command", ["solve", "converge", "estimate"])
def test_a_map_too_large_to_solve_is_refused_before_any_work(roughkt, array, monkeypatch, command):
    monkeypatch.setattr("fem.maps.height_map.MAX_PIXELS", HEIGHTS.size - 1)
    reading = array, "--unit", "um", "--spacing", 1
    assert roughkt("profile", *reading, "--areal").status == 0
    monkeypatch.delattr("fem.reading.maps.as_map")
    outcome = roughkt(command, *reading, "--model", "3d")
    assert outcome.status == 2
    assert "has 640 pixels" in outcome.err
