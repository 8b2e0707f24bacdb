"""A whole corpus as one array of token numbers, and the edits that remove and merge terms in it.

Python looks at each distinct spelling once; everything that grows with the corpus is done on arrays.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np
import pandas as pd
from scipy import sparse

from gwcore.progress import Progress
from topics.terms.words import PUNCTUATION, Role, Speller, Token, chunks_of

_CHECK_EVERY = 1000


@dataclass(frozen=True)
class Chunks:
    """Texts split at spaces: text t is `spellings[numbers[offsets[t]:offsets[t + 1]]]`, and ends in a full stop."""

    spellings: list[str]
    numbers: np.ndarray
    offsets: np.ndarray

    @classmethod
    def of(cls, texts: Iterable[str]) -> "Chunks":
        numbering: defaultdict[str, int] = defaultdict(count().__next__)
        rows = [np.fromiter(map(numbering.__getitem__, [*chunks_of(text), "."]), np.int32) for text in texts]
        numbers = np.concatenate([np.empty(0, np.int32), *rows])
        return cls(list(numbering), numbers, np.cumsum([0, *map(len, rows)]))

    def counts(self, texts: int) -> sparse.csr_array:
        """The first `texts` texts × spellings."""
        end = self.offsets[texts]
        parts = np.ones(end, np.int32), self.numbers[:end], self.offsets[: texts + 1]
        return sparse.csr_array(parts, shape=(texts, len(self.spellings)))


class Stream:
    """Position i holds `tokens[numbers[i]]` and belongs to text `texts[i]`. Every text ends in punctuation."""

    def __init__(self, chunks: Chunks, speller: Speller, progress: Progress) -> None:
        numbering: defaultdict[Token, int] = defaultdict(count().__next__)
        self._punctuation = numbering[PUNCTUATION]
        flat: list[int] = []
        sizes = []
        for done, spelling in enumerate(chunks.spellings):
            if done % _CHECK_EVERY == 0:
                progress.check()
            tokens = speller.tokens(spelling)
            flat.extend(map(numbering.__getitem__, tokens))
            sizes.append(len(tokens))
        self.tokens = list(numbering)
        starts = np.cumsum([0, *sizes], dtype=np.int32)
        lengths = np.array(sizes, np.int32)[chunks.numbers]
        ends = np.cumsum(lengths, dtype=np.int32)
        within_flat = np.repeat(starts[chunks.numbers] - (ends - lengths), lengths)
        within_flat += np.arange(len(within_flat), dtype=np.int32)
        self.numbers = np.array(flat, np.int32)[within_flat]
        text_sizes = np.diff(ends[chunks.offsets[1:] - 1], prepend=0)
        self.texts = np.repeat(np.arange(len(text_sizes), dtype=np.int32), text_sizes)
        self._by_key = _index(token.key for token in self.tokens)
        self._by_form = _index(token.form for token in self.tokens)

    def text(self, number: int) -> list[Token]:
        """The tokens of one text, without the punctuation at its ends."""
        start, end = np.searchsorted(self.texts, np.array([number, number + 1], np.int32))
        tokens = [self.tokens[token] for token in self.numbers[start:end]]
        words = [place for place, token in enumerate(tokens) if token != PUNCTUATION]
        return tokens[words[0] : words[-1] + 1] if words else []

    def roles(self) -> np.ndarray:
        return np.array([token.role for token in self.tokens], np.int8)[self.numbers]

    def key_numbers(self) -> np.ndarray:
        """For each token, a number that it shares with the tokens of the same key."""
        return pd.factorize(np.array([token.key for token in self.tokens], object))[0]

    def find(self, phrase: Sequence[Token], *, as_spelt: bool = False) -> np.ndarray:
        """Where the phrase starts, in any inflection unless `as_spelt`."""
        starts = None
        for step, token in enumerate(phrase):
            matching = np.zeros(len(self.tokens), bool)
            matching[self._by_form[token.form] if as_spelt else self._by_key[token.key]] = True
            if starts is None:
                starts = np.flatnonzero(matching[self.numbers[: max(len(self.numbers) - len(phrase) + 1, 0)]])
            else:
                starts = starts[matching[self.numbers[starts + step]]]
        if starts is None:
            return np.empty(0, np.intp)
        return starts[self.texts[starts] == self.texts[starts + len(phrase) - 1]]

    def blank(self, starts: np.ndarray, length: int) -> None:
        """Put punctuation in the place of these stretches."""
        self.numbers[starts[:, None] + np.arange(length)] = self._punctuation

    def blank_words(self, keys: Iterable[str]) -> None:
        renumbered = np.arange(len(self.tokens), dtype=np.int32)
        for key in keys:
            renumbered[self._by_key[key]] = self._punctuation
        self.numbers = renumbered[self.numbers]

    def replace(self, starts: np.ndarray, length: int, token: Token) -> None:
        """Put one token in the place of each of these stretches. Of two that overlap, the first wins."""
        if (np.diff(starts) < length).any():
            apart = [starts[0]]
            for start in starts[1:]:
                if start - apart[-1] >= length:
                    apart.append(start)
            starts = np.array(apart)
        self.numbers[starts] = self.add(token)
        self.delete((starts[:, None] + np.arange(1, length)).ravel())

    def add(self, token: Token) -> int:
        """Give a new token its number."""
        number = len(self.tokens)
        self._by_key[token.key].append(number)
        self._by_form[token.form].append(number)
        self.tokens.append(token)
        return number

    def delete(self, positions: np.ndarray) -> None:
        if len(positions):
            self.numbers, self.texts = np.delete(self.numbers, positions), np.delete(self.texts, positions)

    def keep_texts(self, texts: int) -> None:
        end = np.searchsorted(self.texts, np.int32(texts))
        self.numbers, self.texts = self.numbers[:end], self.texts[:end]


def is_term(tokens: Sequence[Token], longest: int) -> bool:
    """Whether a phrase could be a term of at most `longest` words."""
    words = [token for token in tokens if token.role != Role.LINK]
    return (
        1 < len(words) <= longest
        and all(token.role != Role.BREAK for token in words)
        and Role.LINK not in (tokens[0].role, tokens[-1].role)
    )


def _index(labels: Iterable[str]) -> defaultdict[str, list[int]]:
    places = defaultdict(list)
    for place, label in enumerate(labels):
        places[label].append(place)
    return places
