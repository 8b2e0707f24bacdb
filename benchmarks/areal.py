"""Time, memory and accuracy of the areal statistics, on random Voronoi polygons.

    python -m benchmarks.areal [AREAS] [TASK ...]

A task is a model, `autocorrelation`, `esda` (which must be installed) or `traces`. Each runs in a process of its own.
"""

import resource
import subprocess
import sys
import time
from collections.abc import Callable
from unittest import mock

import geopandas as gpd
import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.linalg import spsolve

import gwcore
from gwcore.areal.regression import information
from gwcore.areal.regression.models import MODELS

PERMUTATIONS = 999


def areas(count: int, rho: float = 0.6) -> gpd.GeoDataFrame:
    random, square = np.random.default_rng(1), shapely.box(0, 0, 1e6, 1e6)
    cells = shapely.voronoi_polygons(shapely.multipoints(random.uniform(0, 1e6, (count, 2))), extend_to=square)
    shapes = shapely.clip_by_rect(shapely.get_parts(cells), *square.bounds)
    frame = gpd.GeoDataFrame({name: random.normal(size=count) for name in "abc"}, geometry=shapes, crs=5070)
    lag = sparse.eye_array(count) - rho * gwcore.neighbours(frame).matrix
    return frame.assign(y=spsolve(lag.tocsc(), 1 + frame["a"] - 2 * frame["b"] + random.normal(size=count)))


def timed(name: str, work: Callable[[], object]) -> None:
    wall, cpu = time.perf_counter(), time.process_time()
    work()
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"{name:34} {wall:6.1f} s  {cpu:6.1f} s of CPU  {peak:6.0f} MB", flush=True)


def compare_with_esda(frame: gpd.GeoDataFrame) -> None:
    """The same weights in hand, both compiled, and each on one thread."""
    import esda
    from libpysal.weights import WSP

    from gwcore.areal.autocorrelation.conditional import conditional_p
    from gwcore.areal.autocorrelation.local import local_statistics

    gwcore.limit_threads(1)
    y, matrix = frame["y"].to_numpy(), gwcore.neighbours(frame).matrix
    weights = WSP(sparse.csr_matrix(matrix)).to_W(silence_warnings=True)

    def ours(permutations: int) -> object:
        return local_statistics(y, matrix, "W"), conditional_p(y, matrix, permutations, 1, gwcore.Progress())

    def theirs(permutations: int) -> object:
        return esda.Moran_Local(y, weights, permutations=permutations, keep_simulations=False, n_jobs=1, seed=1)

    ours(9), theirs(9)
    timed("local statistics", lambda: ours(PERMUTATIONS))
    timed(f"esda {esda.__version__}", lambda: theirs(PERMUTATIONS))


def trace_errors(count: int) -> None:
    """The largest relative error that the probes leave in any standard error, against a probe for each row."""
    for rho in (0.6, 0.9, 0.99):
        frame = areas(count, rho)
        for model, neighbours in (("sac", "queen"), ("durbin", "knn:6")):
            errors = []
            for exact_rows in (0, count):
                with mock.patch.object(information, "EXACT_ROWS", exact_rows):
                    fit = gwcore.spatial_regression(frame, "y", list("abc"), model=model, neighbours=neighbours)
                assert fit.impacts is not None
                spatial = [fit.statistics[f"{name}_se"] for name in MODELS[model].parameters]
                errors.append(np.r_[spatial, fit.coefficients["se"], fit.impacts.filter(like="_se").to_numpy().ravel()])
            print(f"ρ = {rho}, {model}, {neighbours}: {np.abs(errors[0] / errors[1] - 1).max():.1e}", flush=True)


def run(count: int, task: str) -> None:
    if task == "traces":
        trace_errors(count)
    elif task == "esda":
        compare_with_esda(areas(count))
    elif task == "autocorrelation":
        frame = areas(count)
        timed(task, lambda: gwcore.autocorrelation(frame, "y", permutations=PERMUTATIONS))
    else:
        frame = areas(count)
        timed(task, lambda: gwcore.spatial_regression(frame, "y", list("abc"), model=task))


if __name__ == "__main__":
    size, *tasks = sys.argv[1:] or ["50000"]
    if len(tasks) == 1:
        run(int(size), tasks[0])
    else:
        for each in tasks or ["autocorrelation", *MODELS]:
            subprocess.run([sys.executable, __file__, size, each], check=True)
