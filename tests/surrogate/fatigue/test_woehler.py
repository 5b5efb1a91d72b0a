import re

import numpy as np
import pytest
from scipy import stats

import pipeline
import surrogate
from pipeline.tables import read_table

TRUTH = {
    "fatigue_limit": 300,
    "slope": 7,
    "knee_cycles": 1e6,
    "limit_scatter": 0.02,
    "scatter": 0.2,
}
STOPPED = 3e6  # soon enough to cut off some lives on the line


def simulated(each):
    rng = np.random.default_rng(1)
    stress = np.repeat([480.0, 400, 340, 315, 300, 285], each)
    cycles = 1e6 * (stress / 300) ** -7 * 10 ** rng.normal(0, 0.2, stress.size)
    cycles[stress < 300 * 10 ** rng.normal(0, 0.02, stress.size)] = np.inf
    return surrogate.fatigue_tests(stress, cycles.clip(max=STOPPED), cycles > STOPPED)


@pytest.fixture(scope="module")
def curve():
    return surrogate.fit_woehler(simulated(60))


def test_known_parameters_are_recovered(curve):
    assert not curve.warnings
    found = curve.parameters()
    for index, (name, true) in enumerate(TRUTH.items()):
        assert found[name]["median"] == pytest.approx(true, abs=3 * curve.draws[..., index].std())
    assert found["fatigue_limit"]["high"] - found["fatigue_limit"]["low"] < 7
    assert found["slope"]["high"] - found["slope"]["low"] < 0.7


def test_the_posterior_is_that_of_importance_sampling():
    """Draws from the prior, in the model's own terms, weighted by a likelihood written anew."""
    tests, rng = simulated(4), np.random.default_rng(0)
    x, y = np.log10(tests.amplitude_mpa), np.log10(tests.cycles)
    bounds = [(2.43, 2.53), (3, 11), (5.2, 5.9), (np.log(0.003), np.log(0.15)), (-2.6, -0.8)]
    limit, slope, level, width, scatter = rng.uniform(*np.transpose(bounds), (150_000, 5)).T[
        ..., None
    ]
    z = (y - level + slope * (x - np.log10(350))) / np.exp(scatter)
    fails = stats.norm.cdf((x - limit) / np.exp(width))
    failure, runout = fails * np.exp(-(z**2) / 2 - scatter), 1 - fails * stats.norm.cdf(z)
    weights = np.where(tests.runout, runout, failure).prod(axis=1, keepdims=True)
    weights *= stats.norm.pdf(limit, x[~tests.runout].min(), 0.15)
    weights *= stats.norm.pdf(width, np.log(0.03), 0.8)
    draws = surrogate.fit_woehler(tests).draws
    for index, values in ((0, 10**limit), (1, slope), (3, np.exp(width)), (4, np.exp(scatter))):
        expected = np.quantile(values, 0.5, weights=weights, method="inverted_cdf")
        sample = draws[..., index]
        assert np.median(sample) == pytest.approx(expected, abs=0.15 * sample.std())


def test_under_the_limit_life_is_unlimited_and_at_it_half_the_parts_fail(curve):
    limit = curve.parameters()["fatigue_limit"]["median"]
    under, at = (surrogate.predict_life(curve, curve.load(share * limit)) for share in (0.96, 1))
    assert under.median_cycles == np.inf
    assert "unlimited" in str(under)
    assert under.bounds()[0] < STOPPED
    assert at.failure_probability(1e12) == pytest.approx(0.5, abs=0.01)
    assert at.density(np.arange(4, 9, 0.01)).sum() / 100 == pytest.approx(0.5, abs=0.01)


def test_a_saved_curve_gives_the_same_life(curve, tmp_path):
    loaded = surrogate.load_curve(surrogate.save_curve(curve, tmp_path / "curve.json"))
    lives = [surrogate.predict_life(c, c.load(310)).summary() for c in (curve, loaded)]
    assert lives[0] == lives[1]


def test_tests_that_show_no_limit_are_told_so():
    tests = simulated(4).above(320)
    with pytest.raises(surrogate.InputError, match="No test is a run-out"):
        surrogate.fit_woehler(tests)
    early = surrogate.fatigue_tests(
        [*tests.amplitude_mpa, 250], [*tests.cycles, 1e6], [0] * 12 + [1]
    )
    assert "show no fatigue limit" in surrogate.fit_woehler(early, draws=100).warnings[0]


