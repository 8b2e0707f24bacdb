"""The names that points carry."""

import pandas as pd


def as_name(label: object) -> str:
    """A code keeps its form when a gap has made its column floating-point: 1001.0 is "1001"."""
    if pd.isna(label):
        return ""
    return str(int(label) if isinstance(label, float) and label.is_integer() else label).strip()
