"""A surface's rows stay together, so that a fit's scores hold on new surfaces."""

from pathlib import Path

import numpy as np
import pytest

import pipeline
import surrogate
from pipeline.tables import read_table, write_table

SOLVED = read_table(Path(__file__).with_name("surfaces-at-five-depths.csv"))
ROUGHNESS = ["ra_um", "ry_um", "rz10_um", "rho_um"]
INPUTS = [*ROUGHNESS, "depth_um"]
STUDY_OF = np.arange(600) // 60
TRUE = np.arange(60) // 5
QUICK = {"ann": {"restarts": 1, "max_iter": 60}, "gibbs": {"draws": 600}, "regression": {}}


def rows(table, chosen):
    return {name: np.asarray(column)[chosen] for name, column in table.items()}


STUDY = rows(SOLVED, STUDY_OF == 0)
UNNAMED = {name: STUDY[name] for name in (*INPUTS, "kt")}
# With these, nothing but a column of names can tell the surfaces.
NOISE = dict(zip("abc", np.random.default_rng(0).uniform(1, 2, (3, 60)), strict=True))
NOISE["kt"] = STUDY["kt"]


def fitted(kind, table, groups=None, inputs=INPUTS, **settings):
    estimator = surrogate.estimator_for(kind, table, inputs=inputs, **QUICK[kind], **settings)
    return surrogate.fit_and_score(estimator, table, groups=groups)


def grouping(table, groups=None):
    inputs = [name for name in (*INPUTS, *"abcd") if name in table] if type(table) is dict else None
    y = None if inputs else STUDY["kt"]
    return surrogate.MultipleRegression(inputs).sample(table, y, groups).grouping


def stated_and_found(kind, groups, studies):
    """The median error and the mean coverage, as the fits state them and on new surfaces."""
    results = []
    for study in range(studies):
        fit = fitted(kind, rows(SOLVED, study == STUDY_OF), groups)
        new = rows(SOLVED, study != STUDY_OF)
        found = surrogate.HeldOut(new["kt"], fit.model.predict_interval(new), 1)
        results.append([(e.scores.mpe_percent, e.coverage_percent) for e in (fit.held_out, found)])
    return np.median(results, axis=0)[:, 0], np.mean(results, axis=0)[:, 1]


@pytest.mark.parametrize("kind", QUICK)
def test_twelve_surfaces_at_five_depths_state_the_error_and_coverage_of_new_ones(kind):
    """Twelve surfaces fix an error to about 30 %, and so a median of eight to about 13 %."""
    (stated, found), coverages = stated_and_found(kind, None, 8)
    assert 0.75 < stated / found < 1.5
    assert coverages == pytest.approx([95, 95], abs=7)


def test_the_same_rows_leak_when_each_stands_alone():
    (stated, found), (stated_coverage, coverage) = stated_and_found("ann", "none", 2)
    assert found > 3 * stated
    assert stated_coverage > coverage + 30


@pytest.mark.parametrize("kind", QUICK)
def test_more_rows_of_the_same_surfaces_do_not_narrow_an_interval(kind):
    once = rows(STUDY, STUDY["depth_um"] == 1200)
    widths = []
    for table in (once, STUDY):
        found = fitted(kind, table, inputs=ROUGHNESS).model.predict_interval(once)
        widths.append(np.mean(found.high - found.low))
    assert widths[1] == pytest.approx(widths[0], rel=0.1)


def test_no_fold_or_search_is_judged_on_a_surface_that_it_trained_on(monkeypatch):
    trained, train = [], surrogate.NeuralNetwork._train

    def recorded(self, sample, *more):
        trained.append(np.unique(sample.x[:, 0], return_counts=True)[1])
        return train(self, sample, *more)

    monkeypatch.setattr(surrogate.NeuralNetwork, "_train", recorded)
    shuffled = rows(STUDY, np.random.default_rng(0).permutation(60))
    network = surrogate.NeuralNetwork(INPUTS, hidden=[1, 2], restarts=1, max_iter=2)
    surrogate.fit_and_score(network, shuffled, folds=3)
    assert {len(counts) for counts in trained} == {6, 8, 10, 12}
    assert set(np.concatenate(trained)) == {5}


def jittered(share):
    factors = 1 + share * np.random.default_rng(0).uniform(-1, 1, (4, 60))
    return UNNAMED | {name: STUDY[name] * f for name, f in zip(ROUGHNESS, factors, strict=True)}


