"""Measures multiscale GWR: `python -m benchmarks.multiscale CASE [--rows N] [--data FOLDER]`.

`speed` times a fit to houses, and `holdout` compares its predictions with those of basic GWR and least squares. The
folder may hold FastGWR's zillow_10k.csv. Without it, houses are simulated.
"""

import argparse
import sys
import time
from collections import Counter
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import gwcore
from gwcore.progress import Status

HOUSE_MODEL = "value", ["nbaths", "nbeds", "area", "age"]
PLANE: dict[str, Any] = {"coords": ["x", "y"], "crs": "planar"}
FOLDS = 5


def simulated(rows: int) -> pd.DataFrame:
    """The coefficients are a slope, a constant, and two waves of different lengths."""
    random = np.random.default_rng(1)
    x, y = random.uniform(size=(2, rows))
    frame = pd.DataFrame(random.normal(size=(rows, 4)), columns=HOUSE_MODEL[1])
    slopes = np.column_stack([1 + x, np.ones(rows), 1 + np.sin(12 * x) * np.cos(12 * y), np.sin(4 * y)])
    return frame.assign(x=x, y=y, value=3 + (frame * slopes).sum(axis=1) + random.normal(size=rows))


def houses(folder: Path | None, rows: int) -> pd.DataFrame:
    if folder and (path := folder / "zillow_10k.csv").exists():
        return pd.read_csv(path).rename(columns={"utmX": "x", "utmY": "y"}).sample(rows, random_state=0)
    return simulated(rows)


def speed(folder: Path | None, rows: int) -> None:
    gwcore.multiscale(simulated(1001), *HOUSE_MODEL, bandwidth=[(20, 21), 20, 20, 20, 20], **PLANE)  # compiles
    frame, stages = houses(folder, rows), Counter[str]()
    wall, cpu = time.perf_counter(), time.process_time()
    last = "", cpu

    def hear(status: Status) -> None:
        nonlocal last
        now = time.process_time()
        stages[last[0]] += round(1e6 * (now - last[1]))
        last = status.label.partition(",")[0], now

    fit = gwcore.multiscale(frame, *HOUSE_MODEL, progress=gwcore.Progress(hear), **PLANE)
    print(f"{rows:,} houses: {time.perf_counter() - wall:.1f} s, {time.process_time() - cpu:.1f} s CPU")
    print(f"bandwidths {fit.bandwidth} after {fit.statistics['sweeps']} sweeps, AICc {fit.statistics['aicc']:.2f}")
    for label, microseconds in stages.most_common(4):
        print(f"  {label:<36}{microseconds / 1e6:8.1f} s CPU")
    if sys.platform == "linux":
        import resource

        print(f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9:.2f} GB")


def holdout(folder: Path | None, rows: int) -> None:
    """Root mean square error over random folds, with the bandwidths searched anew in each."""
    lung = pd.read_csv(str(files("resources") / "examples" / "lung_cancer.csv"))
    cases = {
        "lung cancer": (lung, "Rate", ["POV", "SMOK", "PM25", "NO2", "SO2"]),
        "simulated": (simulated(rows), *HOUSE_MODEL),
    }
    if folder:
        cases["houses"] = houses(folder, rows), *HOUSE_MODEL
    for name, (frame, response, predictors) in cases.items():
        fold, errors = np.random.default_rng(0).permutation(len(frame)) % FOLDS, []
        for each in range(FOLDS):
            train, test = frame[fold != each], frame[fold == each]
            basic = gwcore.regression(train, response, predictors, at=test, **PLANE)
            multiscale = gwcore.multiscale(train, response, predictors, at=test, inference=False, **PLANE)
            assert basic.at is not None
            assert multiscale.at is not None
            ordinary = basic.coefficients["estimate"]
            predictions = {
                "least squares": ordinary["Intercept"] + test[predictors] @ ordinary[predictors],
                "basic": basic.at["prediction"],
                "multiscale": multiscale.at["prediction"],
            }
            errors.append(pd.DataFrame(predictions).sub(test[response], axis=0))
        print(name, len(frame), (pd.concat(errors).pow(2).mean(skipna=False) ** 0.5).round(3).to_dict(), flush=True)


if __name__ == "__main__":
    measures = {"speed": speed, "holdout": holdout}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", choices=measures)
    parser.add_argument("--rows", type=int, default=2000)
    parser.add_argument("--data", type=Path)
    arguments = parser.parse_args()
    measures[arguments.case](arguments.data, arguments.rows)
