"""Writes the title, abstract and keywords of a made-up paper."""

import re
from dataclasses import dataclass

from topics.synthetic.design import Theme, sentences
from topics.synthetic.dice import Dice

SHORTEST, LONGEST = 110, 180
_LONGEST_SENTENCE = 30
_INNERMOST = re.compile(r"\{([^{}]*)\}")
_SENTENCE_START = re.compile(r"(?:^|(?<=\? ))[a-z]")
_SINGULAR = {"s": "s", "is": "is", "was": "was", "has": "has", "it": "it", "it_object": "it"}
_PLURAL = {"s": "", "is": "are", "was": "were", "has": "have", "it": "they", "it_object": "them"}
_FEW = ("three", "four", "five", "six", "seven")


@dataclass(frozen=True)
class Text:
    """`second_share` is the share of the abstract's words that are in sentences on the second topic."""

    title: str
    abstract: str
    keywords: list[str]
    second_share: float


class _Voice:
    """Writes the sentences of one paper on one topic, repeating nothing while it has anything else to say."""

    def __init__(self, theme: Theme, year: int, dice: Dice) -> None:
        self._dice = dice
        slots = theme.slots
        self.subject = dice.pick(slots["subject"], skew=1.5)
        data, *other_data = dice.shuffled(slots["data"])
        method, *other_methods = dice.shuffled(slots["method"])
        self._options = slots | {
            "cause": slots["raises"] + slots["lowers"],
            "other": [subject for subject in slots["subject"] if self.subject not in subject],
            "other_data": other_data,
            "other_method": other_methods,
        }
        self._decks: dict[str, list[str]] = {}
        self._said: list[str] = []
        last = year - dice.between(1, 3)
        self.facts = (_PLURAL if self.subject.endswith("s") else _SINGULAR) | {
            "subject": self.subject,
            "data": data,
            "method": method,
            "units": dice.pick(slots["units"]),
            "size": str(dice.between(24, 480)),
            "period": f"{last - dice.between(3, 12)}–{last}",
        }

    def say(self, move: str) -> str:
        self._said = []
        text = self._draw("move " + move, sentences()[move])
        while "{" in text:
            text = _INNERMOST.sub(lambda match: self._fill(match[1]), text)
        return _SENTENCE_START.sub(lambda match: match.group().upper(), text)

    def title(self, move: str) -> str:
        """The abstract goes on to the causes, places and uses that its title names."""
        title = self.say(move)
        for slot in ("cause", "hot", "cold", "action"):
            named = [phrase for phrase in self._said if phrase in self._options[slot]]
            self._decks.get(slot, []).extend(named)
        return title

    def _fill(self, slot: str) -> str:
        dice = self._dice
        if "|" in slot:
            return dice.pick(slot.split("|"))
        if slot in self.facts:
            return self.facts[slot]
        if slot in self._options:
            return self._draw(slot, self._options[slot])
        return {
            "few": lambda: dice.pick(_FEW),
            "percent": lambda: f"{dice.between(12, 48)}%",
            "accuracy": lambda: f"{dice.between(81, 96)}%",
            "count": lambda: f"{dice.between(500, 4800):,}",
        }[slot]()

    def _draw(self, slot: str, options: list[str]) -> str:
        while True:
            if not self._decks.get(slot):
                self._decks[slot] = self._dice.shuffled(options)
            phrase = self._decks[slot].pop()
            if phrase not in self._said:
                self._said.append(phrase)
                return phrase


def write_paper(theme: Theme, second: Theme | None, year: int, dice: Dice) -> Text:
    main = _Voice(theme, year, dice)
    keywords = [main.subject, *dice.shuffled(theme.slots["keywords"])[: dice.between(2, 3)]]
    aside = []
    if second is None:
        title = main.title("title")
    else:
        voice = _Voice(second, year, dice)
        main.facts["second"] = voice.subject
        title = main.title("joint_title" if dice.chance(0.6) else "title")
        aside = [voice.say(move) for move in ("bridge", "finding", "remark")[: dice.between(2, 3)]]
        keywords.append(voice.subject)
    keywords.append(dice.pick(("spatial statistics", "spatial analysis", "spatial autocorrelation", "GIS")))

    moves = ["opening", *["gap"] * dice.chance(0.3 if aside else 0.7), "aim", "evidence", "analysis", "finding"]
    body = [main.say(move) for move in moves]
    closing = main.say("closing")
    target = dice.between(SHORTEST + 10, LONGEST - _LONGEST_SENTENCE)
    for move in ("remark", "finding", "remark", "finding", "remark", "finding", "finding"):
        if _length(*body, *aside, closing) < target:
            body.append(main.say(move))
    if _length(*body, *aside, closing) > LONGEST:
        return write_paper(theme, second, year, dice)
    abstract = " ".join([*body, *aside, closing])
    return Text(title, abstract, list(dict.fromkeys(keywords)), _length(*aside) / _length(abstract))


def _length(*texts: str) -> int:
    return sum(text.count(" ") + 1 for text in texts)
