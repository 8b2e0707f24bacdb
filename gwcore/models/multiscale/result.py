"""The result of a multiscale regression, and what can be seen of it while it runs."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

from gwcore.engine.search import format_bandwidth
from gwcore.models.linear.result import Regression
from gwcore.translation import _


@dataclass(frozen=True, eq=False)
class Convergence:
    """What `Progress.partial` holds during a fit. The tables are those of `MultiscaleRegression`, so far."""

    response: str
    fixed: bool
    unit: str
    scales: pd.DataFrame
    history: pd.DataFrame


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MultiscaleRegression(Regression):
    """A regression with a `bandwidth` for each term, which is infinite for a global one.

    `scales` has a row for each term: its `bandwidth`, whether that was `searched`, the range from `supported_low` to
    `supported_high` within 2 of its least AICc, and its `enp`, `alpha` and `critical_t`. `history` has each term's
    `bandwidth` after each `sweep` of the search, and the root mean square `change` of its part of the fit, in standard
    deviations of the response. `curves` has each term's `score` by `bandwidth` in the last sweep.

    `local` adds `std_coef_V`, in standard deviations; and, if the columns were standardised, `orig_coef_V`.
    """

    model: str = "multiscale"
    bandwidth: tuple[float, ...]
    criterion: str | None
    scales: pd.DataFrame
    history: pd.DataFrame
    curves: pd.DataFrame
    converged: bool

    def scalars(self) -> dict[str, Any]:
        scalars = super().scalars()
        for own in scalars["terms"].values():
            own["bandwidth"] = "global" if own["bandwidth"] == math.inf else own["bandwidth"]
            own["minkowski"] = "inf" if own["minkowski"] == math.inf else own["minkowski"]
        bandwidths = [own["bandwidth"] for own in scalars["terms"].values()]
        return scalars | {"bandwidth": bandwidths, "criterion": self.criterion, "converged": self.converged}

    def _name(self) -> str:
        return _("Multiscale GWR") if self.converged else _("Unconverged multiscale GWR")

    def _window(self) -> str:
        unit = (self.unit or _("distances")) if self.fixed else _("neighbours")
        table = {_("bandwidth"): self.scales["bandwidth"].map(_written)}
        low, high = self.scales["supported_low"], self.scales["supported_high"]
        if low.notna().any():
            table[_("about as good")] = (low.map(_written) + " – " + high.map(_written)).where(low.notna(), "")
        if self.scales["enp"].notna().any():
            table[_("parameters")] = self.scales["enp"].map("{:.2f}".format)
            table[_("critical t")] = self.scales["critical_t"].map("{:.2f}".format)
        heading = _("Kernel: {kernel}. Bandwidths in {unit}:").format(kernel=self.kernel, unit=unit)
        return f"{heading}\n{pd.DataFrame(table).rename_axis(None).to_string()}"


def _written(bandwidth: float) -> str:
    return _("global") if bandwidth == math.inf else format_bandwidth(bandwidth)
