"""A model with the user's labels, and the one name and colour that each topic has in every view."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import pandas as pd

import topics
from desktop.analyses.literature.biplot_views import Side
from desktop.charts.theme import category_colour
from desktop.declaration.settings import Choice
from gwcore.errors import InputError
from gwcore.translation import N_, _

Found = TypeVar("Found")


@dataclass(frozen=True, eq=False)
class Labelled:
    model: topics.TopicModel
    automatic: Mapping[int, str]
    #: The corpus, with the records that were not modelled.
    records: pd.DataFrame

    @classmethod
    def of(cls, model: topics.TopicModel, renamed: Mapping[str, str], records: pd.DataFrame) -> "Labelled":
        labels: dict[int, str] = {}
        for topic, automatic in model.labels.items():
            label = " ".join(renamed.get(automatic, automatic).split())
            while label in labels.values():
                label += f" ({topic})"
            labels[topic] = label
        return cls(model.relabel(labels), model.labels, records)

    @property
    def numbers(self) -> list[int]:
        return list(self.automatic)

    def name(self, topic: int) -> str:
        return f"{topic}. {self.model.topics['label'].iloc[topic - 1]}"

    def colour(self, topic: int) -> str:
        return category_colour(topic - 1)

    @property
    def headings(self) -> dict[str, str]:
        return {f"topic_{topic}": self.name(topic) for topic in self.numbers}

    @property
    def side(self) -> Side:
        numbers = self.numbers
        return Side(_("Topics"), "topic", numbers, list(map(self.name, numbers)), list(map(self.colour, numbers)))

    @property
    def control(self) -> Choice:
        names = {topic: self.name(topic) for topic in self.numbers}
        return Choice("topic", N_("Topic"), N_("Which topic to show."), 1, options=lambda context: names)


def attempt(work: Callable[[], Found]) -> Found | str:
    """The result, or why these data do not give one."""
    try:
        return work()
    except InputError as error:
        return str(error)
