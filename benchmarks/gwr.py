"""Times geographically weighted regression: `python -m benchmarks.gwr [CASE ...] [--data FOLDER]`.

The folder may hold FastGWR's zillow_10k.csv and zillow_50k.csv. Without them, houses are simulated.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

import gwcore
from gwcore.data.dataset import as_dataset
from gwcore.threads import thread_count

HOUSE_MODEL = "value", ["nbaths", "nbeds", "area", "age"]
LUNG_MODEL = "Rate", ["POV", "SMOK", "PM25", "NO2", "SO2"]
LUNG = str(files("resources") / "examples" / "lung_cancer.csv")


def simulated_houses(count: int, variation: float = 1.0) -> gwcore.Dataset:
    """Coefficients that wave over the map, with about 2,500 houses to a wavelength squared."""
    random = np.random.default_rng(1)
    xy = random.uniform(0, np.sqrt(count), (count, 2))
    predictors = random.normal(size=(count, 4))
    waves = np.sin(xy @ random.normal(size=(2, 4)) * 2 * np.pi / 50)
    frame = pd.DataFrame(np.hstack([xy * 100 + 4e5, predictors]), columns=["utmX", "utmY", *HOUSE_MODEL[1]])
    frame["value"] = (predictors * (1 + variation * waves)).sum(axis=1) + 3 * random.normal(size=count)
    return as_dataset(frame, ["utmX", "utmY"], "planar")


def houses(folder: Path | None, count: int) -> gwcore.Dataset:
    if folder and (path := folder / f"zillow_{count // 1000}k.csv").exists():
        return gwcore.load(path, coords=["utmX", "utmY"])
    return simulated_houses(count)


def timed(label: str, work: Callable[[], Any], repeats: int = 1) -> None:
    wall, cpu = time.perf_counter(), time.process_time()
    for _ in range(repeats):
        result = work()
    wall, cpu = (time.perf_counter() - wall) / repeats, (time.process_time() - cpu) / repeats
    found = f"bandwidth {result.bandwidth:g}, AICc {result.statistics['aicc']:.2f}" if hasattr(result, "local") else ""
    print(f"{label:<48}{wall:9.3f} s{cpu:9.3f} s CPU  {found}", flush=True)


def fit_houses(label: str, data: gwcore.Dataset, **settings: Any) -> None:
    timed(f"{len(data.frame):,} houses, {label}", lambda: gwcore.regression(data, *HOUSE_MODEL, **settings))


def lung(folder: Path | None) -> None:
    data = gwcore.load(LUNG)
    timed("lung, refit at 106", lambda: gwcore.regression(data, *LUNG_MODEL, bandwidth=106), 20)
    timed("lung, refit at 666", lambda: gwcore.regression(data, *LUNG_MODEL, bandwidth=666), 20)
    timed("lung, search of every bandwidth", lambda: gwcore.regression(data, *LUNG_MODEL))
    timed("lung, the same with a Gaussian kernel", lambda: gwcore.regression(data, *LUNG_MODEL, kernel="gaussian"))
    timed("lung, 999 permutations", lambda: gwcore.regression(data, *LUNG_MODEL, bandwidth=106, permutations=999))


def search(folder: Path | None) -> None:
    for count in (10_000, 50_000):
        fit_houses("search and fit", houses(folder, count))


def wide(folder: Path | None) -> None:
    data = houses(folder, 10_000)
    fit_houses("all of them as neighbours", data, bandwidth=10_000)
    fit_houses("fixed Gaussian search and fit", data, kernel="gaussian", fixed=True)
    fit_houses("F tests at 161", data, bandwidth=161, f_tests=True)
    fit_houses("no variation: search and fit", simulated_houses(10_000, variation=0))


def million(folder: Path | None) -> None:
    fit_houses("100 neighbours", simulated_houses(100_000), bandwidth=100)
    data = simulated_houses(1_000_000)
    fit_houses("100 neighbours", data, bandwidth=100)
    if sys.platform == "linux":
        import resource

        print(f"peak memory of this process: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6:.2f} GB")

    def query() -> None:
        tree = KDTree(data.places.xy)
        for part in np.array_split(data.places.xy, 20):
            tree.query(part, 100, workers=thread_count())

    timed("SciPy's k-d tree, the neighbours alone", query)


def million_search(folder: Path | None) -> None:
    fit_houses("search and fit", simulated_houses(1_000_000))


def first_run(folder: Path | None) -> None:
    program = (
        f"import time, gwcore; data = gwcore.load({LUNG!r}); fit = gwcore.regression; start = time.process_time(); "
        f"fit(data, *{LUNG_MODEL}); print(time.process_time() - start)"
    )
    with tempfile.TemporaryDirectory() as cache:
        for label in ("lung search in a new process, compiling", "the same, from the cache"):
            cpu = subprocess.check_output([sys.executable, "-c", program], env=os.environ | {"NUMBA_CACHE_DIR": cache})
            print(f"{label:<59}{float(cpu):9.3f} s CPU")


CASES = {case.__name__: case for case in (lung, search, wide, million, million_search, first_run)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=["lung", "search"], help=", ".join(CASES))
    parser.add_argument("--data", type=Path)
    options = parser.parse_args()
    if unknown := set(options.cases) - set(CASES):
        parser.error(f"no such case: {', '.join(sorted(unknown))}")
    for kernel in ("bisquare", "gaussian"):
        gwcore.regression(simulated_houses(200), *HOUSE_MODEL, kernel=kernel)
    for name in options.cases:
        CASES[name](options.data)


if __name__ == "__main__":
    main()
