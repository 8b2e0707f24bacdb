from itertools import combinations, permutations

import numpy as np
import pytest
from numpy.testing import assert_allclose

import gwcore
from tests.gwcore.areal.twins import PLANE, codes, dense, scattered, squares


@pytest.fixture(scope="module")
def seven():
    """Few enough to try every arrangement. The last place is an island, and two values tie."""
    frame = scattered(7)
    return frame.assign(east=[0, 1, 2, 1, 3, 4, 50], north=[0, 0, 0, 1, 0, 1, 0], y=[1, 2.5, 2.5, 4, 9, 7, 0.3])


@pytest.mark.parametrize(("rule", "style"), [*(("band:1.5", style) for style in "WBCUS"), ("knn:2", "W")])
def test_global_moments_and_p_are_those_of_all_arrangements(seven, rule, style):
    found = gwcore.autocorrelation(seven, "y", neighbours=rule, style=style, permutations=3000, **PLANE).statistics
    w, z = dense(seven, rule, style), np.array(list(permutations(seven["y"] - seven["y"].mean())))
    scale = w.sum() * (z[0] ** 2).sum()
    moran = 7 * np.einsum("pi,ij,pj->p", z, w, z) / scale
    geary = 3 * (w * (z[:, None] - z[:, :, None]) ** 2).sum(axis=(1, 2)) / scale
    for test, values, sign in ((found["moran"], moran, 1), (found["geary"], geary, -1)):
        assert_allclose(
            [test["statistic"], test["expected"], test["variance"]], [values[0], values.mean(), values.var()]
        )
        assert test["p_permutation"] == pytest.approx((sign * (values - values[0]) > -1e-12).mean(), abs=0.02)


@pytest.mark.parametrize("style", "WS")
def test_local_moments_and_p_are_those_of_all_draws(seven, style):
    local = gwcore.autocorrelation(seven, "y", neighbours="band:1.5", style=style, permutations=40_000, **PLANE).local
    w, x = dense(seven, "band:1.5", style), seven["y"].to_numpy()
    z = x - x.mean()

    def two_sided(draws, observed):
        return min(1, 2 * (draws > observed - 1e-12).mean(), 2 * (draws < observed + 1e-12).mean())

    for row, found in local.iloc[:6].iterrows():
        count, each = int(found["neighbours"]), w[row].max()
        drawn = np.array(list(combinations(np.delete(z, row), count)))
        moran, geary = z[row] * each * drawn.sum(1) / z.var(), each * ((drawn - z[row]) ** 2).sum(1) / z.var(ddof=1)
        assert found["moran"] == pytest.approx(z[row] * w[row] @ z / z.var())
        assert found["geary"] == pytest.approx(w[row] @ (z - z[row]) ** 2 / z.var(ddof=1))
        assert [found["moran_expected"], found["moran_variance"]] == pytest.approx([moran.mean(), moran.var()])
        assert found["moran_z"] == pytest.approx((found["moran"] - moran.mean()) / moran.std())
        assert found["moran_p_permutation"] == pytest.approx(two_sided(moran, found["moran"]), abs=0.02)
        assert found["geary_p_permutation"] == pytest.approx(two_sided(geary, found["geary"]), abs=0.02)
        sums = np.array(list(combinations(x, count + 1))).sum(axis=1)
        assert found["gi_star_z"] == pytest.approx((x[row] + x[w[row] > 0].sum() - sums.mean()) / sums.std())
    assert local.iloc[6].drop(["neighbours", "geometry"]).isna().all()


def test_a_chessboard_is_as_unlike_as_can_be():
    board = squares(6, 6, y=np.indices((6, 6)).sum(axis=0).ravel() % 2)
    found = gwcore.autocorrelation(board, "y", neighbours="rook", alternative="less", permutations=99)
    assert found.statistics["moran"]["statistic"] == pytest.approx(-1)
    assert [found.statistics[name]["p_permutation"] for name in ("moran", "geary")] == [0.01, 0.01]
    assert set(found.local["quadrant"]) == {"HL", "LH"}


def test_planted_clusters_are_found():
    values = np.random.default_rng(0).normal(size=(12, 12))
    values[:4, :4] += 6
    values[-4:, -4:] -= 6
    values[1, 1] = -2
    found = gwcore.autocorrelation(squares(12, 12, y=values.ravel()), "y")
    assert found.local.loc[[26, 130, 13, 9], "lisa"].tolist() == ["HH", "LL", "LH", "ns"]
    assert found.local.loc[[26, 130, 9], "hot_spot"].tolist() == ["hot 99%", "cold 99%", "ns"]
    assert codes(found) == {"negative_values"}


def test_what_cannot_vary_has_no_test():
    lone = gwcore.autocorrelation(squares(3, 3, y=[0.7] + [0.1] * 8), "y").local
    assert lone["gi_z"].isna().tolist() == [True, False, False, False, True, False, False, False, False]
    at_mean = gwcore.autocorrelation(squares(5, 1, y=[0.1, 0.2, 0.3, 0.4, 0.5]), "y").local.iloc[2]
    assert np.isnan(at_mean["moran_z"])
    assert at_mean["quadrant"] == "LL"
    everyone = gwcore.autocorrelation(scattered(30), "y", neighbours="knn:29", **PLANE)
    assert "no_variance" in codes(everyone)
    assert np.isnan(everyone.statistics["geary"]["z"])


@pytest.mark.parametrize(("values", "message"), [([2, 2, 2, 2], "same value"), ([1, 2, 3, np.nan], "at least 4")])
def test_too_little_to_test(values, message):
    with pytest.raises(gwcore.InputError, match=message):
        gwcore.autocorrelation(squares(2, 2, y=values), "y")
