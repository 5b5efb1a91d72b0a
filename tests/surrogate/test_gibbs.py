import emcee
import numpy as np
import pytest
from scipy import stats

import surrogate

TABLE = surrogate.zhang_table()


def design(table):
    ratios = [table["ra_um"] / table[name] for name in ("rho_um", "ry_um", "rz10_um")]
    return np.column_stack([*np.log(ratios), np.ones(len(table))]), np.log(table["kt"] - 1)


def power_law_rows(count, seed, noise=0.05):
    random = np.random.default_rng(seed)
    a, b = random.uniform(0.2, 3, (2, count))
    scatter = noise * random.standard_normal(count)
    return {"a": a, "b": 1 + b, "kf": 1 + 2 * a**0.5 / b * np.exp(scatter)}, scatter


@pytest.fixture(scope="module")
def fitted():
    return surrogate.GibbsPowerLaw(random_state=1).fit(TABLE, TABLE["kt"])


def test_the_preprints_table_is_fitted_within_four_per_cent(fitted):
    assert surrogate.score(TABLE["kt"], fitted.predict(TABLE)).mpe_percent < 4
    assert fitted.diagnostics_.converged
    assert fitted.draws_.shape == (4, 9500, 5)


def test_chains_settle_on_five_rows_that_four_weights_can_almost_interpolate():
    assert surrogate.GibbsPowerLaw(random_state=0).fit(TABLE[:5]).diagnostics_.converged


def test_the_printed_formula_is_the_prediction(fitted):
    text = fitted.model_.formula().removeprefix("kt = ").replace(" (", "*(").replace("^", "**")
    names = {"Ra": "ra_um", "Ry": "ry_um", "Rz": "rz10_um", "ρ": "rho_um"}
    values = eval(text, {symbol: TABLE[name] for symbol, name in names.items()})
    assert values == pytest.approx(fitted.predict(TABLE), rel=5e-4)  # five digits are printed


def test_flat_priors_give_the_closed_form_student_posterior():
    """Box and Tiao's result: least squares, with Student's t on n − 4 degrees of freedom."""
    rows = TABLE[:14]
    flat = surrogate.Prior(noise_shape=1e-9, noise_rate=1e-12, weight_shape=1e6, weight_rate=1e16)
    model = surrogate.GibbsPowerLaw(prior=flat, random_state=0).fit(rows)
    phi, y = design(rows)
    weights, (squares,), *_ = np.linalg.lstsq(phi, y)
    spread = squares / 10 * np.linalg.inv(phi.T @ phi)

    draws = model.draws_[:, ::5].reshape(-1, 5)  # thinned, as the test assumes independence
    for j in range(4):
        exact = stats.t(10, weights[j], np.sqrt(spread[j, j]))
        assert stats.kstest(draws[:, j], exact.cdf).pvalue > 0.002
    assert stats.kstest(squares / draws[:, 4] ** 2, stats.chi2(10).cdf).pvalue > 0.002

    new, _ = design(TABLE[14:])
    reach = stats.t(10).ppf(0.975) * np.sqrt(squares / 10 + ((new @ spread) * new).sum(axis=1))
    predicted = model.predict_interval(TABLE[14:])
    assert np.log((predicted.high - 1) / (predicted.value - 1)) == pytest.approx(reach, rel=0.02)


def test_the_hierarchical_posterior_agrees_with_emcee():
    """emcee samples the same model with each α integrated out. The priors here matter greatly."""
    rows, (a, b, c, d) = TABLE[:8], (2.0, 0.05, 1.5, 0.2)
    phi, y = design(rows)

    def log_posterior(points):
        weights, log_tau = points[:, :4], points[:, 4]
        rate = b + ((y - weights @ phi.T) ** 2).sum(axis=1) / 2
        weight_prior = -(c + 0.5) * np.log(d + weights**2 / 2).sum(axis=1)
        return (a + len(y) / 2) * log_tau - np.exp(log_tau) * rate + weight_prior

    start = np.random.default_rng(0).normal([0.5, 0, 0, 0.5, 4], 0.1, (200, 5))
    sampler = emcee.EnsembleSampler(200, 5, log_posterior, vectorize=True)
    sampler.run_mcmc(emcee.State(start, random_state=np.random.RandomState(0).get_state()), 1500)
    theirs = sampler.get_chain(discard=400, flat=True)
    theirs[:, 4] = np.exp(-theirs[:, 4] / 2)

    ours = surrogate.GibbsPowerLaw(prior=surrogate.Prior(a, b, c, d), random_state=0).fit(rows)
    levels = [0.1, 0.5, 0.9]
    gap = np.quantile(ours.draws_, levels, axis=(0, 1)) - np.quantile(theirs, levels, axis=0)
    assert np.abs(gap / theirs.std(axis=0)).max() < 0.1  # emcee's own noise is about 0.03


