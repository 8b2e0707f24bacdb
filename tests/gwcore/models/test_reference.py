"""Results of other programs. Each case is a command line, here translated into a call."""

import json
from fnmatch import fnmatchcase
from functools import reduce
from importlib.resources import files
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import gwcore

LUNG = str(files("resources") / "examples" / "lung_cancer.csv")


def check(folder, path, arguments, model=gwcore.regression):
    case = json.loads((folder / "case.json").read_text(encoding="utf-8"))
    options = [option.split(" ", 1) for option in f" {' '.join(arguments)}".split(" --")[1:]]
    settings = {name.replace("-", "_"): value[0] if value else True for name, *value in options}
    if "bandwidth_range" in settings:
        settings["bandwidth_range"] = settings["bandwidth_range"].split(",")
    if "at" in settings:
        settings["at"] = pd.read_csv(folder / Path(settings["at"]).name)
    if "distances" in settings:
        settings["distances"] = np.loadtxt(folder / Path(settings["distances"]).name, delimiter=",")
    data = gwcore.load(path, coords=settings.pop("coords", None), crs=settings.pop("crs", None))
    fit = model(data, settings.pop("response"), settings.pop("predictors").split(","), **settings)

    def tolerance(name):
        special = (rtol for pattern, rtol in case.get("rtol_for", {}).items() if fnmatchcase(name, pattern))
        return next(special, case.get("rtol", 1e-6))

    scalars = fit.scalars()
    for key, expected in case["summary"].items():
        found = reduce(dict.get, key.split("."), scalars)
        if isinstance(expected, dict):
            assert expected["min"] <= found <= expected["max"], key
        elif isinstance(expected, str):
            assert found == expected, key
        else:
            assert found == pytest.approx(expected, rel=tolerance(key), abs=1e-12), key
    for name in case.get("tables", ()):
        expected, found = pd.read_csv(folder / name), getattr(fit, Path(name).stem)
        found = found.iloc[expected.pop("_row")] if "_row" in expected else found
        for column, values in expected.items():
            rtol = tolerance(column)
            assert_allclose(found[column], values, rtol, rtol * values.abs().median() + 1e-12, err_msg=column)


def command(folder):
    return json.loads((folder / "case.json").read_text(encoding="utf-8"))["command"]


@pytest.mark.parametrize("folder", sorted(Path(__file__).with_name("reference").iterdir()), ids=lambda path: path.name)
def test_lung_cancer(folder, tmp_path):
    path = LUNG
    if "binomial" in folder.name:
        path = tmp_path / "high.csv"
        pd.read_csv(LUNG).assign(High=lambda frame: (frame["Rate"] > 70).astype(int)).to_csv(path, index=False)
    check(folder, path, command(folder)[3:])


@pytest.mark.parametrize("data", ["california", "dublin", "georgia", "houses", "zillow"])
def test_other_data(shared, data):
    folders = [each for each in shared.glob(f"reference/gwr-{data}-*") if command(each)[1] == "regression"]
    assert folders
    for folder in folders:
        check(folder, command(folder)[2].format(data=shared / "data", case=folder), command(folder)[3:])
