"""Makes a command of each analysis that names one, and runs it."""

import shutil
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import click
from threadpoolctl import threadpool_limits

from desktop.analyses import analyses_of
from desktop.analyses.common import SEED
from desktop.cli.meter import metered
from desktop.cli.options import Options
from desktop.declaration.analysis import Analysis, Result
from desktop.declaration.settings import File, Setting, applying, in_force
from desktop.output.files import unwritable
from desktop.output.folder import write_folder
from desktop.session.plan import Plan
from desktop.session.workspace import Workspace
from gwcore.errors import InputError
from gwcore.threads import limit_threads
from gwcore.translation import _


def command_named(name: str, workspace: str, about: str) -> click.Command:
    analyses = [analysis for analysis in analyses_of(workspace) if analysis.command[:1] == (name,)]
    if analyses[0].command == (name,):
        return _command(analyses[0], workspace)
    return click.Group(name, [_command(analysis, workspace) for analysis in analyses], help=about)


def demo(about: str) -> click.Command:
    from desktop.analyses.examples import EXAMPLES

    options = Options([SEED])

    def run(out: Path, no_report: bool, threads: int | None, **given: Any) -> None:
        for example in EXAMPLES:
            workspace = Workspace(analyses_of(example.workspace))
            example.prepare(workspace, out / example.workspace / "input")
            workspace.update(options.read(given))
            click.echo(f"\n{_(example.title)}\n")
            _run(workspace.plan(workspace.analyses[example.target]), out / example.workspace, no_report, threads)

    return click.Command("demo", params=[*options.parameters(), *_common_options()], callback=run, help=about)


def _command(analysis: Analysis, workspace_name: str) -> click.Command:
    steps = dict.fromkeys(step for target in (*analysis.alongside, analysis) for step in _with_needs(target))
    options = Options([*(setting for step in steps for setting in step.settings), SEED])

    def run(out: Path, no_report: bool, threads: int | None, **given: Any) -> None:
        workspace, values = Workspace(analyses_of(workspace_name)), options.read(given)
        _check_files(values)
        workspace.update(values)
        plan = workspace.plan(analysis)
        _run(plan, out, no_report, threads, _idle_options(plan, values))

    return click.Command(
        analysis.command[-1],
        params=[*options.parameters(), *_common_options()],
        callback=run,
        help=_(analysis.command_help or analysis.help),
    )


def _with_needs(analysis: Analysis) -> list[Analysis]:
    needs = analysis.needs(in_force(analysis.settings, {}))
    return [*(step for need in needs for step in _with_needs(need)), analysis]


def _idle_options(plan: Plan, given: Mapping[Setting, Any]) -> list[str]:
    """The window hides a setting that does not apply. Here, ignoring it without a word would mislead."""
    used = {setting for task in plan.tasks for setting in applying(task.analysis.settings, task.values)}
    idle = [setting for setting, value in given.items() if setting not in {*used, SEED} and value != setting.default]
    return [_("--{option} has no effect with the other options given.").format(option=each.option) for each in idle]


def _check_files(given: Mapping[Setting, Any]) -> None:
    for setting, value in given.items():
        for path in setting.paths(value) if isinstance(setting, File) else ():
            if not path.exists():
                raise InputError(_("There is no file {path}. Check its name and its folder.").format(path=path))


def _common_options() -> list[click.Parameter]:
    folder = click.Path(file_okay=False, path_type=Path)
    return [
        click.Option(["--out"], type=folder, metavar="DIR", required=True, help=_("The folder for the results.")),
        click.Option(["--no-report"], is_flag=True, help=_("Write no figures and no report.")),
        click.Option(["--threads"], type=click.IntRange(1), metavar="N", help=_("Use at most this many threads.")),
    ]


def _run(plan: Plan, out: Path, no_report: bool, threads: int | None, remarks: Sequence[str] = ()) -> None:
    try:
        out.mkdir(parents=True, exist_ok=True)  # fail now, and not after the work
    except OSError as error:
        raise unwritable(out, error) from error
    limit_threads(threads)
    with metered() as progress, threadpool_limits(threads):
        results = list(plan.execute(progress))
        warnings = write_folder(results, out, progress, report=not no_report, remarks=remarks)
    _print(results, warnings)
    click.echo(_("Written to {path}").format(path=out if no_report else out / "report.html"))


def _print(results: Sequence[Result], warnings: Sequence[str]) -> None:
    width = min(shutil.get_terminal_size((110, 0)).columns, 110)
    for result in results:
        shown = result.presentation
        click.echo(shown.printed or textwrap.fill(" ".join(shown.sentences), width))
        click.echo()
    for caution in warnings:
        click.echo(textwrap.fill(_("Caution: {text}").format(text=caution), width, subsequent_indent="  "))
