import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import approx_fprime
from scipy.spatial import procrustes
from scipy.spatial.distance import pdist, squareform
from sklearn.isotonic import IsotonicRegression

from biplot import nmds
from biplot.dissimilarities import square_matrix
from biplot.stress import Ranking
from gwcore import Cancelled, InputError, Progress, limit_threads


def cloud(objects=8, dimensions=4, seed=0):
    return np.random.default_rng(seed).normal(size=(objects, dimensions))


def labelled(condensed):
    matrix = squareform(condensed)
    names = [f"site {number}" for number in range(len(matrix))]
    return pd.DataFrame(matrix, index=names, columns=names)


def changed(row, column, value):
    matrix = MATRIX.astype(object)
    matrix.iat[row, column] = value
    return matrix


def coordinates(result):
    return result.points.drop(columns="name").to_numpy()


MATRIX = labelled(pdist(cloud()))
LOWER = np.tri(8, k=-1, dtype=bool)


def test_lung_cancer_agrees_with_vegan(lung):
    values = lung[["Rate", "POV", "SMOK", "PM25", "NO2", "SO2"]].head(30)
    counties = (values - values.mean()) / values.std()
    assert nmds(labelled(pdist(counties))).stress == pytest.approx(0.086696, abs=1e-6)


def test_a_planted_map_is_recovered_from_the_order_alone():
    truth = cloud(25, 2)
    result = nmds(labelled(np.expm1(pdist(truth))), starts=4)
    assert procrustes(truth, coordinates(result))[2] < 1e-3
    assert [caution.code for caution in result.cautions] == ["degenerate_stress"]


def test_stress_with_ties_and_zeros_follows_the_primary_approach():
    given = np.floor(pdist(cloud(15)) / 1.5)
    assert (given == 0).any()
    result = nmds(labelled(given), starts=4)
    distances = pdist(coordinates(result))
    ordered = np.array([distance for _, distance in sorted(zip(given, distances, strict=True))])
    disparities = IsotonicRegression().fit_transform(np.arange(len(ordered)), ordered)
    assert result.stress == pytest.approx(np.sqrt(((ordered - disparities) ** 2).sum() / (ordered**2).sum()))
    assert_allclose(result.shepard[["distance", "disparity"]].T, [ordered, disparities])
    assert [labelled(given).loc[pair.first, pair.second] for pair in result.shepard.itertuples()] == sorted(given)


def test_the_gradient_matches_finite_differences():
    ranking, points = Ranking(pdist(cloud()).round()), cloud(8, 2, seed=1)
    numerical = approx_fprime(points.ravel(), lambda flat: ranking.squared_stress(flat.reshape(8, 2))[0])
    assert_allclose(ranking.squared_stress(points)[1].ravel(), numerical, atol=1e-6)


def test_points_lie_on_principal_axes_whatever_the_threads():
    points = coordinates(nmds(MATRIX, starts=6))
    scatter = points.T @ points
    assert_allclose([*points.mean(axis=0), scatter[0, 1]], 0, atol=1e-10)
    assert scatter[0, 0] > scatter[1, 1]
    limit_threads(1)
    assert (coordinates(nmds(MATRIX, starts=6)) == points).all()


def test_a_perfect_fit_keeps_the_given_distances():
    assert_allclose(pdist(coordinates(nmds(labelled([3.0, 4.0, 5.0])))), [3, 4, 5])


def test_poor_and_meaningless_maps_are_flagged():
    assert nmds(labelled(pdist(cloud(25, 30))), starts=2).cautions[0].code == "poor_stress"
    assert "All dissimilarities are equal" in nmds(labelled(np.ones(10)), starts=2).summary()


def test_identical_objects_coincide():
    points = coordinates(nmds(labelled(pdist(cloud()[[0, 0, 1, 2, 3, 4, 5, 6, 7]])), starts=1))
    assert_allclose(points[0], points[1], atol=1e-4)


@pytest.mark.parametrize(
    "table",
    [
        MATRIX.reset_index(),
        MATRIX.reset_index(drop=True),
        MATRIX.iloc[:, ::-1],
        MATRIX.rename(columns=lambda name: f" {name.upper()}"),
        MATRIX.where(LOWER),
        MATRIX.where(~LOWER).reset_index(),
        MATRIX.where(LOWER, 0),
        MATRIX.astype(str).where(LOWER, ""),
        MATRIX.where(LOWER).iloc[1:, :-1].reset_index(),
        MATRIX.where(LOWER.T).iloc[:-1, 1:],
    ],
)
def test_layouts_give_the_same_matrix(table):
    names, matrix, _ = square_matrix(table)
    assert names == list(MATRIX.index)
    assert_allclose(matrix, MATRIX)


def test_numbers_as_names_are_not_taken_for_data():
    table = pd.DataFrame({"code": [7.0, 8.0, 9.0], "9": [4, 5, 0], "7": [0, 3, 4], "8": [3, 0, 5]})
    names, matrix, _ = square_matrix(table)
    assert (names, squareform(matrix).tolist()) == (["7", "8", "9"], [3, 4, 5])


@pytest.mark.parametrize(
    ("table", "settings", "message"),
    [
        (changed(1, 2, 9.0), {}, "not symmetric: “site 1” to “site 2” is 9.0"),
        (changed(1, 2, -1.0), {}, "negative"),
        (changed(1, 2, "far"), {}, "is “far”"),
        (changed(1, 2, np.inf), {}, "finite"),
        (changed(3, 3, 1.0), {}, "similarities"),
        (changed(2, 1, None).where(LOWER), {}, "“site 1” and “site 2” is missing"),
        (MATRIX.iloc[:5], {}, "5 rows and 8 columns"),
        (MATRIX.rename(columns={"site 3": "other"}), {}, "no column is called “site 3”"),
        (MATRIX.rename(index={"site 3": "site 2"}), {}, "occurs twice"),
        (MATRIX.iloc[:2, :2], {}, "at least 3 objects"),
        (pd.DataFrame(), {}, "at least 3 objects"),
        (MATRIX * 0, {}, "All dissimilarities are 0"),
        (MATRIX, {"dimensions": 8}, "from 1 to 7"),
        (MATRIX, {"starts": 0}, "at least 1"),
        (pd.DataFrame(index=range(2001)), {}, "at most 2000"),
    ],
)
def test_plain_messages(table, settings, message):
    with pytest.raises(InputError, match=message):
        nmds(table, **settings)


def test_cancelling():
    progress = Progress(lambda status: status.done and progress.cancel())
    with pytest.raises(Cancelled):
        nmds(MATRIX, progress=progress)
