"""fields.h5: its layout, its order, and its values against closed forms."""

import re
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

import pipeline

xr = pytest.importorskip("xarray")

KEPT = Path(__file__).parent / "format-1"
ALLOWED = 0.003  # of Kt, at every point away from the margins


def cycloid(x_um, steepness, wavelength_um=100):
    """z and the exact K of x = u + A sin ku, z = A cos ku, where ``steepness`` is kA."""
    phase = np.linspace(0, 2 * np.pi, 20_001)
    along = phase + steepness * np.sin(phase)
    cosine = np.cos(np.interp(2 * np.pi * x_um / wavelength_um % (2 * np.pi), along, phase))
    k = (1 - steepness**2) / (1 + 2 * steepness * cosine + steepness**2)
    return steepness * wavelength_um / (2 * np.pi) * cosine, k


def test_xarray_opens_the_fields_in_the_order_of_the_rows(scripted, read_rows):
    from scripted_work import heights

    result = scripted.sweep(["slow", "sound", "is refused"], count=9, jobs=2, fields=True)
    rows, fields = read_rows(result.dataset), xr.load_dataset(result.fields)

    assert fields.k.dims == fields.z_um.dims == fields.k_principal.dims == ("specimen", "x_um")
    assert list(fields.specimen) == [int(row["specimen"]) for row in rows] == [1, 2, 4, 5, 7, 8]
    assert list(fields.split) == [row["split"] for row in rows]
    assert (fields.x_um.units, fields.z_um.units, fields.k.units) == ("um", "um", "1")
    assert fields.x_um.values == pytest.approx(0.1 * np.arange(500))
    z = np.array([heights(int(row["seed"])) for row in rows])
    for name, values in {"z_um": z, "k": 1 - z, "k_principal": 2 - z}.items():
        np.testing.assert_array_equal(fields[name], values.astype("f4"), strict=True)
    with h5py.File(result.fields) as file:
        assert file["k"].compression == "gzip"


def test_each_grid_has_a_group_and_each_field_its_warnings(scripted):
    result = scripted.sweep(["sound", "is short"], count=5, fields=True)
    assert "2 fields have a warning" in result.warnings[0]
    assert result.warnings[1].endswith("the field of specimen 4): Only 20 µm.")
    with xr.open_datatree(result.fields) as tree:
        assert list(tree["grid_2"].warnings) == ["Only 20 µm."] * 2
        found = {name: (list(grid.specimen), grid.x_um.size) for name, grid in tree.items()}
    assert found == {"grid_1": ([1, 3, 5], 500), "grid_2": ([2, 4], 200)}


def test_fields_added_later_are_the_same_and_go_on_being_added(scripted, read_fields, tmp_path):
    rows = scripted.sweep(["sound"], count=4).dataset.read_bytes()
    later = scripted.sweep(["sound"], count=2, fields=True)
    assert (later.solved, later.dataset.read_bytes()) == (0, rows)

    more = scripted.sweep(["sound"], count=6)
    assert scripted.begun() == [1, 1, 2, 2, 3, 3, 4, 4, 5, 6]
    at_once = scripted.sweep(["sound"], count=6, fields=True, out=tmp_path / "at once")
    assert read_fields(more.fields) == read_fields(at_once.fields)


def test_a_folder_of_format_1_gains_fields_and_keeps_its_rows(roughkt, read_rows, tmp_path):
    folder = shutil.copytree(KEPT / "folder", tmp_path / "folder")
    options = "--out", folder, "--count", 6, "--jobs", 1, "--fields", "--json"
    outcome = roughkt("sweep", KEPT / "study.toml", *options)
    assert (outcome.status, outcome.json["rows"], outcome.json["solved"]) == (0, 6, 1)
    assert "1 of 6 rows have no field" in outcome.err  # the smooth groove
    assert not list(folder.glob("*backup*"))

    rows = read_rows(folder / "dataset.csv")
    for old, new in zip(read_rows(KEPT / "folder" / "dataset.csv"), rows, strict=False):
        assert old.items() <= new.items()
    assert all(row["split"] for row in rows)
    with xr.open_datatree(folder / "fields.h5") as tree:
        greatest = [grid.k.sel(x_um=slice(20, 980)).max("x_um") for grid in tree.values()]
        peaks = {int(k.specimen): float(k) for grid in greatest for k in grid}
    kts = {number: float(rows[number - 1]["kt"]) for number in (1, 2, 3, 4, 6)}
    assert peaks == pytest.approx(kts, rel=0.01)  # a peak may fall between two points


def test_a_profile_and_a_map_store_the_exact_field_of_a_cycloid(read_rows, tmp_path):
    x_um = np.linspace(0, 400, 321)
    z_um, exact = cycloid(x_um, 0.25)
    np.save(tmp_path / "trace.npy", z_um)
    np.save(tmp_path / "map.npy", np.tile(z_um, (12, 1)))
    families = [
        {"kind": "measured", "files": "trace.npy", "model": "plane-stress"},
        {"kind": "measured", "files": "map.npy", "model": "3d"},
    ]
    keys = {"unit": "um", "spacing_um": 1.25, "level": "none", "short_cutoff_um": "none"}
    study = pipeline.make_study({"family": families, **keys}, folder=tmp_path)
    result = pipeline.sweep(study, tmp_path / "out", jobs=1, fields=True)

    line, area = (xr.load_dataset(result.fields, group=f"grid_{number}") for number in (1, 2))
    assert area.k.dims == ("specimen", "y_um", "x_um")
    # Straight grooves keep the remote strain along them, and so carry ν (K − 1) that way.
    across = 0.33 * (exact - 1)
    mises = np.sqrt(exact**2 - exact * across + across**2)
    for stored, k in [(line, exact), (area, mises)]:
        assert stored.x_um.values == pytest.approx(x_um)
        assert np.ptp((stored.z_um - z_um).values) < 1e-5
        for name, right in {"k": k, "k_principal": exact}.items():
            assert np.abs(stored[name] - right)[..., 7:-7].max() < ALLOWED * exact.max()


def test_smooth_shafts_have_no_fields(roughkt, root, tmp_path):
    outcome = roughkt(
        "sweep", root / "pipeline/studies/grooves.toml", "--out", tmp_path, "--fields"
    )
    assert outcome.status == 2
    assert "Leave out --fields" in outcome.err


def test_the_worked_example_beats_first_order_theory(root, roughkt, tmp_path, monkeypatch):
    manual = (root / "docs/datasets.md").read_text(encoding="utf-8").partition("## A worked")[2]
    command, script = re.findall(r"```\w+\n(.*?)```", manual, re.DOTALL)[:2]
    monkeypatch.chdir(tmp_path)
    words = command.replace("pipeline/", f"{root}/pipeline/").split()[1:]
    assert roughkt(*words, "--count", 5, "--jobs", 1).status == 0

    exec(script, names := {})
    errors = names["errors"]
    assert errors["model"] < errors["first-order theory"] / 2 < 0.05
