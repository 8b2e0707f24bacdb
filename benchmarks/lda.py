"""Times a sweep over the number of topics beside tomotopy, and checks that both reach the same likelihood.

python -m benchmarks.lda [EXPORT ...] [--sweeps 500] [--topics 4 30]

Without files it draws 4,000 documents from LDA. tomotopy is optional: `pip install tomotopy`.
"""

import argparse
import importlib.util
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

import topics
from gwcore.threads import thread_count

ALPHA = 0.1
BETA = 0.05
# Chains from different starts end about this far apart, in log-likelihood per token.
SAME_LIKELIHOOD = 0.02


def simulated() -> topics.TermMatrix:
    random = np.random.default_rng(1)
    words = ["".join(letters) for letters in product("bdfgk", "aeiou", "lmnpr", "aiou", "kptxz")]
    phi = random.dirichlet(np.full(len(words), 0.03), 20)
    mixtures = random.dirichlet(np.full(len(phi), ALPHA), 4000)
    texts = [" ".join(words[word] for word in random.choice(len(words), 95, p=theta @ phi)) for theta in mixtures]
    return topics.build_terms(pd.DataFrame({"abstract": texts}), language="english", ngrams=1, stem=False)


def ours(matrix: topics.TermMatrix, ks: Sequence[int], sweeps: int) -> np.ndarray:
    selection = topics.choose_topics(matrix, ks, metrics=[], iterations=sweeps, alpha=ALPHA, beta=BETA, replicates=1)
    return selection.scores["log_likelihood"].to_numpy() / len(matrix.sequence)


def peer(matrix: topics.TermMatrix, ks: Sequence[int], sweeps: int) -> np.ndarray:
    """One exact chain on each core: sharing a chain between cores is only approximate."""
    import tomotopy

    texts = [[str(word) for word in text] for text in np.split(matrix.sequence, matrix.offsets[1:-1])]

    def fit(k: int) -> float:
        model = tomotopy.LDAModel(k=k, alpha=ALPHA, eta=BETA, seed=1)
        model.optim_interval = 0
        for text in texts:
            model.add_doc(text)
        model.train(sweeps, workers=1)
        return model.ll_per_word

    with ThreadPoolExecutor(thread_count()) as pool:
        return np.array(list(pool.map(fit, ks)))


def timed(name: str, draws: int, work: Callable[[], np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """The likelihoods, and the seconds on the clock and on the processors."""
    start = np.array([time.perf_counter(), time.process_time()])
    likelihoods = work()
    seconds = np.array([time.perf_counter(), time.process_time()]) - start
    print(
        f"{name:<9}{seconds[0]:7.1f} s, {seconds[1]:6.1f} s of processor time, {seconds[1] / draws * 1e9:5.1f} ns a "
        f"token, mean log-likelihood per token {likelihoods.mean():.4f}"
    )
    return likelihoods, seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--sweeps", type=int, default=500)
    parser.add_argument("--topics", type=int, nargs=2, default=(4, 30), metavar=("FROM", "TO"))
    options = parser.parse_args()
    matrix = topics.build_terms(topics.read_records(options.files).records) if options.files else simulated()
    ks, tokens = range(options.topics[0], options.topics[1] + 1), len(matrix.sequence)
    print(f"{matrix.shape[0]:,} documents, {matrix.shape[1]:,} terms, {tokens:,} tokens, {thread_count()} threads")
    draws = tokens * len(ks) * options.sweeps
    ours(matrix, [2], 5)
    our_likelihoods, our_seconds = timed("Topoi", draws, lambda: ours(matrix, ks, options.sweeps))
    if importlib.util.find_spec("tomotopy") is None:
        print("tomotopy is not installed, so there is no comparison.")
        return
    likelihoods, seconds = timed("tomotopy", draws, lambda: peer(matrix, ks, options.sweeps))
    clock, processor = seconds / our_seconds
    print(f"Topoi is {clock:.1f} times as fast by the clock, and {processor:.1f} times by processor time.")
    if (likelihoods - our_likelihoods).mean() > SAME_LIKELIHOOD:
        raise SystemExit("Topoi's likelihoods are lower than tomotopy's, so the times are not comparable.")


if __name__ == "__main__":
    main()
