"""The robust, heteroskedastic, mixed and ridge regressions of the lung cancer data, against GWmodel."""

from pathlib import Path

import pytest

import gwcore
from tests.gwcore.models.test_reference import LUNG, check, command


@pytest.mark.parametrize("folder", sorted(Path(__file__).with_name("gaussian").iterdir()), ids=lambda path: path.name)
def test_lung_cancer(folder):
    _gw, model, _file, *arguments = command(folder)
    arguments = ["--global-terms" if each == "--global" else each for each in arguments]
    check(folder, LUNG, arguments, getattr(gwcore, model))
