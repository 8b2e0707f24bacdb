import numpy as np
import pytest
from numpy.testing import assert_allclose

import gwcore
from gwcore.engine import search
from tests.gwcore.models.simulated import PLANE, surfaces
from tests.gwcore.models.variants import twins


def mixed(frame, global_terms, predictors=("a", "b"), **settings):
    return gwcore.mixed(frame, "y", predictors, global_terms=global_terms, **PLANE, **settings)


@pytest.mark.parametrize("held", [["b"], ["Intercept"], ["a", "b"], ["Intercept", "b"]], ids="+".join)
@pytest.mark.parametrize(("kernel", "bandwidth", "fixed"), [("tricube", 40, False), ("gaussian", 150, True)])
def test_it_follows_its_twin(held, kernel, bandwidth, fixed):
    frame, others = surfaces(300), surfaces(9, seed=5)
    found = mixed(frame, held, kernel=kernel, bandwidth=bandwidth, fixed=fixed, at=others)
    weights, _, design, y = twins.parts(frame, kernel, bandwidth, fixed)
    twins.assert_follows(found, twins.mixed_maps(weights, design, held), design, y)
    elsewhere, rows, *_ = twins.parts(frame, kernel, bandwidth, fixed, others)
    twins.assert_predicts(found, twins.mixed_maps(weights, design, held, elsewhere), rows, y)
    assert list(found.statistics["global_terms"]) == held


@pytest.mark.parametrize(
    ("held", "kernel", "criterion"),
    [(["b"], "bisquare", "aicc"), (["Intercept", "b"], "bisquare", "cv"), (["a"], "exponential", "bic")],
)
def test_the_search_scores_every_bandwidth_as_the_twin_does(held, kernel, criterion):
    frame, scores = surfaces(60), {}
    for bandwidth in range(5, 61):
        weights, _, design, y = twins.parts(frame, kernel, bandwidth)
        figures = twins.criteria(twins.mixed_maps(weights, design, held), design, y)
        scores[bandwidth] = figures[criterion] if criterion == "cv" or figures["trace_s"] <= 30 else np.nan
    found = mixed(frame, held, kernel=kernel, criterion=criterion)
    assert_allclose(found.search.curve["score"], list(scores.values()), rtol=1e-7)
    assert scores[found.bandwidth] == np.nanmin(list(scores.values()))


@pytest.mark.parametrize("criterion", ["aicc", "cv"])
def test_the_search_of_a_large_sample_finds_the_least_score(criterion, monkeypatch):
    frame = surfaces(400)
    exact = mixed(frame, ["b"], criterion=criterion)
    monkeypatch.setattr(search, "EXACT_ROWS", 100)
    found = mixed(frame, ["b"], criterion=criterion)
    assert len(found.search.curve) < 150
    assert found.statistics[criterion] == pytest.approx(exact.statistics[criterion], rel=1e-3)


def test_a_constant_coefficient_is_recovered_and_only_local_ones_are_tested_for_variation():
    found = mixed(surfaces(), "B", bandwidth=40, permutations=19)
    held = found.statistics["global_terms"]["b"]
    assert abs(held["coef"] + 1) < 2 * held["se"] < 0.3
    assert found.statistics["permutation_p"].keys() == {"Intercept", "a"}
    assert found.statistics["permutation_p"]["a"] == 0.05
    assert found.critical_t("b") < 2 < found.critical_t("a")


def test_a_global_class_may_be_absent_from_most_windows():
    frame = surfaces()
    frame["zone"] = np.array(["west", "middle", "east"])[(frame["east"] // 334).astype(int)]
    found = mixed(frame, ["zone"], ["a", "zone"], bandwidth=30)
    assert list(found.statistics["global_terms"]) == ["zone_middle", "zone_west"]
    assert found.failed == 0


def test_a_global_term_that_the_local_ones_reproduce_is_named():
    frame = surfaces()
    frame["b"] = 1.0 * (frame["east"] > 500)
    frame["east"] += 1e5 * frame["b"]
    with pytest.raises(gwcore.InputError, match="reproduce the global term b") as raised:
        mixed(frame, ["b"], bandwidth=30)
    assert mixed(frame, ["b"], bandwidth=raised.value.working_bandwidth).failed == 0
    with pytest.raises(gwcore.InputError, match="reproduce the global term b"):
        mixed(frame, ["b"], bandwidth_range=(20, 40))


@pytest.mark.parametrize(("held", "cause"), [("a", "do not vary in b"), ("Intercept", "all 0 or collinear")])
def test_a_failed_local_fit_stops_it_with_a_bandwidth_that_works(held, cause):
    frame = surfaces()
    frame["b"] *= frame["east"] > 300
    with pytest.raises(gwcore.InputError, match=cause) as raised:
        mixed(frame, held, bandwidth=25)
    assert mixed(frame, held, bandwidth=raised.value.working_bandwidth).failed == 0


@pytest.mark.parametrize(
    ("held", "message"), [([], "one global"), (["a", "b", "Intercept"], "one local"), (["y"], "not in the model")]
)
def test_wrong_global_terms_are_refused(held, message):
    with pytest.raises(gwcore.InputError, match=message):
        mixed(surfaces(20), held)
