"""Times the regressions for counts, and mgwr beside them if it is installed: `python -m benchmarks.counts`."""

import importlib.util
import time

import numpy as np
import pandas as pd

import gwcore

PLACES = 3000
PREDICTORS = ["a", "b", "c", "d"]


def simulated_counts() -> pd.DataFrame:
    """Poisson counts whose four coefficients wave over the map."""
    random = np.random.default_rng(1)
    xy, predictors = random.uniform(0, 100, (PLACES, 2)), random.normal(size=(PLACES, 4))
    coefficients = 0.2 * (1 + np.sin(xy @ random.normal(size=(2, 4)) * 2 * np.pi / 100))
    counts = random.poisson(np.exp(1.5 + (predictors * coefficients).sum(axis=1)))
    return pd.DataFrame(np.column_stack([xy, predictors, counts]), columns=["east", "north", *PREDICTORS, "count"])


def ours(frame: pd.DataFrame, family: str) -> tuple[object, float]:
    fit = gwcore.regression(frame, "count", PREDICTORS, coords=["east", "north"], crs="planar", family=family)
    return fit.bandwidth, fit.statistics.get("aicc_deviance", np.nan)


def peer(frame: pd.DataFrame, family: str) -> tuple[object, float]:
    gwr, selection, families = map(importlib.import_module, ("mgwr.gwr", "mgwr.sel_bw", "spglm.family"))
    data = [frame[columns].to_numpy() for columns in (["east", "north"], ["count"], PREDICTORS)]
    bandwidth = selection.Sel_BW(*data, family=families.Poisson(), n_jobs=1).search()
    return bandwidth, gwr.GWR(*data, bandwidth, family=families.Poisson(), n_jobs=1).fit().aicc


def main() -> None:
    frame = simulated_counts()
    ours(frame.head(100), "poisson")
    runs = [("Topoi", ours, "poisson"), ("Topoi", ours, "negbin")]
    for name, run, family in runs + [("mgwr", peer, "poisson")] * bool(importlib.util.find_spec("mgwr")):
        start = time.process_time()
        bandwidth, aicc = run(frame, family)
        seconds = time.process_time() - start
        print(f"{name:<7}{family:<9}{seconds:8.2f} s CPU  bandwidth {bandwidth}, AICc of the deviance {aicc:.2f}")


if __name__ == "__main__":
    main()
