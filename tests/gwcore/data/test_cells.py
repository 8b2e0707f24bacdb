import csv
import datetime
import io

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gwcore import InputError
from gwcore.data.cells import is_workbook, read_cells


def cells(text):
    return read_cells(text.encode(), "a.csv")


def saved(book):
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("text", "separator"),
    [
        ("a,b\n1,2\n", ","),
        ("a;b\n1,5;2,5\n", ";"),
        ("1,5;2,5\n3,5;4,5\n", ";"),
        ("a\tb\nx, y\tz; w\n", "\t"),
        ("a|b\n1|2\n", "|"),
        ("x   y  z\n 1 2.5   3\n4 5 6\n", " "),
        ("Rates, by county, 2020\n\na;b\n1;2\n3;4\n", ";"),
        ("authors,year\nA; B,2001\nC; D,2002\n", ","),
        ("title\nOn maps\nOn topics\n", ","),
    ],
)
def test_the_separator_is_found(text, separator):
    assert cells(text).separator == separator


def test_excel_s_separator_line_is_obeyed_and_dropped():
    assert cells("sep=;\r\na,b;c\r\n").rows == [["a,b", "c"]]


def test_ragged_rows_and_huge_cells_are_kept():
    huge = "word " * 100_000
    assert cells(f'a,b\n1\n1,"{huge}",3\n').rows == [["a", "b"], ["1"], ["1", huge, "3"]]


def test_an_open_quotation_mark_harms_only_its_own_line():
    found = cells('a,b\n1,"open\n2,"x, y"\n3,z\n')
    assert found.rows[1:] == [["1", '"open'], ["2", "x, y"], ["3", "z"]]
    assert found.cautions[0].text.endswith(": 2.")


def test_unescaped_quotation_marks_are_text():
    assert cells('TI\tPY\n"Smart" cities\t2001\n').rows[1] == ['"Smart" cities', "2001"]
    assert cells('a,b\n"The "best", by far","2001"\n').rows[1] == ['The "best", by far', "2001"]


def test_many_doubled_quotation_marks_on_a_damaged_line():
    assert cells('a,b\n1,"' + 'x""' * 500 + "\n2,z\n").rows[2] == ["2", "z"]


@given(
    st.lists(st.lists(st.text('ab1,;\t"\n é').map(str.strip), min_size=3, max_size=3), max_size=6),
    st.sampled_from(",;\t"),
)
def test_what_the_csv_module_writes_is_read_back(rows, separator):
    rows = [["a", "b", "c"], *rows]
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator).writerows(rows)
    assert cells(stream.getvalue()).rows == rows


@pytest.mark.parametrize("engine", ["openpyxl", "odf"])
def test_workbooks_are_known_by_content(engine):
    stream = io.BytesIO()
    row = {"year": 2001.0, "share": 0.1, "code": "007", "day": datetime.datetime(2020, 1, 31), "open": True}
    pd.DataFrame([row]).to_excel(stream, engine=engine, index=False, sheet_name="Data")
    assert is_workbook(stream.getvalue())
    found = read_cells(stream.getvalue(), "misnamed.csv")
    assert (found.rows[1], found.sheet) == (["2001", "0.1", "007", "2020-01-31", "TRUE"], "Data")


def test_the_first_sheet_with_a_table_is_read_unless_one_is_named():
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    for name in ("2019", "Later"):
        sheet = book.create_sheet(name)
        sheet.append(["a", "b"])
        sheet.append([name, 1])
    first = read_cells(saved(book), "a.xlsx")
    assert (first.sheet, first.cautions[0].code) == ("2019", "first_sheet")
    assert read_cells(saved(book), "a.xlsx", sheet="later").rows[1] == ["Later", "1"]
    with pytest.raises(InputError, match="Sheet, 2019, Later"):
        read_cells(saved(book), "a.xlsx", sheet="2020")


def test_a_far_cell_is_refused_only_if_it_holds_something():
    book = openpyxl.Workbook()
    book.active.append(["a", "b"])
    book.active["XFD1048576"].number_format = "0.00"
    assert read_cells(saved(book), "a.xlsx").rows == [["a", "b"]]
    book.active["XFD1048576"] = 1
    with pytest.raises(InputError, match="too large"):
        read_cells(saved(book), "a.xlsx")


def test_a_damaged_workbook_is_named():
    with pytest.raises(InputError, match=r"a\.xls is damaged"):
        read_cells(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "a.xls")
