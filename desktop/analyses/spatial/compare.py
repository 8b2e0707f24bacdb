"""Regressions of any kind, side by side."""

import hashlib
import json
import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from desktop import wording
from desktop.analyses.spatial.steps import TOOLS_STEP
from desktop.charts.bars import ranking
from desktop.charts.plot import Plot
from desktop.declaration.analysis import Analysis, Inputs
from desktop.declaration.settings import Choice, Files, Values
from desktop.declaration.views import FigureView, Presentation, Tab, TableView
from gwcore.data.columns import numbers
from gwcore.data.dataset import Dataset
from gwcore.errors import Caution, InputError
from gwcore.models.linear.result import CLEAR_DIFFERENCE
from gwcore.progress import Progress
from gwcore.translation import N_, _

Summary = Mapping[str, Any]

# Likelihoods of counts compare with each other, but not with densities.
_SCALES = {"poisson": "counts", "negbin": "counts"}
_GLOBAL_NAMES = {
    "poisson": N_("Global Poisson, on {predictors}"),
    "binomial": N_("Global logistic, on {predictors}"),
    "negbin": N_("Global negative binomial, on {predictors}"),
}
_FIGURES = ["aicc", "aic", "bic", "log_likelihood", "r2", "adj_r2", "enp", "rss", "deviance"]


def observations(data: Dataset, response: str, used: np.ndarray) -> dict[str, str]:
    """For a regression's summary: the same for all that explain the same values, in whatever order."""
    values = np.sort(numbers(data.frame, response)[used]) + 0.0
    return {"observations": hashlib.sha256(values.tobytes()).hexdigest()[:16]}


def _read(path: Path) -> tuple[str, Summary]:
    file = path / "summary.json" if path.is_dir() else path
    try:
        summary = json.loads(file.read_bytes())
    except (OSError, ValueError):
        summary = None
    if not isinstance(summary, dict) or "observations" not in summary:
        message = _("{path} does not hold the results of a regression. Choose a folder that one was written to.")
        raise InputError(message.format(path=path))
    return file.absolute().parent.name, summary


def _rows(name: str, summary: Summary) -> Iterator[dict[str, Any]]:
    """The model, and the global one that was fitted beside it."""
    family = summary.get("family", "gaussian")
    shared = {
        "sample": (
            summary["observations"],
            _SCALES.get(family, family),
            family == "gaussian" and bool(summary.get("standardise")),
        ),
        "response": summary["response"],
        "predictors": ", ".join(summary["predictors"]),
        "family": family,
        "exposure": summary.get("exposure") or "",
        "n": summary["n"],
    }
    bandwidths = ", ".join(map(wording.cell, np.atleast_1d(np.array(summary.get("bandwidth"), object))))
    own = {"bandwidth": bandwidths, "dispersion": summary.get("dispersion") or "", "own": True}
    yield {"model": name, **shared, **_figures(summary), **own}
    if overall := summary.get("global"):
        label = _(_GLOBAL_NAMES.get(family, N_("Global, on {predictors}")))
        figures = _figures({"n": summary["n"], "enp": len(overall.get("coef", ())), **overall})
        yield {"model": label.format(**shared), **shared, "bandwidth": "", "dispersion": "", **figures, "own": False}


def _figures(summary: Summary) -> dict[str, float]:
    figures = {key: math.nan if summary.get(key) is None else float(summary[key]) for key in _FIGURES}
    if "parameters" in summary:
        # The global spatial models count the error variance among their parameters, as GWR's AICc does.
        count, spare = summary["parameters"], summary["n"] - summary["parameters"] - 1
        figures["enp"] = count - 1
        figures["aicc"] = figures["aic"] + 2 * count * (count + 1) / spare if spare > 0 else math.nan
    return figures


