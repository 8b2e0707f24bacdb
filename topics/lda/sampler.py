"""The collapsed Gibbs sampler of Griffiths and Steyvers (2004), with the topics in vector lanes.

Each draw waits for the one before it, so chains are run side by side and the processor overlaps their work. They
share nothing but the text: a chain gives the same draws in any company.
"""

from collections.abc import Sequence

import numpy as np

from gwcore.compilation import compiled
from gwcore.randomness import generator
from topics.lda.corpus import Corpus
from topics.lda.lanes import WIDTH, aligned_zeros, as_floats, count_up_to, load, matches, spread, store, sums

_UNASSIGNED = -1
_PADDING = -2


def vectors_for(k: int) -> int:
    return -(-k // WIDTH)


class Chains:
    """The state of some chains, each named by its k and replicate. Their topics must fill equally many vectors.

    Tokens begin without a topic, and get one from the first sweep that reaches them.
    """

    def __init__(self, corpus: Corpus, names: Sequence[tuple[int, int]], seed: int) -> None:
        self.corpus = corpus
        self.ks = np.array([k for k, _replicate in names], np.int64)
        (vectors,) = {vectors_for(k) for k, _replicate in names}
        shape = (len(names), vectors * WIDTH)
        self.assignments = np.full((len(corpus.words), len(names)), _UNASSIGNED, np.int16)
        self._by_document = aligned_zeros((corpus.documents, *shape), np.int32)
        self._by_term = aligned_zeros((len(corpus.beta), *shape), np.int32)
        self._totals = aligned_zeros(shape, np.int32)
        self._alpha = aligned_zeros(shape, np.float32)
        self._running = aligned_zeros(shape, np.float32)
        self._topics = aligned_zeros(shape, np.int32)
        self._topics[:] = _PADDING
        # Topics run down the vectors before they run across the lanes, so one sum across lanes serves any k.
        self._places = [np.arange(k) % vectors * WIDTH + np.arange(k) // vectors for k in self.ks]
        for chain, places in enumerate(self._places):
            self._topics[chain, places] = np.arange(len(places))
        self._states = np.array([generator(seed, *name).integers(2**64, dtype=np.uint64) for name in names])
        self.set_beta(corpus.beta)

    def set_alpha(self, chain: int, alpha: np.ndarray) -> None:
        self._alpha[chain, self._places[chain]] = alpha

    def set_beta(self, beta: np.ndarray) -> None:
        self._beta, self._beta_sum = beta.astype(np.float32), np.float32(beta.sum())

    def document_counts(self, chain: int) -> np.ndarray:
        return self._by_document[:, chain].take(self._places[chain], axis=1)

    def term_counts(self, chain: int) -> np.ndarray:
        return self._by_term[:, chain].take(self._places[chain], axis=1)

    def sweep(self, first: int, stop: int) -> None:
        """Draw a new topic for every token of these documents."""
        _sweep(
            first,
            stop,
            self.corpus.words,
            self.corpus.offsets,
            self.ks,
            self._topics,
            self._alpha,
            self._beta,
            self._beta_sum,
            self.assignments,
            self._by_document,
            self._by_term,
            self._totals,
            self._states,
            self._running,
            np.empty(len(self.ks), np.int32),
        )


@compiled(inline="always")
def _uniform(states: np.ndarray, chain: int) -> np.float32:
    """The top 24 bits of SplitMix64 (Steele, Lea and Flood 2014)."""
    bits = states[chain] + np.uint64(0x9E3779B97F4A7C15)
    states[chain] = bits
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.float32(np.int32(bits >> np.uint64(40))) * np.float32(2.0**-24)


@compiled
def _sweep(
    first: int,
    stop: int,
    words: np.ndarray,
    offsets: np.ndarray,
    ks: np.ndarray,
    topics: np.ndarray,
    alpha: np.ndarray,
    beta: np.ndarray,
    beta_sum: np.float32,
    assignments: np.ndarray,
    by_document: np.ndarray,
    by_term: np.ndarray,
    totals: np.ndarray,
    states: np.ndarray,
    running: np.ndarray,
    drawn: np.ndarray,
) -> None:
    # Counts change a whole vector at a time, because a store to an address that depends on the draw stalls the
    # loads after it. A draw is counted in the same pass that takes the next token out.
    chains, size = totals.shape
    word = 0
    for document in range(first, stop):
        for chain in range(chains):
            drawn[chain] = _UNASSIGNED
        for token in range(offsets[document], offsets[document + 1]):
            previous, word = word, words[token]
            term_prior = spread(beta[word])
            for chain in range(chains):
                entering, leaving = spread(drawn[chain]), spread(assignments[token, chain])
                chain_at = chain * size
                document_at = document * chains * size + chain_at
                word_at = word * chains * size + chain_at
                previous_at = previous * chains * size + chain_at
                weight = spread(np.float32(0))
                for at in range(0, size, WIDTH):
                    topic = load(topics, chain_at + at)
                    gain, loss = matches(topic, entering), matches(topic, leaving)
                    in_document = load(by_document, document_at + at) - loss + gain
                    store(by_document, document_at + at, in_document)
                    in_all = load(totals, chain_at + at) - loss + gain
                    store(totals, chain_at + at, in_all)
                    store(by_term, previous_at + at, load(by_term, previous_at + at) + gain)
                    of_term = load(by_term, word_at + at) - loss
                    store(by_term, word_at + at, of_term)
                    liking = (as_floats(in_document) + load(alpha, chain_at + at)) * (as_floats(of_term) + term_prior)
                    weight = weight + liking / (as_floats(in_all) + spread(beta_sum))
                    store(running, chain_at + at, weight)
                before, total = sums(weight)
                target = total * spread(_uniform(states, chain)) - before
                passed = 0
                for at in range(0, size, WIDTH):
                    passed += count_up_to(load(running, chain_at + at), target)
                drawn[chain] = assignments[token, chain] = min(passed, ks[chain] - 1)
        for chain in range(chains):
            for at in range(chain * size, (chain + 1) * size, WIDTH):
                gain = matches(load(topics, at), spread(drawn[chain]))
                document_at, word_at = document * chains * size + at, word * chains * size + at
                store(by_document, document_at, load(by_document, document_at) + gain)
                store(by_term, word_at, load(by_term, word_at) + gain)
                store(totals, at, load(totals, at) + gain)