WORDS = np.array([f"plate {letter}" for letter in "ABCDEFGHIJKL"])
SHAFTS = {"diameter_ratio": 1.1 + TRUE // 4, "radius_ratio": 0.1 + TRUE % 4}
CUTOFFS = np.resize([2.5, 8, 25, 80, 250], 60)
FILTERED = {name: STUDY[name] * CUTOFFS**-0.03 for name in ROUGHNESS[:3]}


@pytest.mark.parametrize(
    ("table", "by"),
    [
        (STUDY, "the column surface"),
        (NOISE | {"surface": WORDS[TRUE]}, "the column surface"),
        (NOISE | {"seed": 1e14 + TRUE}, "the column seed"),
        (NOISE | {"Sample ID": WORDS[TRUE]}, "the column Sample ID"),
        (UNNAMED, "equal roughness"),
        (UNNAMED | {"specimen": np.arange(60), "seed": np.ones(60)}, "equal roughness"),
        (UNNAMED | {"surface": np.resize(["ground", "turned"], 60)}, "equal roughness"),
        (jittered(0.001), "like roughness"),
        (UNNAMED | FILTERED | {"short_cutoff_um": CUTOFFS}, "like heights at other cut-offs"),
        (NOISE | SHAFTS, "equal proportions"),
        (np.column_stack([STUDY[name] for name in INPUTS]), "inputs that repeat together"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_surfaces_are_found_from_what_a_table_has(table, by):
    found = grouping(table)
    assert (found.labels.tolist(), found.by) == (TRUE.tolist(), by)


def test_independent_rows_and_grids_are_left_alone(root):
    grid = dict(zip("abc", np.indices((3, 4, 5)).reshape(3, -1) + 1.0, strict=True))
    default = dict(read_table(root / "results/default/dataset.csv"))
    del default["seed"]
    once = rows(SOLVED, SOLVED["depth_um"] == 300)
    del once["surface"]
    for table in (NOISE, NOISE | grid, default, once):
        assert not grouping(table).has_repeats


def test_a_split_that_parts_a_surface_does_not_score_it():
    split = np.where((TRUE > 8) | (np.arange(60) == 0), "test", "train")
    table = STUDY | {"split": split}
    fit = surrogate.fit_and_score("regression", table, split=True)
    assert fit.held_out.observed == pytest.approx(STUDY["kt"][TRUE > 8])
    assert "1 test row(s) share a surface" in fit.warnings[0]


def test_the_command_says_how_it_grouped_and_takes_a_column(roughkt, tmp_path):
    table = NOISE | {"lot": TRUE + 1, "half": TRUE // 6 + 1}
    records = [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]
    write_table(path := tmp_path / "table.csv", records)

    def fit(*options):
        return roughkt("fit", "regression", path, *options)

    found = fit("--group", "lot", "--json").json
    assert (found["surfaces"], found["grouped_by"]) == (12, "the column lot")
    assert "lot" not in found["inputs"]
    assert "12 surfaces in 60 rows, by the column lot" in fit("--group", "lot").out
    assert fit("--group", "none", "--json").json["surfaces"] == 60
    assert "only 2 surface(s), going by the column half" in fit("--group", "half").err
    unknown = fit("--group", "batch")
    assert (unknown.status, "Choose among a, b" in unknown.err) == (2, True)


def test_a_surfaces_name_is_never_an_input():
    table = NOISE | {"surface": TRUE + 1}
    assert surrogate.fit_and_score("regression", table).model.input_names == tuple("abc")
    assert surrogate.MultipleRegression().fit(table).model_.input_names == tuple("abc")
    with pytest.raises(surrogate.InputError, match="Leave it out of the inputs"):
        fitted("regression", table, inputs=["a", "surface"])


def test_a_few_surfaces_are_still_held_out_whole_and_draw_a_warning():
    few = fitted("gibbs", rows(STUDY, TRUE < 4))
    alone = fitted("gibbs", rows(STUDY, TRUE < 4), groups="none")
    assert (few.held_out.folds, "only 4 surface" in str(few.warnings)) == (4, True)
    assert few.scores.mpe_percent > 10 * alone.scores.mpe_percent
    single = fitted("regression", rows(STUDY, TRUE == 0), inputs=["depth_um"])
    assert "only 1 surface" in single.warnings[0]


def test_a_model_that_knew_the_kind_of_profile_as_surface_still_compares_it():
    model = surrogate.fit_and_score("regression", UNNAMED | {"surface": ["sinusoid"] * 60}).model
    assert model.notes["conditions"]["surface"] == ["sinusoid"]
    for kind, is_warned in (("sinusoid", False), ("self-affine", True)):
        warnings = pipeline.predict(model, STUDY | {"surface_kind": [kind] * 60}).warnings
        assert any("knows nothing of" in text for text in warnings) == is_warned
