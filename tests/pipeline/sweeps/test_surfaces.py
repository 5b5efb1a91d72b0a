"""The ``surface`` column, and its agreement with the splits."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

import pipeline

HERE = Path(__file__).parent
RANDOM = {"kind": "self-affine", "ra_um": 1}
FILLET = {"kind": "fillet", "load": ["tension", "torsion"], "radius_ratio": 0.1}


@pytest.fixture
def rows_of(scripted, read_rows, tmp_path_factory):
    def sweep(*families, **keys):
        study = pipeline.make_study({"family": list(families), **keys}, folder=scripted.folder)
        out = tmp_path_factory.mktemp("out")
        return read_rows(pipeline.sweep(study, out, work="scripted_work:work", jobs=1).dataset)

    return sweep


def pattern(rows):
    """A letter for each row's surface. No surface may be in two splits."""
    surfaces = list(dict.fromkeys(row["surface"] for row in rows))
    assert len({(row["surface"], row["split"]) for row in rows}) == len(surfaces)
    return "".join(chr(ord("a") + surfaces.index(row["surface"])) for row in rows)


def test_the_variants_of_a_random_surface_share_its_id(rows_of):
    variants = RANDOM | {"depth_um": [100, 5000], "tol": [0.01, 0.001]}
    notch = {"kind": "groove", "outer_mm": 30, "radius_mm": [1, 2], "load": "tension"}
    rows = rows_of(variants, notch | {"surface": "self-affine", "ra_um": 1}, count=12)
    assert pattern(rows) == "aaaabbccccdd"
    assert [row["surface_kind"] for row in rows[3:5]] == ["", "self-affine"]

    rescaled = rows_of(RANDOM | {"ra_um": 3})
    other_kind = rows_of({"kind": "self-affine-map", "sa_um": 1})
    assert pattern([rows[0], *rescaled, *other_kind]) == "aab"


def test_the_lines_cut_offs_and_copies_of_a_file_are_one_surface(rows_of, scripted):
    for name, seed in {"a": 0, "copy": 0, "other": 1}.items():
        np.save(scripted.folder / f"{name}.npy", np.random.default_rng(seed).normal(size=(9, 99)))
    family = {"kind": "measured", "files": "*.npy", "rows": [0, 5], "short_cutoff_um": [8, 25]}
    assert pattern(rows_of(family, unit="um", spacing_um=1)) == "a" * 8 + "b" * 4


def test_like_shafts_are_one_surface_at_any_size_and_in_any_spelling(rows_of):
    rows = rows_of(
        FILLET | {"inner_mm": [20, 60], "diameter_ratio": 1.5},
        FILLET | {"step_ratio": [0.5, 0.1]},
        FILLET | {"outer_mm": 22},
        FILLET | {"outer_mm": 22, "kind": "groove"},
        {"kind": "sinusoid", "amplitude_um": [1, 2], "wavelength_um": 50, "phase": [0, 1]},
    )
    assert pattern(rows) == "aaaaaabbbbccddee"


def test_an_impossible_shaft_is_still_listed_as_a_failure(tmp_path):
    study = pipeline.make_study({"family": FILLET | {"outer_mm": 10}})
    failures = pipeline.sweep(study, tmp_path, jobs=1).failures
    assert [each["cause"] for each in failures] == ["bad input"] * 2


@pytest.mark.parametrize(
    ("kept", "surfaces", "changed"),
    [
        ("format-1", "abcde", set()),
        ("saved-by-0.2.0", "aabcc", {("5", "split")}),
    ],
)
def test_released_folders_gain_the_column(roughkt, read_rows, tmp_path, kept, surfaces, changed):
    folder = shutil.copytree(HERE / kept / "folder", tmp_path / "folder")
    command = "sweep", HERE / kept / "study.toml", "--out", folder, "--json"
    outcome = roughkt(*command)
    assert (outcome.status, outcome.json["solved"]) == (0, 0)
    assert ("1 earlier rows have moved to another split" in outcome.err) == bool(changed)
    assert not list(folder.glob("*backup*"))

    rows = read_rows(folder / "dataset.csv")
    assert pattern(rows) == surfaces
    assert changed == {
        (old["specimen"], name)
        for old, new in zip(read_rows(HERE / kept / "folder/dataset.csv"), rows, strict=True)
        for name in old
        if old[name] != new["surface_kind" if name == "surface" else name]
    }
    again = roughkt(*command).err
    assert "moved" not in again
    # Its torsion row keeps the k_bar of tension, so that warning must last.
    assert kept == "format-1" or "In 1 rows from an earlier version, k_bar" in again
    assert read_rows(folder / "dataset.csv") == rows


def test_a_kf_from_the_release_that_could_miss_it_is_told(tmp_path):
    shaft = {"kind": "groove", "inner_mm": 20, "outer_mm": 30, "radius_mm": 2, "load": "torsion"}
    path = {"kf_method": "line", "critical_distance_um": 50}
    study = pipeline.make_study({"family": [shaft], **path})
    pipeline.sweep(study, tmp_path, jobs=1)
    assert not pipeline.sweep(study, tmp_path, jobs=1).warnings
    with closing(sqlite3.connect(tmp_path / "sweep.sqlite")) as store, store:
        store.execute("UPDATE finished SET row = json_set(row, '$.roughkt_version', '0.2.0')")
    assert "could miss the notch" in " ".join(pipeline.sweep(study, tmp_path, jobs=1).warnings)