def test_the_stored_interval_holds_95_per_cent_of_the_full_posterior(fitted):
    phi, _ = design(TABLE)
    draws, predicted = fitted.draws_.reshape(-1, 5)[::10], fitted.predict_interval(TABLE)
    exact = stats.norm(draws[:, :4] @ phi.T, draws[:, 4:])
    held = exact.cdf(np.log(predicted.high - 1)) - exact.cdf(np.log(predicted.low - 1))
    assert held.mean(axis=0) == pytest.approx(0.95, abs=0.005)


def test_any_columns_can_be_fitted_and_their_intervals_hold_new_rows():
    (rows, _), (new, _) = power_law_rows(400, 0), power_law_rows(4000, 1)
    model = surrogate.GibbsLogLinear(
        ["a", "b"], target="kf", input_offset={"b": 1}, draws=1500, random_state=0
    ).fit(rows)
    assert model.weights_ == pytest.approx([0.5, -1, np.log(2)], abs=0.012)
    predicted = model.predict_interval(new)
    assert np.mean((predicted.low < new["kf"]) & (new["kf"] < predicted.high)) == pytest.approx(
        0.95, abs=0.02
    )


def test_intervals_follow_noise_that_grows_with_an_input():
    rows, scatter = power_law_rows(3000, 2)
    rows["kf"] = 1 + (rows["kf"] - 1) * np.exp(scatter * (rows["a"] - 1))
    model = surrogate.GibbsLogLinear(
        ["a", "b"], target="kf", input_offset={"b": 1}, noise_input="a", draws=700, random_state=0
    )
    predicted = surrogate.cross_validate(model, rows, folds=2).prediction
    inside = (predicted.low < rows["kf"]) & (rows["kf"] < predicted.high)
    for part in (rows["a"] < 1, rows["a"] > 2.2):
        assert inside[part].mean() == pytest.approx(0.95, abs=0.025)


def test_a_batch_gives_each_problem_its_own_posterior():
    estimator = surrogate.GibbsPowerLaw(draws=4000, random_state=0)
    parts = [TABLE[:12], TABLE[12:]]
    batch = estimator.fit_each([estimator.sample(part) for part in parts])
    for part, model in zip(parts, batch, strict=True):
        assert model.predict(TABLE) == pytest.approx(estimator.fit(part).predict(TABLE), rel=0.005)


def test_a_seed_fixes_the_draws():
    first, again, other = (
        surrogate.GibbsPowerLaw(draws=600, random_state=seed).fit(TABLE).draws_
        for seed in (3, 3, 4)
    )
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_a_learned_prior_steadies_five_rows_but_yields_to_many():
    settings = {"target": "kf", "input_offset": {"b": 1}, "draws": 1000, "random_state": 0}
    (source, _), (rows, _) = power_law_rows(200, 3), power_law_rows(60, 4)
    prior = surrogate.learned_prior(surrogate.GibbsLogLinear(**settings).fit(source).model_)
    vague, learned = (surrogate.GibbsLogLinear(prior=p, **settings) for p in (None, prior))
    errors = [
        surrogate.few_row_experiments(rows, each, count=100).mpe_percent.mean()
        for each in (vague, learned)
    ]
    assert errors[1] < 0.8 * errors[0]

    rows["kf"] = 1 + (rows["kf"] - 1) * rows["a"]
    assert learned.fit(rows).weights_[0] == pytest.approx(1.5, abs=0.04)
    with pytest.raises(surrogate.InputError, match="The prior is for ln\\(a\\)"):
        surrogate.GibbsPowerLaw(prior=prior).fit(TABLE)


def test_the_study_scores_only_unseen_rows_and_improves_with_size():
    study = surrogate.zhang_study(TABLE, surrogate.GibbsPowerLaw(draws=900), count=200)
    assert [(trial.size, trial.scores.rows) for trial in study.trials] == [
        (5, 36),
        (15, 26),
        (30, 10),  # row 40 repeats row 30, which was fitted
    ]
    five, fifteen, _ = (each.summary() for each in study.experiments)
    assert five["mpe_percent_mean"] > fifteen["mpe_percent_mean"] + 0.5
    assert 92 < five["coverage_percent"] < 98
