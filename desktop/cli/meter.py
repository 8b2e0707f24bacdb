"""Shows progress on standard error: a bar on a terminal, and a line for each stage in a log."""

import contextlib
import sys
from collections.abc import Iterator

from tqdm import tqdm

from gwcore.progress import Progress, Status


class _Meter:
    def __init__(self) -> None:
        self._bar: tqdm | None = None
        self._label = self._notice = ""

    def show(self, status: Status) -> None:
        if status.notice != self._notice:
            self._notice = status.notice
            tqdm.write(status.notice, file=sys.stderr)
        if not sys.stderr.isatty():
            if status.label != self._label:
                print(f"{status.label}…", file=sys.stderr, flush=True)
        elif status.done == 0 or self._bar is None:
            self.close()
            layout = "{desc} {percentage:3.0f}% |{bar:30}| {remaining}" if status.total else "{desc}…"
            self._bar = tqdm(desc=status.label, total=status.total, bar_format=layout, leave=False)
        else:
            self._bar.update(min(status.done, status.total or status.done) - self._bar.n)
        self._label = status.label

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


@contextlib.contextmanager
def metered() -> Iterator[Progress]:
    meter = _Meter()
    progress = Progress(meter.show)
    try:
        yield progress
    finally:
        progress.cancel()  # after Ctrl-C the worker threads must stop too
        meter.close()
