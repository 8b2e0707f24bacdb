"""What can go wrong, as users hear of it."""

from dataclasses import dataclass


class InputError(ValueError):
    """A fault in the data or the settings that the user can mend. The message names the cause and the remedy."""


class Cancelled(Exception):
    """The work was cancelled through its `Progress`."""


@dataclass(frozen=True)
class Caution:
    """Something to know before trusting a result. Programs look at `code`; people read `text`."""

    code: str
    text: str

    def __str__(self) -> str:
        return self.text
