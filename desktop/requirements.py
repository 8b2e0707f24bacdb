"""What to tell someone whose computer cannot show the window."""

import sys

from gwcore.translation import _

_DEBIAN = (
    "libegl1 libgl1 libglib2.0-0 libfontconfig1 libdbus-1-3 libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 "
    "libxcb-keysyms1 libxcb-shape0"
)
_FEDORA = "mesa-libEGL mesa-libGL fontconfig dbus-libs libxkbcommon-x11 xcb-util-cursor xcb-util-wm xcb-util-keysyms"


def _without_window() -> str:
    return _("Every analysis also runs without a window: see “topoi --help”, or try “topoi demo --out demo”.")


def no_display() -> str:
    advice = _("There is no display to open the window on. Start Topoi from a desktop session, or through “ssh -X”.")
    return f"{advice}\n{_without_window()}"


def qt_unusable(cause: str) -> str:
    if sys.platform == "linux":
        remedy = _(
            "Qt needs some system libraries. Install them, and start Topoi again:\n"
            "  Debian, Ubuntu: sudo apt install {debian}\n"
            "  Fedora: sudo dnf install {fedora}"
        ).format(debian=_DEBIAN, fedora=_FEDORA)
    else:
        remedy = _("Install Topoi again, which also installs Qt.")
    return "\n".join([_("The window cannot open: {cause}").format(cause=cause), remedy, _without_window()])