def _run(values: Values, inputs: Inputs, progress: Progress) -> pd.DataFrame:
    named = [*inputs["gathered"], *(_read(Path(path)) for path in values["folders"])]
    table = pd.DataFrame([row for name, summary in named for row in _rows(name, summary)])
    table = table[table.pop("own") | ~table.duplicated(["model", "sample", "exposure"])]
    table.insert(1, "group", pd.factorize(table.pop("sample"))[0] + 1)
    table.insert(2, "delta_aicc", table["aicc"] - table.groupby("group")["aicc"].transform("min"))
    columns = [
        "model",
        "group",
        "delta_aicc",
        *_FIGURES,
        "bandwidth",
        "n",
        "response",
        "predictors",
        "family",
        "exposure",
        "dispersion",
    ]
    return table.sort_values(["group", "aicc"], kind="stable", ignore_index=True)[columns]


def _verdict(group: pd.DataFrame) -> str:
    ranked = group.dropna(subset="aicc")
    if len(ranked) < 2:
        return _("There is no other model of {response} to compare with.").format(response=group["response"].iloc[0])
    best, second = ranked.iloc[0], ranked.iloc[1]
    if second["delta_aicc"] > CLEAR_DIFFERENCE:
        text = _("By AICc, “{best}” is the best model of {response}, {lead} ahead of “{second}”.")
    else:
        text = _("By AICc, “{best}” and “{second}” are about equally good models of {response}.")
    lead = wording.number(second["delta_aicc"], 3)
    return text.format(best=best["model"], second=second["model"], response=best["response"], lead=lead)


def _present(table: pd.DataFrame, values: Values, inputs: Inputs) -> Presentation:
    groups = dict(list(table.groupby("group")))
    names = {number: f"{number}. {group['response'].iloc[0]}" for number, group in groups.items()}

    def draw(chosen: Values) -> Plot:
        ranked = groups[chosen["group"]].dropna(subset="aicc")
        title = _("Models of {response}").format(response=groups[chosen["group"]]["response"].iloc[0])
        return ranking(title, ranked["model"].tolist(), ranked["delta_aicc"], _("AICc above the best model's"))

    several = len(groups) > 1
    control = Choice(
        "group",
        N_("Group"),
        N_("Which models to show."),
        1,
        options=lambda context: names,
        applies=lambda chosen: several,
    )
    apart = _(
        "These models fall into {count} groups that differ in their rows, their response, its scale or its kind of "
        "distribution. Compare criteria within a group only."
    )
    cautions = [Caution("not_comparable", apart.format(count=len(groups)))] * several
    if flattered := table.loc[table["dispersion"] == "local", "model"].tolist():
        text = _("A dispersion that varies over space counts as one parameter, so AICc and BIC flatter {models}.")
        models = wording.listed([f"“{name}”" for name in flattered])
        cautions.append(Caution("local_dispersion", text.format(models=models)))
    caption = _("A lower AICc is better, and a difference under 3 is no evidence either way.")
    shown = ["model", "group", "delta_aicc", "aicc", "bic", "r2", "adj_r2", "enp", "bandwidth", "n"]
    return Presentation(
        _("Comparison of {count} models").format(count=len(table)),
        tuple(map(_verdict, groups.values())),
        (
            Tab(
                _("Table"),
                (TableView("models", _("Models"), table, caption, report_rows=len(table), report_columns=shown),),
            ),
            Tab(
                _("Chart"),
                (
                    FigureView(
                        "models",
                        _("Chart"),
                        draw,
                        caption,
                        (control,),
                        {str(number): {"group": number} for number in groups},
                    ),
                ),
            ),
        ),
        cautions=tuple(cautions),
        scalars={"models": len(table), "best": [group["model"].iloc[0] for group in groups.values()]},
    )


ANALYSIS = Analysis(
    "compare",
    N_("Compare regressions"),
    N_("Sets all the regressions in the list of results, and their global models, in one table."),
    TOOLS_STEP,
    (
        Files(
            "folders",
            N_("Earlier results too"),
            N_("Folders that regressions were written to."),
            positional=True,
            patterns="summary.json",
            metavar="DIR",
        ),
    ),
    _run,
    _present,
    command=("gw", "compare"),
    command_help=N_("Sets the regressions that were written to these folders in one table."),
    gathers="observations",
    rank=-1,
    automatic=True,
    invitation=N_("Run some regressions in the step “Model” first."),
)
