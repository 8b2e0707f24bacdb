"""Whether a permutation test has shuffles enough to find anything."""

from gwcore.errors import Caution
from gwcore.translation import _


def few_shuffles(shuffles: int, *, sides: int) -> list[Caution]:
    """The least p-value of a test with one or two `sides` is sides / (shuffles + 1). No shuffles means no test."""
    least = 20 * sides - 1
    text = _("With fewer than {least} shuffles, this permutation test cannot reach the 5% level. Use 99 or 999.")
    if sides == 2:
        text = _("With fewer than {least} shuffles, no two-sided permutation test can reach the 5% level. Use 999.")
    return [Caution("few_shuffles", text.format(least=least))] if 0 < shuffles < least else []
