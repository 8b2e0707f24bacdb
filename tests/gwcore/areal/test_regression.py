import numpy as np
import pytest
from numpy.testing import assert_allclose

import gwcore
from gwcore.areal.regression import information
from gwcore.areal.regression.determinant import LogDeterminant
from gwcore.areal.regression.likelihood import maximise
from gwcore.areal.regression.models import MODELS, advise
from tests.gwcore.areal.twins import PLANE, DenseModel, codes, dense, scattered, squares


def fitted(frame, model, **settings):
    return gwcore.spatial_regression(frame, "y", ["a", "b"], model=model, **PLANE, **settings)


def twin(frame, fit, rule, style):
    w = dense(frame, rule, style)
    columns = {"Intercept": np.ones(len(frame)), "a": frame["a"], "b": frame["b"]}
    columns |= {f"lag_{name}": w @ values for name, values in columns.items()}
    return DenseModel(w, np.column_stack([columns[term] for term in fit.coefficients.index]), frame["y"].to_numpy())


@pytest.mark.parametrize("model", ["lag", "error", "durbin", "sac", "general"])
@pytest.mark.parametrize(("rule", "style"), [("knn:3", "W"), ("band:170", "W"), ("band:170", "B"), ("band:250", "S")])
def test_against_dense_algebra(model, rule, style):
    frame, form = scattered(50, 0.4, 0.3), MODELS[model]
    fit = fitted(frame, model, neighbours=rule, style=style)
    slow, found = twin(frame, fit, rule, style), fit.statistics
    assert ("lag_Intercept" in fit.coefficients.index) == (form.predictors and style != "W")
    rho, lambda_ = found.get("rho", 0), found.get("lambda", 0)
    assert_allclose([rho, lambda_, found["log_likelihood"]], slow.best(form.lag, form.error), atol=1e-6)
    assert_allclose(found["bounds"], slow.bounds)

    coefficients, residuals = slow.regress(rho, lambda_)
    covariance = slow.covariance(rho, lambda_, form.lag, form.error)
    assert_allclose(fit.coefficients["estimate"], coefficients)
    assert_allclose(fit.local["residual"], residuals, atol=1e-9)
    errors = [*fit.coefficients["se"], *(found[f"{name}_se"] for name in form.parameters)]
    assert_allclose(errors, np.sqrt(covariance.diagonal()), rtol=1e-7)
    if form.lag:
        size = len(coefficients)
        point = np.array([coefficients[2], coefficients[-1] * form.predictors, rho])
        slopes = np.array([slow.impacts(*point + step).imag / 1e-20 for step in 1e-20j * np.eye(3)])
        slopes[1] *= form.predictors
        block = covariance[np.ix_(*[[2, size - 1, size]] * 2)]
        expected = [*slow.impacts(*point), *np.sqrt((slopes.T @ block @ slopes).diagonal())]
        assert_allclose(fit.impacts.loc["b"].iloc[:6], expected, rtol=1e-6)


def test_least_squares_against_dense_algebra():
    frame = scattered(40)
    fit = fitted(frame, "slx", neighbours="band:200", style="B")
    slow = twin(frame, fit, "band:200", "B")
    w, rest = slow.w, slow.identity - slow.z @ np.linalg.pinv(slow.z)
    scale, mw, free = 40 / w.sum(), rest @ w, 34
    expected = scale * np.trace(mw) / free
    second = scale**2 * (np.trace(mw @ rest @ w.T) + np.trace(mw @ mw) + np.trace(mw) ** 2) / (free * (free + 2))
    assert_allclose(
        [fit.statistics["moran"][key] for key in ("expected", "variance")], [expected, second - expected**2]
    )
    estimates = fit.coefficients["estimate"]
    assert_allclose(fit.impacts.loc["a"].iloc[:3], slow.impacts(estimates["a"], estimates["lag_a"], 0))


@pytest.mark.parametrize(("rule", "style"), [("knn:5", "W"), ("knn:1", "B"), ("band:70", "W"), ("band:90", "S")])
def test_the_log_determinant_matches_the_eigenvalues_over_its_whole_range(rule, style):
    weights = gwcore.neighbours(scattered(320), rule, style=style, **PLANE).matrix
    determinant, eigenvalues = LogDeterminant(weights, gwcore.Progress()), np.linalg.eigvals(weights.toarray())
    assert_allclose(determinant.bounds, [1 / eigenvalues.real.min(), 1 / eigenvalues.real.max()], rtol=1e-7)
    for rho in determinant.parameter(np.array([-5.3, -0.7, 0, 0.45, 1.8, 6.1])):
        assert determinant(rho) == pytest.approx(np.log(np.abs(1 - rho * eigenvalues)).sum(), abs=1e-7)
        direct_multiplier = 1 - rho * determinant.derivative(rho) / len(eigenvalues)
        assert direct_multiplier == pytest.approx((1 / (1 - rho * eigenvalues)).mean().real, rel=1e-7)


