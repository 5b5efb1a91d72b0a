import numpy as np
import pytest
from matplotlib.figure import Figure

import pipeline
import surrogate
from pipeline.tables import read_table, write_table

TABLE = surrogate.zhang_table()
PAPER = dict(
    zip(("Number", "Ra/µm", "Ry/µm", "Rz/µm", "ρ/µm", "Kt"), TABLE.dtype.names, strict=True)
)
QUICK = ("--draws", 1000)


def paper_rows():
    return [{header: row[name] for header, name in PAPER.items()} for row in TABLE]


@pytest.fixture
def write(tmp_path):
    def write(rows, name="table.csv"):
        write_table(tmp_path / name, rows)
        return tmp_path / name

    return write


def test_fit_then_predict_on_a_table_headed_as_the_papers(roughkt, write, tmp_path):
    table, model, out = write(paper_rows()), tmp_path / "model.json", tmp_path / "out.csv"
    fit = roughkt("fit", "gibbs", table, "--out", model, "--json", *QUICK)
    assert (fit.status, fit.err) == (0, "")
    assert fit.json["on_fitted_rows"]["mpe_percent"] < min(fit.json["mpe_percent"], 4)
    assert fit.json["r2"] > 0.9

    w, ra = fit.json["weights"], TABLE["ra_um"]
    ratios = np.log([ra / TABLE["rho_um"], ra / TABLE["ry_um"], ra / TABLE["rz10_um"]])
    rows = roughkt("predict", model, table, "--json", "--out", out).json["rows"]
    assert [row["kt"] for row in rows] == pytest.approx(1 + np.exp(w[:3] @ ratios + w[3]))
    assert all(row["kt_low"] < row["kt"] < row["kt_high"] and row["in_range"] for row in rows)
    assert read_table(out)["kt"].tolist() == [row["kt"] for row in rows]

    far = roughkt("predict", model, write([{"Ra": 40, "Ry": 200, "Rz": 198, "rho": 20}], "far.csv"))
    assert far.status == 0
    assert "NO: ra_um is 40" in far.out
    assert "roughkt solve" in far.err


def test_a_network_is_shown_beside_regression_on_any_table(roughkt, write, tmp_path):
    sizes = np.random.default_rng(0).uniform([22, 10, 1], [40, 20, 4], (80, 3))
    rows = [{"D": D, "d": d, "r": r, "Kf": 1 + np.sqrt((D - d) / r) * d / D} for D, d, r in sizes]
    options = ("--target", "kf", "--hidden", 1, 3, "--folds", 2)
    report = tmp_path / "fit.html"
    fit = roughkt("fit", "ann", write(rows), *options, "--report", report, "--json").json
    assert (fit["inputs"], fit["layout"], len(fit["search"])) == (["D", "d", "r"], "MLP 3-3-1", 2)
    assert fit["rmse"] < fit["regression"]["rmse"] / 3
    assert fit["regression"]["anova"][-1]["dof"] == 79
    assert fit["spreadsheet_formula"] in report.read_text(encoding="utf-8")


def test_the_report_holds_zhangs_study_for_a_users_table(roughkt, write, tmp_path):
    table, report = write(paper_rows()[:20], "a & b.csv"), tmp_path / "fit.html"
    fit = roughkt("fit", "gibbs", table, "--report", report, "--experiments", 30, "--json", *QUICK)
    assert [(e["size"], e["count"]) for e in fit.json["study"]["experiments"]] == [(5, 30), (15, 3)]
    assert set(fit.json["study"]["formulas"]) == {"Neuber", "Arola-Ramulu"}
    page = report.read_text(encoding="utf-8")
    assert page.count("data:image/png") == 6
    assert "a &amp; b.csv" in page


def test_priors_are_settable_and_recorded(roughkt, write, tmp_path):
    model = tmp_path / "model.json"
    priors = ("--weight-prior", 100, 100, "--noise-prior", 2, 0.01)
    fit = roughkt("fit", "gibbs", write(paper_rows()), "--out", model, "--json", *priors, *QUICK)
    assert np.abs(fit.json["weights"]).max() < 1
    assert surrogate.load_model(model).notes["prior"]["noise_rate"] == 0.01


def test_chains_that_are_too_short_give_status_one_and_the_result(roughkt, write):
    fit = roughkt("fit", "gibbs", write(paper_rows()), "--draws", 30, "--burn-in", 0)
    assert fit.status == 1
    assert "have not settled" in fit.err
    assert "kt = 1 + " in fit.out


def changed(header, value):
    rows = paper_rows()
    rows[6][header] = value
    return rows


@pytest.mark.parametrize("model", [["gibbs"], ["ann"], ["regression", "--linear"]])
@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([{k: v for k, v in row.items() if k != "ρ/µm"} for row in paper_rows()], "column rho_um"),
        ([{k: v for k, v in row.items() if k != "Kt"} for row in paper_rows()], "no column kt"),
        (changed("Kt", 1.0), "row 7: kt is 1, but must be above 1"),
        (changed("Ra/µm", 0.0), "row 7: ra_um is 0, but must be above 0"),
        (changed("ρ/µm", -3.0), "row 7: rho_um is -3"),
        (changed("Rz/µm", "lost"), "row 7: Rz/µm is 'lost'"),
        (changed("Kt", None), "row 7: Kt is empty"),
        (paper_rows()[:4], "Too few rows: the table has 4"),
        (paper_rows()[:2] * 9, "only 2 differ"),
        ([row | {"Kt": 2.0} for row in paper_rows()], "the same in every row"),
    ],
)
def test_a_bad_table_names_the_row_and_the_cause(roughkt, write, tmp_path, model, rows, message):
    table, out = write(rows), tmp_path / "model.json"
    fit = roughkt("fit", model[0], table, "--out", out, *model[1:])
    assert (fit.status, fit.out, out.exists()) == (2, "", False)
    assert f"{table}: " in fit.err
    assert message in fit.err


