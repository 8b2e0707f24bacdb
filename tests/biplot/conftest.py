import pandas as pd
import pytest

from resources import LUNG_TABLE


@pytest.fixture
def lung():
    return pd.read_csv(LUNG_TABLE)
