"""Every analysis, declared once. A module that defines `ANALYSIS` in a workspace's folder is found by itself."""

import functools
import importlib
import pkgutil
from typing import TYPE_CHECKING

from gwcore.translation import N_

if TYPE_CHECKING:
    from desktop.declaration.analysis import Analysis

WORKSPACES = {"literature": N_("Literature"), "spatial": N_("Spatial")}


@functools.cache
def analyses_of(workspace: str) -> tuple["Analysis", ...]:
    package = importlib.import_module(f"{__name__}.{workspace}")
    names = [module.name for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")]
    declared = [getattr(importlib.import_module(name), "ANALYSIS", None) for name in names]
    return tuple(sorted(filter(None, declared), key=lambda analysis: (analysis.step.order, analysis.rank)))
