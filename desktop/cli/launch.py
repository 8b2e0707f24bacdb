"""Opens the window, or says what this computer lacks for it. The only way from the command line to Qt."""

import os
import sys
from pathlib import Path

from desktop.requirements import no_display, qt_unusable
from gwcore.errors import InputError


def open_window(files: list[Path]) -> int:
    has_display = any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    if sys.platform not in ("win32", "darwin") and not has_display:
        raise InputError(no_display())
    try:
        from desktop.window.application import run
    except ImportError as error:
        raise InputError(qt_unusable(str(error))) from error
    return run(files)
