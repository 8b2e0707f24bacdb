from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from gwcore import InputError
from gwcore.data.columns import find_column, is_categorical, numbers

FRAME = pd.DataFrame(columns=["Rate", "pm 25", "Año", "x", "X", "ab", "AB"])


@pytest.mark.parametrize(("name", "found"), [(" rate", "Rate"), ("PM  25", "pm 25"), ("an\u0303o", "Año"), ("X", "X")])
def test_names_are_forgiven_case_and_spaces(name, found):
    assert find_column(FRAME, name) == found


@pytest.mark.parametrize(("name", "hint"), [("Rates", "Did you mean Rate"), ("zzz", "columns are"), ("Ab", "Several")])
def test_a_wrong_name_gets_a_hint(name, hint):
    with pytest.raises(InputError, match=hint):
        find_column(FRAME, name)


@pytest.mark.parametrize(
    "column",
    [
        [1, np.inf, 0],
        pd.array([1, None, 0], dtype="Int64"),
        pd.array([True, None, False], dtype="boolean"),
        ["TRUE", None, "false"],
        [" 1,0", "n/a", "0"],
        [Decimal(1), None, 0.0],
        pd.Categorical([1, None, 0]),
    ],
)
def test_every_kind_of_column_gives_floats(column):
    np.testing.assert_array_equal(numbers(pd.DataFrame({"a": column}), "A"), [1, np.nan, 0], strict=True)


def test_the_frame_is_not_shared():
    frame = pd.DataFrame({"a": [1.0, np.inf]})
    numbers(frame, "a")[0] = 5
    assert frame["a"].tolist() == [1, np.inf]


def test_ambiguous_text_is_refused():
    with pytest.raises(InputError, match="1,234"):
        numbers(pd.DataFrame({"a": ["1,234", "5"]}), "a")


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        (["urban", "rural"], True),
        (["01", "02"], True),
        (["1", "2"], True),
        (pd.Categorical([1.5, 2.5]), True),
        ([1, 2], False),
        (["1.5", "2.5"], False),
        ([str(number) for number in range(50)], False),
        ([1, 2, "3?"], False),
    ],
)
def test_classes_are_told_from_measurements(column, expected):
    assert is_categorical(pd.DataFrame({"a": column}), "a") is expected
