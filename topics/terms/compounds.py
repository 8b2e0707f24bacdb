"""Words that the corpus usually joins with a hyphen are one word.

So "real-time" and "real time" count together, and "real-time monitoring" yields no "time monitoring". A pair that is
usually written apart stays two words, even where one author hyphenated it.
"""

from collections.abc import Collection

import numpy as np

from topics.terms.stream import Stream
from topics.terms.words import Role, Token, join

# One author's coinage would be trimmed as rare, and take its parts with it.
_LEAST_HYPHENATED = 3


def fuse_compounds(stream: Stream, documents: int, known: Collection[str] | None) -> tuple[str, ...]:
    """Fuse the `known` pairs of keys, or else those that the first `documents` texts show. Returns the pairs."""
    roles = stream.roles()
    joints = np.flatnonzero((roles[:-1] >= Role.HEAD) & (roles[1:] >= Role.HEAD))
    key_numbers = stream.key_numbers()
    keys = dict(zip(key_numbers.tolist(), (token.key for token in stream.tokens), strict=True))
    size = len(keys)
    pairs = key_numbers[stream.numbers[joints]] * size + key_numbers[stream.numbers[joints + 1]]

    if known is None:
        has_hyphen = np.array([token.spelling.startswith("-") for token in stream.tokens])
        in_documents = stream.texts[joints] < documents
        chosen = _usually_hyphenated(pairs[in_documents], has_hyphen[stream.numbers[joints[in_documents] + 1]])
        known = [f"{keys[pair // size]} {keys[pair % size]}" for pair in chosen.tolist()]
    else:
        numbers = {key: number for number, key in keys.items()}
        halves = (pair.split(" ") for pair in known)
        chosen = np.array([numbers[a] * size + numbers[b] for a, b in halves if a in numbers and b in numbers], int)

    fused = joints[np.isin(pairs, chosen)]
    starts = fused[np.diff(fused, prepend=-2) > 1]
    ends = fused[np.diff(fused, append=len(roles) + 1) > 1] + 2
    made: dict[tuple[int, ...], int] = {}
    for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
        parts = tuple(stream.numbers[start:end].tolist())
        if parts not in made:
            made[parts] = stream.add(_compound([stream.tokens[part] for part in parts]))
        stream.numbers[start] = made[parts]
    stream.delete(fused + 1)
    return tuple(sorted(known))


def _usually_hyphenated(pairs: np.ndarray, hyphenated: np.ndarray) -> np.ndarray:
    candidates, with_hyphen = np.unique(pairs[hyphenated], return_counts=True)
    ordered = np.sort(pairs)
    in_all = np.searchsorted(ordered, candidates, "right") - np.searchsorted(ordered, candidates, "left")
    return candidates[(with_hyphen >= _LEAST_HYPHENATED) & (2 * with_hyphen > in_all)]


def _compound(parts: list[Token]) -> Token:
    spelling = "-" * parts[0].spelling.startswith("-") + join([part.spelling for part in parts])
    return Token(spelling, "-".join(part.key for part in parts), Role.WORD)
