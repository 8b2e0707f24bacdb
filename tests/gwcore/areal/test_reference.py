"""Results of spdep and spatialreg on the lung-cancer counties. Each case is a command line, here made a call."""

import json
from fnmatch import fnmatchcase
from functools import cache, reduce
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import gwcore
import resources


@cache
def lung(geometry, **settings):
    return gwcore.load(resources.LUNG_TABLE, geometry=resources.ATLANTIC_COUNTIES if geometry else None, **settings)


@pytest.mark.parametrize("folder", sorted(Path(__file__).with_name("reference").iterdir()), ids=lambda path: path.name)
def test_lung_cancer(folder):
    case = json.loads((folder / "case.json").read_text(encoding="utf-8"))
    words = case["command"]
    settings = {name.removeprefix("--"): value for name, value in zip(words[3::2], words[4::2], strict=True)}
    data = lung(**{name: settings.pop(name, None) for name in ("geometry", "key", "coords", "crs")})
    if words[1] == "autocorrelation":
        result = gwcore.autocorrelation(data, **settings)
    else:
        result = gwcore.spatial_regression(data, predictors=settings.pop("predictors").split(","), **settings)

    def tolerance(name):
        special = (rtol for pattern, rtol in case.get("rtol_for", {}).items() if fnmatchcase(name, pattern))
        return next(special, case.get("rtol", 1e-6))

    scalars = result.scalars()
    for key, expected in case["summary"].items():
        assert reduce(dict.get, key.split("."), scalars) == pytest.approx(expected, rel=tolerance(key), abs=1e-12), key
    for name in case["tables"]:
        expected, found = pd.read_csv(folder / name), getattr(result, Path(name).stem).reset_index()
        found = found.iloc[expected.pop("_row")] if "_row" in expected else found
        for column, values in expected.items():
            if pd.api.types.is_string_dtype(values):
                assert list(found[column]) == list(values)
            else:
                rtol = tolerance(column)
                assert_allclose(found[column], values, rtol, rtol * values.abs().median() + 1e-12, err_msg=column)
