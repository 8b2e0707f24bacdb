"""The lung cancer data: GWmodel's loadings and shares, and the leave-one-out LDA and QDA of MASS 7.3."""

import json
from functools import reduce
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import gwcore
import resources

VARIABLES = ["POV", "SMOK", "PM25", "NO2", "SO2"]


@pytest.fixture(scope="module")
def lung():
    return gwcore.load(resources.LUNG_TABLE, coords=["x", "y"])


def check(name, result):
    folder = Path(__file__).with_name("reference") / name
    for key, expected in json.loads((folder / "summary.json").read_text(encoding="utf-8")).items():
        # The published spreads come from distances on the ellipsoid.
        tolerance = 0.015 if key.startswith("spread") else 1e-6
        assert_allclose(reduce(dict.get, key.split("."), result.scalars()), expected, rtol=tolerance, err_msg=key)
    expected = pd.read_csv(folder / "local.csv", dtype={"predicted": "str"})
    found = result.local.iloc[expected.pop("_row")].reset_index()[expected.columns]
    assert_frame_equal(found, expected, check_dtype=False, check_exact=False, rtol=1e-7, atol=1e-9)


def test_components(lung):
    check("pca-lung-annex", gwcore.pca(lung, VARIABLES, components=5, standardise=True, bandwidth=599))


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("da-lung-ordinary-lda", {"kernel": "boxcar", "bandwidth": 666}),
        ("da-lung-ordinary-qda", {"kernel": "boxcar", "bandwidth": 666, "quadratic": True}),
        ("da-lung-quadratic", {"bandwidth": 90, "quadratic": True, "global_ingredients": ["priors"]}),
    ],
)
def test_discriminant(lung, name, settings):
    check(name, gwcore.discriminant(lung, "Rate", VARIABLES, cut=[65, 75], **settings))
