"""Changes to the settings that need no new run. Each belongs to the run that it was made on, and waits its turn."""

from collections.abc import Iterable
from typing import Any

from desktop.declaration.analysis import Result
from desktop.declaration.settings import Setting, in_force
from desktop.declaration.views import Change
from desktop.session.plan import Plan, Task
from desktop.session.workspace import changed_by


class Revisions:
    def __init__(self) -> None:
        self._wanted: dict[str, dict[Setting, Any]] = {}

    def values_of(self, run: Result | Task) -> dict[Setting, Any]:
        """Its revisable settings, as they will be when the changes that wait have been made."""
        own = {setting: run.values[setting.name] for setting in run.analysis.revisable}
        return self._wanted.get(run.run_id, own)

    def add(self, run: Result | Task, change: Change) -> None:
        self._wanted[run.run_id] = changed_by(change, self.values_of(run))

    def drop(self, runs: Iterable[Result | Task]) -> None:
        for run in runs:
            self._wanted.pop(run.run_id, None)

    def next_plan(self, results: Iterable[Result]) -> Plan | None:
        """What brings one of the results up to date. When none needs it, nothing waits any more."""
        for result in results:
            wanted = {setting.name: value for setting, value in self.values_of(result).items()}
            values = in_force(result.analysis.settings, {**result.values, **wanted})
            if values != result.values:
                sources = {source.analysis: source for source in result.sources}
                return Plan((Task(result.analysis, values, result),), sources)
        self._wanted.clear()
        return None
