"""Edits a stream: boilerplate phrases, compounds, the user's synonyms and the user's stop words, in that order.

The entries ride at the end of the stream as short texts of their own. So they are read exactly as the documents are,
and each synonym sees the terms as the earlier ones left them, which is how the user saw them too.
"""

from dataclasses import dataclass

import numpy as np

from gwcore.progress import Progress
from topics.terms.cleaning import normalise
from topics.terms.compounds import fuse_compounds
from topics.terms.matrix import TermSettings
from topics.terms.stream import Stream, is_term
from topics.terms.words import BRACKETS, LINK_KEY, Role, Speller, Token, chunks_of


@dataclass(frozen=True)
class Edits:
    """`reach[i]`: a phrase from position i must end before this position. `unmatched`: entries that did nothing."""

    reach: np.ndarray
    compounds: tuple[str, ...]
    unmatched_synonyms: list[str]
    unmatched_stopwords: list[str]


def entry_texts(stopwords: tuple[str, ...], synonyms: dict[str, str]) -> list[str]:
    """The texts to append to the documents. A stop word in lower case also comes in capitals, to find "AIDS"."""
    pairs = [*synonyms.items(), *((entry, entry.upper() if entry.islower() else "") for entry in stopwords)]
    return [normalise(entry) for pair in pairs for entry in pair]


def edit(
    stream: Stream,
    documents: int,
    speller: Speller,
    settings: TermSettings,
    compounds: tuple[str, ...] | None,
    progress: Progress,
) -> Edits:
    """Change the stream in place, and leave only the documents in it. Unless given, `compounds` are learnt here."""
    for phrase in settings.boilerplate:
        progress.check()
        tokens = _read(phrase, speller)
        if len(tokens) > 1 and phrase[0] + phrase[-1] not in BRACKETS:
            starts = stream.find(tokens, as_spelt=True)
            stream.blank(starts[stream.texts[starts] < documents], len(tokens))
    for link in speller.language.links:
        if " " in link:
            words = [Token(word, "", Role.BREAK) for word in link.split()]
            stream.replace(stream.find(words, as_spelt=True), len(words), Token(link, LINK_KEY, Role.LINK))
    compounds = fuse_compounds(stream, documents, compounds)

    unmatched_synonyms = []
    for place, (source, target) in enumerate(settings.synonyms.items()):
        progress.check()
        if not _merge(stream, documents, documents + 2 * place, normalise(target)):
            unmatched_synonyms.append(source)
    if settings.synonyms:
        # A new word may complete a compound.
        fuse_compounds(stream, documents, compounds)

    first = documents + 2 * len(settings.synonyms)
    entries = {
        entry: (stream.text(first + 2 * place), stream.text(first + 2 * place + 1))
        for place, entry in enumerate(settings.stopwords)
    }
    stream.keep_texts(documents)
    reach, unmatched_stopwords = _remove(stream, entries, max(settings.ngrams, 2), progress)
    return Edits(reach, compounds, unmatched_synonyms, unmatched_stopwords)


def _read(text: str, speller: Speller) -> list[Token]:
    return [token for chunk in chunks_of(normalise(text)) for token in speller.tokens(chunk)]


def _merge(stream: Stream, documents: int, entry: int, name: str) -> bool:
    """Make the source (text `entry`) and its target (the next text) one word, `name`. True if the source occurs."""
    source, target = stream.text(entry), stream.text(entry + 1)
    occurs = bool((stream.texts[stream.find(source)] < documents).any())
    if len(target) == 1 and target[0].role == Role.WORD:
        merged, phrases = Token(target[0].spelling, target[0].key, Role.WORD), [source]
    else:
        merged = Token(name, "=" + "+".join(token.key for token in target), Role.WORD)
        # The longer goes first, in case it holds the shorter.
        phrases = sorted([source, target], key=len, reverse=True)
    for phrase in phrases:
        stream.replace(stream.find(phrase), len(phrase), merged)
    return occurs


def _remove(
    stream: Stream, entries: dict[str, tuple[list[Token], list[Token]]], longest: int, progress: Progress
) -> tuple[np.ndarray, list[str]]:
    """A word goes from the text. A term of several words is barred, and its words stay. Other phrases are cut out."""
    present = {stream.tokens[number].key for number in np.flatnonzero(np.bincount(stream.numbers))}
    reach = np.full(len(stream.numbers), len(stream.numbers), np.int32)
    words, cuts, matched = set(), [], set()
    for entry, spellings in entries.items():
        progress.check()
        for tokens in spellings:
            if len(tokens) == 1:
                # All links share one key, and are never terms.
                if tokens[0].role != Role.LINK:
                    words.add(tokens[0].key)
                if tokens[0].key in present or tokens[0].role < Role.WORD:
                    matched.add(entry)
            elif len(starts := stream.find(tokens)):
                matched.add(entry)
                if is_term(tokens, longest):
                    reach[starts] = np.minimum(reach[starts], starts + len(tokens) - 1)
                else:
                    cuts.append((starts, len(tokens)))
    for starts, length in cuts:
        stream.blank(starts, length)
    stream.blank_words(words)
    return np.minimum.accumulate(reach[::-1])[::-1], [entry for entry in entries if entry not in matched]
