"""Times of the scalable, space-time, metric and bootstrap models: `python -m benchmarks.extensions`.

With `--alarms N`, how often the bootstrap finds variation in a constant coefficient, in N data sets.
"""

import argparse
import time
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

import gwcore
from gwcore.data.dataset import as_dataset

PREDICTORS = ["a", "b", "c", "d"]


def simulated(rows: int, seed: int = 0, variation: float = 1.0) -> gwcore.Dataset:
    """Only the coefficient of `a` varies."""
    random = np.random.default_rng(seed)
    frame = pd.DataFrame(random.normal(size=(rows, 4)), columns=PREDICTORS)
    frame["east"], frame["north"] = random.uniform(0, 1000, (2, rows))
    frame["month"] = random.integers(0, 60, rows)
    frame["y"] = (2 + variation * np.sin(frame["east"] / 150)) * frame["a"] - frame["b"] + random.normal(size=rows)
    return as_dataset(frame, ["east", "north"], "planar")


def times() -> None:
    runs: list[tuple[str, Callable[..., object], list[int]]] = [
        ("scalable, searched", gwcore.scalable, [10_000, 100_000]),
        ("space-time, 100 neighbours", partial(gwcore.spacetime, time="month", bandwidth=100), [10_000, 100_000]),
        ("space-time, searched", partial(gwcore.spacetime, time="month"), [10_000]),
        ("metric, 55 distances searched", gwcore.metric, [500]),
        ("bootstrap, 4 × 99 draws, 100 neighbours", partial(gwcore.bootstrap, bandwidth=100), [500, 10_000]),
        ("bootstrap, 4 × 99 draws, searched", gwcore.bootstrap, [500]),
    ]
    for name, run, sizes in runs:
        run(simulated(60), "y", PREDICTORS)
        for rows in sizes:
            data, start = simulated(rows), time.process_time()
            run(data, "y", PREDICTORS)
            print(f"{name}, {rows:,} rows: {time.process_time() - start:.1f} s", flush=True)


def alarms(count: int) -> None:
    for variation in (0, 1):
        for bandwidth in (40, "auto"):
            run = partial(gwcore.bootstrap, nulls=["ols"], replicates=19, bandwidth=bandwidth)
            fits = (run(simulated(100, seed, variation), "y", ["a", "b"], seed=seed) for seed in range(count))
            share = np.mean([fit.statistics["tests"]["ols"]["b"]["p"] <= 0.05 for fit in fits])
            print(f"variation in a {variation}, bandwidth {bandwidth}: b seems to vary in {share:.1%}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--alarms", type=int)
    gwcore.limit_threads(1)
    if count := parser.parse_args().alarms:
        alarms(count)
    else:
        times()
