"""What every result of the three libraries can do."""

import html
from abc import ABC, abstractmethod
from typing import Any

from gwcore.errors import Caution


class Result(ABC):
    """Subclass as `@dataclass(frozen=True, eq=False, repr=False)`, with a `cautions` field."""

    cautions: tuple[Caution, ...]

    @abstractmethod
    def scalars(self) -> dict[str, Any]:
        """The single figures of the result, nested by name, as they go into summary.json."""

    @abstractmethod
    def _describe(self) -> str:
        """The summary without its cautions."""

    def summary(self) -> str:
        """A short account for people, ending with the cautions."""
        return "\n".join([self._describe(), *(f"! {caution}" for caution in self.cautions)])

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self.summary())}</pre>"
