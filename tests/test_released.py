"""What has been released keeps working. scripts/record_api.py keeps the record."""

import dataclasses
import inspect
import json
import runpy
from pathlib import Path
from pkgutil import resolve_name

import numpy as np
import pytest

import fem
import pipeline
import surrogate
from pipeline.cli import build_parser

HERE = Path(__file__).parent
RECORD = json.loads((HERE / "released.json").read_text(encoding="utf-8"))
recorder = runpy.run_path(str(HERE.parent / "scripts/record_api.py"))


def named(path):
    return resolve_name(path.replace(".", ":", 1))


def gone(part, today):
    return [
        f"{name}: {item}"
        for name, items in RECORD[part].items()
        for item in items
        if item not in today.get(name, ())
    ]


def takes_any_keyword(function):
    kinds = [each.kind for each in inspect.signature(function).parameters.values()]
    return inspect.Parameter.VAR_KEYWORD in kinds


def broken_calls(function, recorded):
    today = [
        each for each in inspect.signature(function).parameters.values() if each.name != "self"
    ]
    by_name = {each.name: each for each in today}
    placed = [each.name for each in today if each.kind is each.POSITIONAL_OR_KEYWORD]
    defaults = dict(
        each.lstrip("*").partition("=")[::2] for each in recorder["signature"](function)
    )
    was = dict(each.lstrip("*").partition("=")[::2] for each in recorded)
    for place, (entry, (name, default)) in enumerate(zip(recorded, was.items(), strict=True)):
        if name not in by_name and not takes_any_keyword(function):
            yield f"{name} has gone"
        at_place = placed[place] if place < len(placed) else None
        if entry[0] != "*" and (not at_place or (name in by_name and at_place != name)):
            yield f"{name} has left its place"
        if default and defaults.get(name, default) not in (default, "None"):
            yield f"{name} has lost its default of {default}"
    renamed = placed[: sum(entry[0] != "*" for entry in recorded)]
    yield from (
        f"{n} is newly needed" for n, d in defaults.items() if not d and n not in {*was, *renamed}
    )


def test_every_call_still_fits():
    signatures = RECORD["signatures"].items()
    assert [f"{p}: {fault}" for p, was in signatures for fault in broken_calls(named(p), was)] == []


def test_a_changed_signature_is_noticed():
    def changed(b, a, *, tol=0.1, new): ...

    assert list(broken_calls(changed, ["a", "b", "*tol=0.001", "*old=1"])) == [
        "a has left its place",
        "b has left its place",
        "tol has lost its default of 0.001",
        "old has gone",
        "new is newly needed",
    ]


def test_results_keep_their_attributes_and_tuples_their_order():
    today = {path: recorder["attributes"](named(path)) for path in RECORD["attributes"]}
    assert gone("attributes", today) == []
    assert {path: list(named(path)._fields) for path in RECORD["tuples"]} == RECORD["tuples"]


