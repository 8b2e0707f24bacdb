"""Tells the language of a corpus from its function words."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from gwcore.errors import Caution
from gwcore.translation import _, ngettext
from topics.terms.languages import KNOWN, Language

# Abstracts are a quarter to a half function words (in Finnish a sixth). Far fewer mean a language that we lack.
_LEAST_SHARE_OF_CORPUS = 0.10
_LEAST_SHARE_OF_DOCUMENT = 0.04
_LEAST_WORDS = 40
# Short words are shared between languages, so a document is in another only on clear evidence.
_LEAST_EVIDENCE = 4
_CLEAR_LEAD = 1.5
_MANY_FOREIGN = 0.02


def choose_language(
    counts: sparse.csr_array, words: Sequence[str], given: Language | None, *, prose: bool
) -> tuple[Language, list[Caution]]:
    """The `given` language, or else that of most documents. `counts` is documents × `words`.

    Titles and keywords are not `prose`: a lack of function words in them means nothing.
    """
    lowered = [word.lower() for word in words]
    listed = [np.fromiter(map(language.function_words.__contains__, lowered), bool) for language in KNOWN]
    hits = counts @ np.column_stack(listed).astype(np.int32)
    lengths = counts @ np.fromiter(map(str.isalpha, lowered), np.int32)
    most = hits.max(axis=1)
    votes = (hits == most[:, None])[most > _LEAST_SHARE_OF_DOCUMENT * lengths].sum(axis=0)
    language = given or KNOWN[int(votes.argmax())]
    own = hits[:, KNOWN.index(language)]

    if given is None and prose and most.sum() <= _LEAST_SHARE_OF_CORPUS * lengths.sum():
        text = _("The language of the texts was not recognised. They were treated as {language}: check the terms.")
        return language, [Caution("language_unknown", text.format(language=_(language.english_name)))]

    in_another = (most >= _LEAST_EVIDENCE) & (most > _CLEAR_LEAD * own)
    in_none = prose & (lengths >= _LEAST_WORDS) & (own < _LEAST_SHARE_OF_DOCUMENT * lengths)
    foreign = int((in_another | in_none).sum())
    if foreign < _MANY_FOREIGN * len(own):
        return language, []
    text = ngettext(
        "{count:,} of {documents:,} documents is not in {language}, and may form a topic of its own. "
        "Filter the records by language, or choose another.",
        "{count:,} of {documents:,} documents are not in {language}, and may form a topic of their own. "
        "Filter the records by language, or choose another.",
        foreign,
    ).format(count=foreign, documents=len(own), language=_(language.english_name))
    return language, [Caution("other_languages", text)]