def test_another_result_is_never_taken_silently_as_an_input(roughkt, write):
    rows = [{"r": 1 + k, "kt": 2 + k, "kt_principal": 2.1 + k} for k in range(9)]
    fit = roughkt("fit", "ann", write(rows))
    assert fit.status == 2
    assert "--inputs" in fit.err


def test_an_input_is_never_overwritten(roughkt, write, root):
    table = write(paper_rows())
    before, model = table.read_bytes(), root / "tests/surrogate/saved-by-0.1.0/gibbs.json"
    for command in (("fit", "gibbs", table), ("predict", model, table)):
        assert roughkt(*command, "--out", table).status == 2
    assert "is not a saved model" in roughkt("predict", table, table).err
    assert table.read_bytes() == before


def test_a_prior_is_never_overwritten_and_a_strangers_file_is_kept(roughkt, write, tmp_path):
    table, model = write(paper_rows()), tmp_path / "g.json"
    model.write_text('{"mine": 1}')
    assert "g.backup.json" in roughkt("fit", "gibbs", table, "--out", model, *QUICK).err
    assert (tmp_path / "g.backup.json").read_text() == '{"mine": 1}'
    before = model.read_bytes()
    again = roughkt("fit", "gibbs", table, "--prior", model, "--out", model, *QUICK)
    assert (again.status, model.read_bytes()) == (2, before)
    assert "is an input" in again.err
    assert roughkt("fit", "regression", table, "--out", model).err == ""


@pytest.mark.parametrize(
    "arguments",
    [
        "gibbs --draws 1000000000",
        "gibbs --chains 100000",
        "gibbs --experiments 100000000",
        "gibbs --draws 1000000 --experiments 20000 --report r.html",
        "gibbs --burn-in 1000000000",
        "ann --restarts 1000000",
        "ann --max-iter 1000000000",
        "ann --hidden 1000000",
    ],
)
def test_work_without_end_is_refused_before_any(roughkt, write, tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("surrogate.fitting.gibbs.sample_posteriors", None)
    monkeypatch.setattr("surrogate.fitting.network.train", None)
    kind, *options = arguments.split()
    assert roughkt("fit", kind, write(paper_rows()), *options).status == 2


def with_column(name, values):
    return [row | {name: values[n % len(values)]} for n, row in enumerate(paper_rows())]


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("model", ["axisymmetric", "plane-stress"]),
        ("load", ["tension", "torsion"]),
        ("depth_um", [5000, 200]),
        ("ν", [0.3, 0.33]),
        ("radius_ratio", [0.1, 0.2]),
    ],
)
def test_rows_solved_differently_are_never_pooled_in_silence(
    roughkt, write, tmp_path, name, values
):
    table, model = write(with_column(name, values)), tmp_path / "model.json"
    pooled = roughkt("fit", "regression", table, "--out", model)
    assert f"The rows differ in {name}" in pooled.err
    assert f"The rows differ in {name}" in roughkt("predict", model, table).err

    first, second = (f"{name}={value}" for value in values)
    chosen = roughkt("fit", "regression", table, "--where", first, "--out", model, "--json")
    assert (chosen.json["rows"], chosen.err) == (21, "")
    assert "knows nothing of" in roughkt("predict", model, table, "--where", second).err


def test_the_test_split_scores_a_fit_and_takes_no_part_in_it(roughkt, write, tmp_path):
    rows, model = (
        with_column("split", ["train", "validation", "test", "train"]),
        tmp_path / "m.json",
    )
    table = write(rows)
    fit = roughkt("fit", "regression", table, "--split", "--out", model, "--json").json
    seen = write([row for row in rows if row["split"] != "test"], "seen.csv")
    assert fit["weights"] == roughkt("fit", "regression", seen, "--json").json["weights"]
    tested = roughkt("predict", model, table, "--where", "split=test", "--json")
    assert (fit["rows"], fit["scored_by"]) == (10, "the test split")
    assert tested.json["scores"]["mpe_percent"] == pytest.approx(fit["mpe_percent"])
    assert "are no test" not in tested.err

    assert roughkt("fit", "regression", table, "--out", model, "--json").json["rows"] == 41
    assert "are no test" in roughkt("predict", model, table, "--where", "split=test").err
    assert "No row is in the test split" in roughkt("fit", "regression", seen, "--split").err


def test_a_search_is_judged_on_the_validation_split():
    x = np.linspace(0, 1, 40)
    split = np.resize(["train", "validation", "train", "test"], 40)
    table = {"x": x, "y": x + 5 * (split == "validation"), "split": split}
    options = {"target": "y", "linear": [], "hidden": [1, 2], "restarts": 1, "max_iter": 30}
    search = pipeline.fit("ann", table, split=True, **options).scored.estimator.search_
    assert [each.validation_rmse for each in search] == pytest.approx([5, 5], abs=0.05)


def test_fits_and_predictions_show_themselves_and_draw_on_a_given_ax():
    fit = pipeline.fit("gibbs", TABLE, draws=700, experiments=10)
    assert fit.model.formula() in str(fit)
    assert "Effective draws" in fit._repr_html_()
    assert "Mean error" in str(pipeline.predict(fit.model, TABLE))
    axes = Figure().subplots(3)
    assert pipeline.plot_parity(fit, axes[0]) is axes[0]
    assert len(pipeline.plot_chains(fit, axes[1]).lines) == 4
    assert pipeline.plot_experiments(fit.study.experiments[0], axes[2]).patches
