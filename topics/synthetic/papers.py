"""Draws the papers of the example: when, on what, by whom and where."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from topics.synthetic import design
from topics.synthetic.authors import Author, Community
from topics.synthetic.design import Country, Journal, Theme
from topics.synthetic.dice import Dice
from topics.synthetic.prose import Text, write_paper

_MIXED = 0.5
_CITATIONS_A_YEAR = 1.4
_CITATION_SPREAD = 1.0


@dataclass(frozen=True)
class Paper:
    theme: Theme
    second: Theme | None
    text: Text
    year: int
    journal: str
    authors: list[Author]
    doi: str
    citations: int
    volume: int
    issue: int
    pages: tuple[int, int]
    type: str = "Article"

    @property
    def index_keywords(self) -> list[str]:
        return [theme.slots["keywords"][0] for theme in (self.theme, self.second) if theme]


def draw_papers(seed: int) -> list[Paper]:
    """In order of year."""
    dice = Dice(seed, 0)
    themes = design.themes()
    by_name = {theme.name: theme for theme in themes}
    years, topics = _years_and_topics(themes, dice)
    countries = _deal_by_topic(topics, preferences(design.COUNTRIES, design.COUNTRY_PREFERENCE), design.COUNTRIES, dice)
    journals = _deal_by_topic(topics, preferences(design.JOURNALS, design.JOURNAL_PREFERENCE), design.JOURNALS, dice)
    community = Community(dice)
    # Log-normal rates give the long tail of real citation counts.
    rates = _CITATIONS_A_YEAR * dice.generator.lognormal(0, _CITATION_SPREAD, len(years))
    citations = dice.generator.poisson(rates * (design.YEARS.stop - np.array(years))).tolist()

    papers: list[Paper] = []
    titles = set()
    pages_used: Counter[tuple[str, int]] = Counter()
    for number, (year, topic) in enumerate(zip(years, topics, strict=True)):
        theme, journal = themes[topic], design.JOURNALS[journals[number]].name
        second = by_name[dice.pick(theme.partners)] if dice.chance(_MIXED) else None
        while (text := write_paper(theme, second, year, dice)).title in titles:
            pass
        titles.add(text.title)
        first_page = pages_used[journal, year] + dice.between(1, 90)
        pages_used[journal, year] = first_page + dice.between(8, 22)
        papers.append(
            Paper(
                theme,
                second,
                text,
                year,
                journal,
                authors=community.team(design.COUNTRIES[countries[number]]),
                doi=f"10.5555/synthetic.{year}.{number + 1:04d}",
                citations=citations[number],
                volume=year - design.YEARS.start + 1,
                issue=1 + first_page // 150,
                pages=(first_page, pages_used[journal, year]),
            )
        )
    return papers


def preferences(groups: Sequence[Country | Journal], strengths: tuple[float, float]) -> np.ndarray:
    """Groups × topics: how many times likelier a topic is than one that the group does not favour."""
    liking = [dict(zip(group.favourites, strengths, strict=False)) for group in groups]
    return np.array([[likes.get(theme.name, 1.0) for theme in design.themes()] for likes in liking])


def _years_and_topics(themes: Sequence[Theme], dice: Dice) -> tuple[list[int], list[int]]:
    steps = np.arange(len(design.YEARS))
    output = np.bincount(dice.deal(design.GROWTH**steps, design.DOCUMENTS))
    first, last = np.array([theme.weight for theme in themes]).T
    years, topics = [], []
    owed = np.zeros(len(themes))
    for year, papers, weights in zip(design.YEARS, output, np.linspace(first, last, len(steps)), strict=True):
        # What rounding denies a topic in one year it gets in the next, so no trend comes of rounding.
        owed += papers * weights / weights.sum()
        dealt = dice.deal(owed.clip(0), papers)
        owed -= np.bincount(dealt, minlength=len(themes))
        years += [year] * papers
        topics += dealt
    return years, topics


def _deal_by_topic(topics: list[int], liking: np.ndarray, groups: Sequence[Country | Journal], dice: Dice) -> list[int]:
    """A group for each paper."""
    sizes = np.array([group.size for group in groups])
    weights = sizes[:, None] * liking / liking.sum(axis=1, keepdims=True)
    hands = [dice.deal(weights[:, topic], count) for topic, count in enumerate(np.bincount(topics))]
    return [hands[topic].pop() for topic in topics]