@pytest.fixture(scope="module")
def calls(tmp_path_factory):
    """For each function that ends in ``**settings``: the keywords of calls that were released."""
    folder = tmp_path_factory.mktemp("released")
    wave, shaft = fem.sinusoid(2, 100, length_um=300), fem.Shaft("groove", 30, 20, 2)
    raw, rough = fem.Profile(wave.x_um, wave.z_um), fem.self_affine(1, seed=1, length_um=2000)
    grooves = fem.HeightMap(np.tile(np.cos(np.linspace(0, 4 * np.pi, 49)), (8, 1)), 1, 1)
    rough_shaft, table = fem.RoughShaft(shaft, raw), surrogate.zhang_table("mended")
    (folder / "study.toml").write_text('count = 2\n[[family]]\nkind = "self-affine"\nra_um = 1\n')
    (folder / "tests.csv").write_text(recorder["SN_TABLE"])
    np.savetxt(folder / "wave.txt", wave.z_um)

    steel, loose = {"material": fem.Material(210_000, 0.3)}, {"tol": 0.01}
    body = {"model": "plane-stress", "depth_um": 400, "margin": 0.1, **steel}
    notch = {"shaft": shaft, "load": "torsion", **steel}
    path = {"method": "point", "critical_distance_um": 20, **loose}
    series = {"element": "linear", "levels": 3, "finest_um": 4}
    filters = {"level": "none", "short_cutoff_um": 8, "long_cutoff_um": 250, "remove_spikes": True}
    return {
        "fem.solve": [
            {"profile": wave, **body, **loose, "whole_surface": True},
            {"shape": wave, "load": "bending", "assembly": "scikit-fem", **loose},
            {"shape": grooves, "model": "3d", "stress": (1, 0.5, 0), "progress": len},
            {"shape": grooves, "angle_deg": 30, "margin": 0.1, "whole_surface": True},
        ],
        "fem.notch_factor": [{"profile": wave, **body, **path, "whole_surface": False}],
        "fem.converge": [{"profile": wave, **body, **series}],
        "fem.solve_shaft": [notch | loose],
        "fem.shaft_notch_factor": [notch | path],
        "fem.converge_shaft": [notch | series | {"finest_um": 400}],
        "fem.depth_study": [{"profile": wave, "depths_um": [400], **body, **loose}],
        "fem.cutoff_study": [{"raw": raw, "cutoffs_um": [8], **body, **loose}],
        "fem.Solution.again": [{"self": fem.solve(wave, **loose), "profile": wave, **body}],
        "fem.RoughShaft.conditioned": [{"self": rough_shaft, **filters}],
        "surrogate.estimate_shaft": [
            {"shape": "groove", "load": "tension", "diameter_ratio": 1.5, "radius_ratio": 0.1},
            {"shape": "hole", "load": "tension", "hole_ratio": 0.2},
        ],
        "surrogate.estimator_for": [{"kind": "gibbs", "table": table, "draws": 600}],
        "surrogate.save_model": [
            {
                "model": pipeline.fit("regression", table).model,
                "path": folder / "m.json",
                "by": "me",
            }
        ],
        "pipeline.default_study": [{"count": 2, "seed": 1, "model": "plane-stress", **loose}],
        "pipeline.read_study": [{"path": folder / "study.toml", "count": 3, "depth_um": 400}],
        "pipeline.describe": [{"surface": raw, **filters}],
        "pipeline.analyse": [
            {"shape": raw, **filters, **body, **loose},
            {"shape": shaft, "load": "torsion", "torque_nm": 10, **loose},
        ],
        "pipeline.convergence_study": [{"shape": wave, **body, **series}],
        "pipeline.estimate": [{"profile": wave, "load": "tension", **body}],
        "pipeline.estimate_many": [{"sources": [wave], **body}],
        "pipeline.shaft_at_once": [{"shaft": shaft, "load": "tension", "force_n": 100}],
        "pipeline.solve_files": [
            {"files": [folder / "wave.txt"], "jobs": 1, "spacing_um": 1, "unit": "um", **loose}
        ],
        "pipeline.worst_in_part": [{"samples": rough, "length_mm": 10, "depth_um": 900, **loose}],
        "pipeline.notch_effect": [{"shapes": wave, **body, **path}],
        "pipeline.NotchEffect.given": [
            {"kf": 2, "load": "torsion"},
            {"kf": 2, "stress": (1, 0, 0)},
        ],
        "pipeline.fit": [{"kind": "regression", "table": table, "target": "kt", "linear": []}],
        "pipeline.fit_curve": [{"path": folder / "tests.csv", "ratio": 0.1, "draws": 600}],
    }


# One method serves every kind of result, and a window's check only hands it on.
PASSING_ON = [
    path
    for path in RECORD["signatures"]
    if takes_any_keyword(named(path)) and (path == "fem.Solution.again" or ".again" not in path)
]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("path", PASSING_ON)
def test_keywords_that_are_passed_on_are_still_taken(calls, path):
    """A signature that ends in ``**settings`` fits any call, so the calls are made."""
    recorded = {each.lstrip("*").partition("=")[0] for each in RECORD["signatures"][path]}
    unseen = recorded - set(inspect.signature(named(path)).parameters)
    assert unseen <= {keyword for call in calls[path] for keyword in call}
    for keywords in calls[path]:
        assert named(path)(**keywords) is not None


def test_results_keep_their_fields(calls):
    today = {path: recorder["fields"](named(path)) for path in RECORD["fields"]}
    assert gone("fields", today) == []
    for path in "fem.solve", "fem.solve_shaft", "fem.notch_factor", "fem.shaft_notch_factor":
        result = named(path)(**calls[path][0])
        kind = f"fem.{type(result).__name__}"
        assert all(hasattr(result, name) for name in RECORD["attributes"][kind])
        assert dataclasses.asdict(result)["converged"] is True
        changed = dataclasses.replace(result, converged=False)
        assert (changed.converged, changed.kt) == (False, result.kt)
        assert not dataclasses.replace(result, error_estimate=0.5).converged


def test_a_fitted_estimator_keeps_its_attributes():
    table = surrogate.zhang_table("mended")
    gibbs = surrogate.GibbsPowerLaw(draws=600, random_state=0).fit(table, table["kt"])
    assert {"weights_", "draws_", "diagnostics_", "model_"} <= set(dir(gibbs))


def test_every_flag_and_choice_is_still_there():
    assert gone("flags", recorder["flags"](build_parser())) == []


@pytest.mark.filterwarnings("ignore")
def test_every_json_key_is_still_printed(tmp_path):
    assert gone("json", recorder["json_keys"](list(RECORD["json"]), tmp_path)) == []
