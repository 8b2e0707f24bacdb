"""Connects a workspace to the window: what is on show, what is running, and what went wrong."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from desktop.declaration.analysis import Analysis, Result, lineage
from desktop.declaration.settings import Setting
from desktop.declaration.views import Change
from desktop.output.folder import write_folder
from desktop.session.jobs import Failed, JobRunner, Produced, Work
from desktop.session.plan import Plan, Task
from desktop.session.workspace import State, Workspace
from gwcore.errors import InputError
from gwcore.progress import Progress

_POLL_MS = 50
_TYPING_PAUSE_MS = 400


class Controller(QObject):
    #: Settings, results, or what is on show.
    changed = Signal()
    #: The running job moved on.
    ticked = Signal()
    #: A report was written to this path.
    exported = Signal(object)
    #: A passing remark for the status bar.
    told = Signal(str)

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self.workspace = workspace
        self.runner = JobRunner()
        #: Whose form is open.
        self.analysis = next(iter(workspace.analyses.values()))
        self.failures: dict[Analysis, Failed] = {}
        self._picked: Result | None = None
        self._waiting: list[Task] = []
        self._done: dict[Analysis, Result] = {}
        self._partial: Result | None = None
        self._revising: Result | None = None
        self._following = False
        self._poller = QTimer(self, interval=_POLL_MS)
        self._poller.timeout.connect(self._poll)
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._catch_up)

    @property
    def busy(self) -> bool:
        return self.runner.progress is not None

    @property
    def running(self) -> Analysis | None:
        return self._waiting[0].analysis if self._waiting else None

    @property
    def shown(self) -> Result | None:
        if self._picked is None and self._partial and self._partial.analysis is self.analysis:
            return self._partial
        return self._picked or self.workspace.latest.get(self.analysis)

    @property
    def shows_partial(self) -> bool:
        return self._partial is not None and self.shown is self._partial

    @property
    def pending(self) -> bool:
        """Whether an automatic run is waiting for the user to stop typing."""
        return self._pause.isActive()

    def open(self, analysis: Analysis, result: Result | None = None) -> None:
        self.analysis, self._picked, self._following = analysis, result, False
        self._run_if_automatic()
        self.changed.emit()

    def update(self, values: Mapping[Setting, Any]) -> None:
        revising = self.shown is not None and values.keys() <= set(self.analysis.revisable)
        if revising:
            self._revise_shown()
        self.workspace.update(values)
        if revising or self.analysis.automatic:
            self.failures.pop(self.analysis, None)
            self._pause.start()
        self.changed.emit()

    def apply(self, change: Change) -> None:
        target = self.workspace.analyses[change.run]
        touched = {*change.values, *change.added, *change.removed}
        revising = self.shown is not None and target is self.analysis and touched <= set(target.revisable)
        if revising:
            self._revise_shown()
        self.workspace.apply(change)
        if change.says:
            self.told.emit(change.says)
        if revising:
            self._catch_up()
        elif change.show:
            self.run(target)
        else:
            self._launch(target)

    def _revise_shown(self) -> None:
        """An earlier result keeps its own labels and choices, and does not get those of the latest."""
        shown = self.shown
        if shown and self._picked and self._revising is None:
            self.workspace.update({setting: shown.values[setting.name] for setting in shown.analysis.revisable})
        self._revising = shown

    def restore(self, result: Result) -> None:
        self.workspace.restore(result)
        self.open(result.analysis)

    def delete(self, result: Result) -> None:
        if self._revising is result or any(task.revises is result for task in self._waiting):
            self.cancel()
        self.workspace.delete(result)
        self.open(self.analysis, None if self._picked is result else self._picked)

    def run(self, target: Analysis | None = None, *, follow: bool = False) -> None:
        """With `follow`, the window shows each step as it runs, until the user looks elsewhere."""
        self.analysis, self._picked = target or self.analysis, None
        self._launch(self.analysis, follow=follow)

    def _launch(self, target: Analysis, *, follow: bool = False) -> None:
        self._pause.stop()
        try:
            plan = self.workspace.plan(target)
        except InputError as error:
            self.failures[self.analysis] = Failed(error)
            self.changed.emit()
        else:
            self._start(plan.execute, plan, follow=follow)

    def export(self, result: Result, folder: Path) -> None:
        beside = [self.workspace.latest.get(analysis) for analysis in result.analysis.alongside]
        own = lineage(result)
        results = lineage(*(other for other in beside if other and set(other.sources) <= set(own)), result)

        def work(progress: Progress) -> Iterator[Path]:
            write_folder(results, folder, progress)
            yield folder / "report.html"

        self._start(work, Plan((), {}))

    def cancel(self) -> None:
        self.runner.cancel()
        self._revising = None
        self._end()

    def shut_down(self) -> None:
        self._pause.stop()
        self._poller.stop()
        self.runner.shut_down(seconds=3)

    def _catch_up(self) -> None:
        if self._revising and not self.busy:
            plan, self._revising = self.workspace.revision(self._revising), None
            if plan:
                self._start(plan.execute, plan)
        self._run_if_automatic()
        self.changed.emit()

    def _run_if_automatic(self) -> None:
        analysis, workspace = self.analysis, self.workspace
        if not analysis.automatic or analysis in self.failures or workspace.state(analysis) is State.CURRENT:
            return
        if self.busy and not (self._waiting and all(task.analysis.automatic for task in self._waiting)):
            return  # a look at a quick step must not cancel long work
        try:
            plan = workspace.plan(analysis)
        except InputError:
            return
        if all(task.analysis.automatic for task in plan.tasks) and list(plan.tasks) != self._waiting:
            self._start(plan.execute, plan)

    def _start(self, work: Work, plan: Plan, *, follow: bool = False) -> None:
        self._waiting, self._done, self._partial, self._following = list(plan.tasks), dict(plan.reused), None, follow
        for task in plan.tasks:
            self.failures.pop(task.analysis, None)
        self.runner.start(work)
        self._poller.start()
        self._announce()

    def _poll(self) -> None:
        # Read before the events: if none follows, this belongs to the task that is still first in line.
        partial = self.runner.progress.partial if self.runner.progress else None
        event = self.runner.next_event()
        if isinstance(event, Produced):
            self._receive(event.value)
        elif event is not None:
            if isinstance(event, Failed):
                self.analysis, self._picked = self.running or self.analysis, None
                self.failures[self.analysis] = event
            self._end()
            if not isinstance(event, Failed):
                self._catch_up()
        elif partial is not None and self._waiting and (self._partial is None or self._partial.output is not partial):
            self._partial = self._waiting[0].result(partial, self._done)
            self.changed.emit()
        self.ticked.emit()

    def _receive(self, value: Result | Path) -> None:
        if isinstance(value, Path):
            self.exported.emit(value)
            return
        self.workspace.adopt(value)
        if self._picked and self._picked.run_id == value.run_id:
            self._picked = value
        if self._revising and (self._revising is self._partial or self._revising.run_id == value.run_id):
            self._revising = value
        self._done[value.analysis], self._partial = value, None
        del self._waiting[0]
        self._announce()

    def _announce(self) -> None:
        if self._following and self.running:
            self.analysis = self.running
        self.changed.emit()
        self.ticked.emit()

    def _end(self) -> None:
        self._poller.stop()
        self._waiting, self._done, self._partial = [], {}, None
        self._announce()
