"""Compares a result with figures that other programs gave for the lung cancer data."""

import json
from functools import reduce

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import gwcore
import resources


def lung_cancer():
    return gwcore.load(resources.LUNG_TABLE, coords=["x", "y"], crs="EPSG:5070")


def assert_agrees(result, folder):
    case = json.loads((folder / "case.json").read_text(encoding="utf-8"))
    rtol = case.get("rtol", 1e-6)
    for key, expected in case["summary"].items():
        found = reduce(dict.get, key.split("."), result.scalars())
        if isinstance(expected, dict):
            assert expected["min"] <= found <= expected["max"], key
        else:
            assert found == pytest.approx(expected, rel=rtol), key
    for name in case.get("tables", ()):
        expected, found = pd.read_csv(folder / name), getattr(result, name.removesuffix(".csv")).reset_index()
        found = found.iloc[expected.pop("_row")] if "_row" in expected else found
        for column, values in expected.items():
            assert_allclose(found[column].astype(float), values, rtol, 1e-9, err_msg=column)
