"""Fits a range of numbers of topics and scores them."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from gwcore.errors import InputError
from gwcore.progress import Progress
from gwcore.randomness import DEFAULT_SEED
from gwcore.translation import _
from topics.lda.fitting import describe_topics
from topics.lda.replicates import fit_replicates
from topics.lda.settings import (
    DEFAULT_BETA,
    DEFAULT_REPLICATES,
    ModelSettings,
    model_settings,
    most_topics,
    topic_count,
)
from topics.selection.metrics import METRICS, Scorer
from topics.selection.ranges import default_range
from topics.selection.result import Selection, judge
from topics.terms.matrix import TermMatrix


def choose_topics(
    matrix: TermMatrix,
    ks: Iterable[int] | None = None,
    *,
    select_by: str = "coherence",
    metrics: Iterable[str] | None = None,
    method: str = "gibbs",
    iterations: int | None = None,
    burn_in: int | None = None,
    alpha: str | float = "learned",
    beta: str | float = DEFAULT_BETA,
    replicates: int = DEFAULT_REPLICATES,
    seed: int = DEFAULT_SEED,
    progress: Progress | None = None,
) -> Selection:
    """Compare the numbers of topics `ks`, by default a range that suits the size of the corpus.

    `select_by` and `metrics` are keys of `METRICS`; by default all that the settings allow are computed. The other
    settings are those of `fit_topics`, which gives the very model that is previewed here. A `Selection` is offered to
    `progress` as each k is done, and finishing early returns the last of those.
    """
    progress = progress or Progress()
    settings = model_settings(method, iterations, burn_in, alpha, beta, replicates, seed)
    shape = matrix.counts.shape
    requested = tuple(sorted({topic_count(k, shape) for k in (default_range(shape) if ks is None else ks)}))
    if not requested:
        raise InputError(_("The range of numbers of topics is empty. Give at least one number."))
    names = _metrics(select_by, metrics, settings)
    scorer = Scorer(matrix)
    scores, previews = [], []
    for fitted in fit_replicates(matrix.counts, requested, settings, _("Comparing numbers of topics"), progress):
        numbers = np.arange(settings.replicates)
        columns = {"topics": fitted.k, "replicate": numbers + 1, "kept": numbers == fitted.likeliest}
        for name in names:
            progress.check()
            columns[name] = scorer.score(name, fitted)
        if np.isnan(columns[select_by]).any():
            raise InputError(
                _(
                    "Perplexity needs at least 10 documents, so that some can be held out, and a burn-in of at least "
                    "2 sweeps. Choose by another metric."
                )
            )
        scores.append(pd.DataFrame(columns))
        previews.append(describe_topics(matrix, fitted.fits[fitted.likeliest]))
        previews[-1].insert(0, "k", fitted.k)
        selection = judge(
            pd.concat(scores, ignore_index=True),
            pd.concat(previews, ignore_index=True),
            select_by,
            requested,
            most_topics(shape),
            settings,
        )
        progress.offer(selection)
    return selection


def _metrics(select_by: str, metrics: Iterable[str] | None, settings: ModelSettings) -> list[str]:
    obstacles = {}
    if settings.method != "gibbs":
        obstacles["griffiths"] = _("The Griffiths metric needs Gibbs sampling. Change the method or the metric.")
    if settings.replicates < 2:
        obstacles["stability"] = _("Stability needs at least 2 replicates. Use more, or another metric.")
    if metrics is None:
        metrics = METRICS.keys() - obstacles
    wanted = [select_by, *([metrics] if isinstance(metrics, str) else metrics)]
    for name in wanted:
        if name not in METRICS:
            raise InputError(
                _("The metric must be one of {choices}, not “{given}”.").format(choices=", ".join(METRICS), given=name)
            )
        if name in obstacles:
            raise InputError(obstacles[name])
    return [name for name in METRICS if name in wanted]
