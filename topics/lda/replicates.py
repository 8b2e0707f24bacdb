"""Fits every replicate of every k on the thread pool."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from scipy import sparse

from gwcore.progress import Progress
from gwcore.threads import in_parallel, thread_count
from topics.lda.corpus import Fit, split_corpus
from topics.lda.gibbs import sample
from topics.lda.sampler import vectors_for
from topics.lda.settings import ModelSettings
from topics.lda.variational import ascend

# More chains side by side gain nothing.
_SIDE_BY_SIDE = 2


@dataclass(frozen=True)
class Replicates:
    k: int
    fits: tuple[Fit, ...]

    @property
    def likeliest(self) -> int:
        return int(np.argmax([fit.log_likelihood for fit in self.fits]))


class _Abandoned(Exception):
    """The user has asked for what is finished."""


def fit_replicates(
    counts: sparse.csr_array, ks: Sequence[int], settings: ModelSettings, label: str, progress: Progress
) -> Iterator[Replicates]:
    """Yield each k when its replicates are done. Asked to finish early, it still completes the first."""
    progress.stage(label, settings.replicates * sum(map(_effort, ks)))
    corpus = split_corpus(counts, settings)

    def work(names: list[tuple[int, int]]) -> list[tuple[int, Fit]]:
        def tick(share: float) -> None:
            progress.advance(share * _effort(names[0][0]))
            if progress.finishing and names[0][0] != ks[0]:
                raise _Abandoned

        try:
            tick(0)
            if settings.method == "gibbs":
                fits = sample(corpus, names, settings, tick)
            else:
                fits = [ascend(corpus, name, settings, tick) for name in names]
        except _Abandoned:
            return []
        return [(k, fit) for (k, _replicate), fit in zip(names, fits, strict=True)]

    finished: dict[int, list[Fit]] = defaultdict(list)
    for fits in in_parallel(work, _jobs(ks, settings), progress):
        for k, fit in fits:
            finished[k].append(fit)
            if len(finished[k]) == settings.replicates:
                yield Replicates(k, tuple(finished.pop(k)))


def _effort(k: int) -> int:
    return 2 + vectors_for(k)


def _jobs(ks: Sequence[int], settings: ModelSettings) -> Iterator[list[tuple[int, int]]]:
    names = [(k, replicate) for k in ks for replicate in range(settings.replicates)]
    size = _SIDE_BY_SIDE if settings.method == "gibbs" and len(names) > thread_count() else 1
    for _vectors, alike in groupby(names, lambda name: vectors_for(name[0])):
        group = list(alike)
        yield from (group[start : start + size] for start in range(0, len(group), size))