@pytest.mark.parametrize("ratio", [-1, 0.1])
@pytest.mark.parametrize("has_limit", [True, False])
def test_pylife_loads_the_exported_curve_and_gives_the_same_lives(curve, has_limit, ratio):
    pandas, laws = map(pytest.importorskip, ("pandas", "pylife.materiallaws"))
    curve = curve if has_limit else surrogate.fit_basquin(curve.tests.above(320), draws=100)
    parameters = surrogate.pylife_parameters(curve, kf=1.3, ratio=ratio)
    theirs = laws.WoehlerCurve(pandas.Series(parameters))
    for local in (250, 350, 450):
        load = curve.load(local / 1.3 * np.sqrt((1 - ratio) / 2), ratio=ratio)
        life = surrogate.predict_life(curve, load, kf=1.3)
        assert theirs.cycles(load.amplitude_mpa) == pytest.approx(life.median_cycles, rel=0.01)
        # Ours is the wider by the error of the fit, which is small for so many tests.
        assert theirs.cycles(load.amplitude_mpa, 0.1) == pytest.approx(life.cycles(0.1), rel=0.06)


@pytest.mark.parametrize("residual", [0, 120, -150])
@pytest.mark.parametrize("has_limit", [True, False])
def test_the_manuals_recipe_gives_our_lives_in_pylife_at_any_mean_stress(
    curve, has_limit, residual, root, tmp_path, monkeypatch
):
    pytest.importorskip("pylife")
    curve = curve if has_limit else surrogate.fit_basquin(curve.tests.above(320), draws=100)
    monkeypatch.chdir(tmp_path)
    pipeline.part_curve(curve, 1.3, residual_mpa=residual).save("part.json")
    manual, names = (root / "docs/fatigue.md").read_text(encoding="utf-8"), {}
    exec(re.search(r"```python\n([^`]*pylife[^`]*)```", manual)[1], names)
    expected = []
    for low, high, count in names["spectrum"][["from", "to", "cycles"]].to_numpy():
        if 1.3 * high + residual <= 0:
            expected.append(0)
            continue
        load = curve.load((high - low) / 2, mean_mpa=(high + low) / 2)
        life = surrogate.predict_life(curve, load, kf=1.3, residual_mpa=residual)
        expected.append(count / life.median_cycles)
    assert np.count_nonzero(expected) >= 2
    assert names["damage"].tolist() == pytest.approx(expected, rel=0.01)


def test_pylifes_own_mean_stress_rule_can_take_the_exported_ratio(curve):
    """Goodman's line with M = √2 − 1 meets Smith, Watson and Topper's curve at R = −1 and 0."""
    pandas, *_ = map(pytest.importorskip, ("pandas", "pylife.strength.meanstress"))
    part = pandas.Series(surrogate.pylife_parameters(curve, kf=1.3, ratio=0))
    reversed_cycle = pandas.DataFrame({"from": [-300.0], "to": [300.0]})
    moved = reversed_cycle.meanstress_transform.fkm_goodman(pandas.Series({"M": 0.4142}), part.R)
    ours = surrogate.predict_life(curve, curve.load(300), kf=1.3).median_cycles
    assert part.woehler.cycles(moved.amplitude).item() == pytest.approx(ours, rel=0.01)


@pytest.mark.parametrize(("residual", "ratio"), [(150, -1), (-200, 0.1), (100, -3)])
def test_the_exported_line_errs_as_it_says_under_a_residual_stress(curve, residual, ratio):
    found = pipeline.part_curve(curve, 1.3, ratio=ratio, residual_mpa=residual)
    said = re.search(r"of (\S+) and (\S+) MPa.* is (\S+) % off", " ".join(found.warnings))
    (low, high, percent), line = map(float, said.groups()), found.parameters

    def error(amplitude):
        load = curve.load(amplitude, ratio=ratio)
        life = surrogate.predict_life(curve, load, kf=1.3, residual_mpa=residual)
        return 100 * (
            line["ND"] * (amplitude / line["SD"]) ** -line["k_1"] / life.median_cycles - 1
        )

    assert error(high) == pytest.approx(0, abs=0.3)
    assert error(np.sqrt(low * high)) == pytest.approx(percent, abs=0.3)
    at_knee = curve.load(line["SD"], ratio=ratio)
    life = surrogate.predict_life(curve, at_knee, kf=1.3, residual_mpa=residual)
    assert life.failure_probability(1e12) == pytest.approx(0.5, abs=0.01)


def test_a_public_table_agrees_with_pylifes_maximum_likelihood(shared):
    pandas, woehler = map(pytest.importorskip, ("pandas", "pylife.materialdata.woehler"))
    tests = surrogate.read_fatigue_tests(read_table(shared / "fatigue/sn-with-runouts.csv"))
    frame = {"load": tests.amplitude_mpa, "cycles": tests.cycles, "fracture": ~tests.runout}
    theirs = woehler.MaxLikeFull(pandas.DataFrame(frame)).analyze()
    values = [*theirs[["SD", "k_1", "ND"]], *np.log10(theirs[["TS", "TN"]]) / 2.5631]
    curve = surrogate.fit_woehler(tests)
    assert not curve.warnings
    for value, ours in zip(values, curve.parameters().values(), strict=True):
        assert ours["low"] < value < ours["high"]
    assert "--model woehler" in surrogate.fit_basquin(tests, draws=100).warnings[0]
