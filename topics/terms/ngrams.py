"""Finds every word and phrase of a stream, and names them."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from topics.terms.stream import Stream
from topics.terms.words import Role, join


@dataclass(frozen=True)
class Ngrams:
    """The occurrences of the terms of `words` words: each runs from `starts` to `ends` (inclusive) in the stream.

    Occurrences of one term share a number in `terms`; those also spelt alike share one in `spellings`.
    """

    words: int
    starts: np.ndarray
    ends: np.ndarray
    terms: np.ndarray
    spellings: np.ndarray

    def select(self, chosen: np.ndarray) -> "Ngrams":
        return Ngrams(self.words, self.starts[chosen], self.ends[chosen], self.terms[chosen], self.spellings[chosen])

    def document_frequencies(self, stream: Stream) -> np.ndarray:
        size = int(self.terms.max(initial=0)) + 1
        pairs = np.sort(stream.texts[self.starts].astype(np.int64) * size + self.terms)
        return np.bincount(pairs[np.diff(pairs, prepend=-1) > 0] % size, minlength=size)

    def keys(self, stream: Stream) -> dict[int, str]:
        """The key of each term."""
        return {
            term: " ".join(stream.tokens[number].key for number in numbers)
            for term, numbers, _count in self._examples(stream, self.terms)
        }

    def names(self, stream: Stream) -> dict[int, str]:
        """The commonest spelling of each term. A tie goes to the shorter, so the order of the records cannot matter."""
        spellings: defaultdict[int, Counter[str]] = defaultdict(Counter)
        for term, numbers, count in self._examples(stream, self.spellings):
            spellings[term][join([stream.tokens[number].spelling for number in numbers])] += count
        return {
            term: min((-count, len(name), name.swapcase(), name) for name, count in counts.items())[-1]
            for term, counts in spellings.items()
        }

    def _examples(self, stream: Stream, groups: np.ndarray) -> Iterator[tuple[int, list[int], int]]:
        """The term, the tokens of one occurrence, and the size of each group."""
        sizes = np.bincount(groups)
        example = np.zeros(len(sizes), np.intp)
        example[groups] = np.arange(len(groups))
        example, sizes = example[sizes > 0], sizes[sizes > 0]
        columns = (self.terms[example], self.starts[example], self.ends[example], sizes)
        for term, start, end, size in zip(*(column.tolist() for column in columns), strict=True):
            yield term, stream.numbers[start : end + 1].tolist(), size


def find_ngrams(stream: Stream, longest: int, reach: np.ndarray, *, head_first: bool) -> Iterator[Ngrams]:
    """The terms of one word, then of two, and so on. The words of a phrase are adjacent, or parted by one link."""
    roles = stream.roles()
    keys = stream.key_numbers()
    starts = np.flatnonzero(roles >= Role.HEAD).astype(np.int32)
    runs = Ngrams(1, starts, starts, keys[stream.numbers[starts]].astype(np.int32), stream.numbers[starts])
    has_word = roles[starts] == Role.WORD
    yield runs.select(has_word)

    for words in range(2, longest + 1):
        linked = roles[runs.ends + 1] == Role.LINK
        ends = runs.ends + 1 + linked
        grows = (roles[ends] >= Role.HEAD) & (ends < reach[runs.starts])
        if head_first:
            grows &= roles[ends] != Role.HEAD
        else:
            # A head ends its phrase and follows a word directly: "end of study" says nothing.
            grows &= (roles[runs.ends] != Role.HEAD) & ~(linked & (roles[ends] == Role.HEAD))
        runs, ends, linked = runs.select(grows), ends[grows], linked[grows]
        has_word = has_word[grows] | (roles[ends] == Role.WORD)
        last = stream.numbers[ends]
        link = np.where(linked, stream.numbers[ends - 1] + 1, 0)
        terms = _pairs(runs.terms, 2 * keys[last] + linked)
        runs = Ngrams(words, runs.starts, ends, terms, _pairs(_pairs(runs.spellings, link), last))
        yield runs.select(has_word)


def _pairs(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """A small number for each distinct pair."""
    return pd.factorize(first.astype(np.int64) * (int(second.max(initial=0)) + 1) + second)[0].astype(np.int32)
