"""Times of the robust, heteroskedastic, mixed and ridge regressions: `python -m benchmarks.variants`."""

import time
from collections.abc import Callable
from functools import partial

import gwcore
from benchmarks.extensions import PREDICTORS, simulated


def main() -> None:
    runs: dict[str, Callable[..., gwcore.Regression]] = {
        "basic": gwcore.regression,
        "robust": gwcore.robust,
        "heteroskedastic": gwcore.heteroskedastic,
        "mixed": partial(gwcore.mixed, global_terms=["b"]),
        "ridge": gwcore.ridge,
    }
    gwcore.limit_threads(1)
    for name, run in runs.items():
        run(simulated(60), "y", PREDICTORS)
        for rows in (1000, 20_000):
            data, start = simulated(rows), time.process_time()
            fit = run(data, "y", PREDICTORS)
            print(f"{name}, {rows:,} rows: {time.process_time() - start:.1f} s, {fit.bandwidth} neighbours", flush=True)


if __name__ == "__main__":
    main()