def test_refitting_needs_no_new_factorisation(monkeypatch):
    frame = scattered(80)
    determinant = LogDeterminant(gwcore.neighbours(frame, **PLANE).matrix, gwcore.Progress())
    design, y = np.column_stack([np.ones(80), frame[["a", "b"]]]), frame["y"].to_numpy()
    first = maximise(determinant, design, y, lag=True)
    monkeypatch.setattr(determinant, "factorise", None)
    assert maximise(determinant, design, y + frame["a"].to_numpy(), lag=True).rho == pytest.approx(first.rho, abs=0.1)


@pytest.mark.parametrize(("seed", "close"), [(0, True), (1, True), (2, False)])
def test_the_higher_of_two_peaks_is_kept(seed, close):
    frame = scattered(90, 0.8, -0.7, seed).assign(a=np.cos(np.arange(90)), b=np.sin(np.arange(90) / 2))
    fit = fitted(frame, "sac")
    found = [fit.statistics[key] for key in ("rho", "lambda", "log_likelihood")]
    assert_allclose(found, twin(frame, fit, "knn:4", "W").best(True, True), atol=1e-6)
    assert ("second_peak" in codes(fit)) == close


def test_probes_come_close_to_exact_traces(monkeypatch):
    frame = scattered(700, 0.6, 0.3)
    exact = fitted(frame, "sac")
    monkeypatch.setattr(information, "EXACT_ROWS", 0)
    probed = fitted(frame, "sac")
    assert [fit.statistics["exact_traces"] for fit in (exact, probed)] == [True, False]
    assert_allclose(probed.impacts.iloc[:, :3], exact.impacts.iloc[:, :3], rtol=1e-12)
    assert_allclose(probed.impacts.iloc[:, 3:6], exact.impacts.iloc[:, 3:6], rtol=1e-3)
    assert probed.statistics["lambda_se"] == pytest.approx(exact.statistics["lambda_se"], rel=1e-3)


@pytest.mark.parametrize(("rho", "lambda_", "model"), [(0, 0, None), (0.6, 0, "lag"), (0, 0.6, "error")])
def test_the_score_tests_point_to_the_true_model(rho, lambda_, model):
    assert fitted(scattered(300, rho, lambda_), "ols").suggested == model


def test_after_lagged_predictors_the_advice_keeps_them():
    tests = {name: {"statistic": 9, "p": 0.003} for name in ("lm_lag", "lm_error", "robust_lm_lag")}
    assert advise("slx", tests | {"robust_lm_error": {"p": 0.4}})[0] == "durbin"


def test_without_predictors_a_lag_cannot_be_told_from_an_error():
    frame = scattered(60)
    tests = gwcore.spatial_regression(frame, "y", [], **PLANE).statistics["tests"]
    assert tests["lm_lag"]["statistic"] == pytest.approx(tests["lm_error"]["statistic"])
    assert np.isnan(tests["robust_lm_lag"]["p"])


def test_an_estimate_at_a_bound_is_flagged():
    board = squares(
        6, 6, y=np.indices((6, 6)).sum(axis=0).ravel() % 2 + 1e-7 * np.cos(np.arange(36)), a=np.sin(np.arange(36))
    )
    fit = gwcore.spatial_regression(board, "y", ["a"], model="lag", neighbours="rook")
    assert fit.statistics["rho"] == pytest.approx(-1, abs=1e-5)
    assert "at_bound" in codes(fit)


def test_kept_islands_are_flagged_where_they_distort_a_lag():
    assert "island_lags" in codes(fitted(scattered(50), "lag", neighbours="band:120"))
    assert "island_lags" not in codes(fitted(scattered(50), "lag", neighbours="band:120", islands="link"))


@pytest.mark.parametrize(
    ("change", "settings", "message"),
    [
        (lambda frame: frame.assign(b=2 * frame["a"]), {}, "a, b are collinear"),
        (lambda frame: frame.assign(b=dense(frame, "knn:4") @ frame["a"]), {"model": "slx"}, "b, lag_a are collinear"),
        (lambda frame: frame.assign(y=frame["a"] + 1), {}, "follows exactly"),
        (
            lambda frame: frame.assign(y=np.linalg.solve(np.eye(30) - dense(frame, "knn:4") / 2, frame["a"])),
            {},
            "follows exactly",
        ),
        (lambda frame: frame.head(9), {"model": "general"}, "at least 10"),
        (lambda frame: frame, {"neighbours": "knn:29"}, "neighbour of every other"),
        (lambda frame: frame, {"model": "sar"}, "one of ols, slx"),
    ],
)
def test_models_that_cannot_be_fitted(change, settings, message):
    with pytest.raises(gwcore.InputError, match=message):
        fitted(change(scattered(30)), **({"model": "lag"} | settings))
