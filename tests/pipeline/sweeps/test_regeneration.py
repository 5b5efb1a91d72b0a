"""Solving a stored sweep again: --verify, --remake, and fields that come later."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import h5py
import pytest

import pipeline
from pipeline.sweeps.edits import edits
from pipeline.sweeps.folder import read_store

KEPT = Path(__file__).parent / "format-1"
WAVES = {"kind": "sinusoid", "amplitude_um": [1, 2, 3], "wavelength_um": 100, "length_um": 200}


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    folder = tmp_path_factory.mktemp("swept")
    pipeline.sweep(pipeline.make_study({"family": WAVES}), folder, jobs=1, fields=True)
    return folder


@pytest.fixture
def folder(swept, tmp_path):
    return shutil.copytree(swept, tmp_path / "out")


def tamper(folder, script):
    with closing(sqlite3.connect(folder / "sweep.sqlite")) as database:
        database.executescript(script)


RAISE_KT = "UPDATE finished SET row = json_set(row, '$.kt', 1.01 * json_extract(row, '$.kt'))"


def test_the_first_release_agrees_with_today_and_its_folder_is_untouched(roughkt, tmp_path):
    folder = shutil.copytree(KEPT / "folder", tmp_path / "folder")
    outcome = roughkt("sweep", "--out", folder, "--verify", "--jobs", 1, "--json")
    assert (outcome.status, len(outcome.json["specimens"])) == (0, 5)
    assert outcome.json["greatest_difference"] < 2e-3
    for path in folder.iterdir():
        assert path.read_bytes() == (KEPT / "folder" / path.name).read_bytes()


def test_a_changed_value_field_or_table_is_found(roughkt, folder):
    tamper(folder, f"{RAISE_KT} WHERE specimen = 1")
    tamper(folder, "UPDATE fields SET k = (SELECT k FROM fields LIMIT 1) WHERE specimen = 2")
    (folder / "dataset.csv").write_text("edited")

    checked = pipeline.verify_sweep(folder, jobs=1)
    first, second, third = checked.specimens
    assert (checked.agrees, [each["agrees"] for each in checked.specimens]) == (False, [0, 0, 1])
    assert first["differences"]["kt"] == pytest.approx(0.01 / 1.01)
    assert second["differences"]["field"] == pytest.approx(0.1, abs=0.01)  # 2 k ΔA over Kt
    assert max(third["differences"].values()) == 0
    assert "1 of 3 agree" in str(checked)
    assert "dataset.csv has been changed" in checked.warnings[0]


def with_lines(change):
    def edit(path):
        path.write_text("\n".join(change(path.read_text("utf-8").splitlines())), "utf-8")

    return edit


def change_a_field(path):
    with h5py.File(path, "r+") as file:
        file["k"][0, 5] = 9


@pytest.mark.parametrize(
    ("name", "edit", "message"),
    [
        ("dataset.csv", with_lines(lambda lines: lines[:-1]), "ends before specimen 3"),
        ("dataset.csv", with_lines(lambda lines: [*lines, lines[1]]), "more than the store's 3"),
        ("dataset.csv", with_lines(lambda lines: [lines[0], *lines[:0:-1]]), "specimen = '3'"),
        ("dataset.csv", with_lines(lambda lines: [f"{x},1" for x in lines]), "columns"),
        ("dataset.csv", with_lines(lambda lines: [x[:-1] for x in lines]), "lacks the column"),
        ("dataset.csv", Path.unlink, "is missing"),
        ("dataset.parquet", lambda path: path.write_text("edited"), "has been changed"),
        ("fields.h5", change_a_field, "not a file that the sweep wrote"),
    ],
)
def test_each_kind_of_edit_is_named(folder, name, edit, message):
    edit(folder / name)
    with read_store(folder) as store:
        (found,) = edits(store, folder)
    assert name in found
    assert message in found


@pytest.mark.parametrize("kept", [KEPT, KEPT.with_name("saved-by-0.2.0")])
def test_one_edited_cell_fails_the_check_of_a_released_folder(roughkt, read_rows, tmp_path, kept):
    folder = shutil.copytree(kept / "folder", tmp_path / "folder")
    table = folder / "dataset.csv"
    table.write_bytes(table.read_bytes().replace(b"\n", b"\r\n"))  # as git does on Windows
    with read_store(folder) as store:
        assert not list(edits(store, folder))

    table.write_bytes(table.read_bytes().replace(read_rows(table)[1]["kt"].encode(), b"1.5"))
    outcome = roughkt("sweep", "--out", folder, "--verify", 1, "--seed", 1, "--jobs", 1, "--json")
    assert (outcome.status, outcome.json["agrees"]) == (1, False)
    assert outcome.json["specimens"][0]["agrees"]
    assert "row 2 has kt = '1.5'" in outcome.err


def test_a_late_field_is_refused_only_where_kt_has_changed(folder):
    tamper(folder, f"{RAISE_KT} WHERE specimen = 2; DELETE FROM fields WHERE specimen > 1")
    tamper(folder, f"{RAISE_KT.replace('kt', 'rq_um')} WHERE specimen = 3")
    result = pipeline.sweep(pipeline.make_study({"family": WAVES}), folder, jobs=1)
    assert [(each["specimen"], each["cause"]) for each in result.failures] == [(2, "changed")]
    assert result.rows == 3


@pytest.mark.parametrize(("ids", "numbers"), [(["3,1"], [3, 1]), (["1-2", "2"], [1, 2])])
def test_many_specimens_are_remade(roughkt, read_rows, folder, ids, numbers):
    outcome = roughkt("sweep", "--out", folder, "--remake", *ids, "--tol", 0.05, "--json")
    remade, rows = outcome.json["specimens"], read_rows(folder / "dataset.csv")
    assert "ignores tol" in outcome.err
    assert [each["specimen"] for each in remade] == numbers
    for each in remade:
        assert each["kt"] == pytest.approx(float(rows[each["specimen"] - 1]["kt"]), rel=1e-9)
    assert len(list((folder / "remade").iterdir())) == 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--remake", "3-1"], "give ids such as"),
        (["--remake", "1-99999999999"], "no specimen 4"),
        (["--verify", "--tol", "0.01"], "Leave out the option that sets tol"),
    ],
)
def test_bad_requests_are_refused_before_any_work(roughkt, folder, options, message):
    outcome = roughkt("sweep", "--out", folder, *options)
    assert (outcome.status, message in outcome.err) == (2, True)
    assert not (folder / "remade").exists()
