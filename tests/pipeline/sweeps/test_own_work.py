"""Remaking and verifying the rows that a user's own function made."""

import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import fem
import pipeline

LABELS = ["same, all", "same, kt", "another, all", "another, kt", "same, answer"]
STUDY = {
    **{"ra_um": 1, "length_um": 100, "longest_um": 100},
    "family": [{"kind": "self-affine", "label": label} for label in LABELS],
}


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    folder = tmp_path_factory.mktemp("swept")
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(Path(__file__).parent)
        patch.setenv("PYTHONPATH", str(Path(__file__).parent), prepend=os.pathsep)
        pipeline.sweep(pipeline.make_study(STUDY), folder, jobs=1, work="own_work:work")
    return folder


@pytest.fixture
def folder(swept, tmp_path):
    return shutil.copytree(swept, tmp_path / "out")


@pytest.mark.parametrize("is_named", [True, False])
def test_only_the_surface_that_was_solved_is_remade(roughkt, read_rows, folder, is_named):
    if not is_named:  # as in the stores of versions to 0.2
        with closing(sqlite3.connect(folder / "sweep.sqlite")) as database:
            database.executescript("UPDATE study SET identity = json_remove(identity, '$.work')")
    outcome = roughkt("sweep", "--out", folder, "--remake", "all", "--json")
    remade = outcome.json["specimens"]
    assert outcome.status == 1
    assert ["cannot be remade" in each.get("message", "") for each in remade] == [0, 0, 1, 1, 1]
    assert ["only its Kt shows" in str(each["warnings"]) for each in remade[:2]] == [False, True]
    assert {path.stem for path in (folder / "remade").iterdir()} == {"specimen-1", "specimen-2"}

    written = fem.roughness(fem.read_profile(remade[0]["profile"]))
    assert written.ry_um == pytest.approx(float(read_rows(folder / "dataset.csv")[0]["ry_um"]))
    for remake in (pipeline.remake_profile, pipeline.remake_solution):
        with pytest.raises(pipeline.InputError, match="its row has kt = "):
            remake(folder, 4)


def test_going_on_with_other_work_draws_a_warning(folder):
    result = pipeline.sweep(pipeline.make_study(STUDY), folder, jobs=1)
    assert "own_work:work made rows here" in result.warnings[0]
