import geopandas as gpd
import numpy as np
import openpyxl
import pandas as pd
import pytest

from desktop.output.files import replacing
from desktop.output.tables import save_table
from gwcore import InputError


def test_csv_keeps_every_digit_and_every_letter(tmp_path):
    numbers = np.random.default_rng(1).normal(size=3) * [1e-300, 1, 1e300]
    frame = pd.DataFrame({"número": [*numbers, np.nan], "text": ['a,"b"\nc', "Żółć", "NA", ""]})
    save_table(frame, tmp_path / "t.csv")
    back = pd.read_csv(tmp_path / "t.csv", keep_default_na=False, na_values={"número": ""})
    pd.testing.assert_frame_equal(back, frame, check_exact=True)


def test_text_that_looks_like_a_formula_stays_text_in_excel(tmp_path):
    texts = ["=1+1", "+1", "-1", "@SUM(A1)", "{=A1}", "https://example.org"]
    save_table(pd.DataFrame({"=head": texts, "n": 1.5}), tmp_path / "t.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx").active
    assert [(cell.value, cell.data_type) for cell in sheet["A"]] == [(text, "s") for text in ["=head", *texts]]
    assert sheet["B2"].value == 1.5


def test_excel_never_cuts_a_long_cell_short(tmp_path):
    with pytest.raises(InputError, match="Save it as CSV"):
        save_table(pd.DataFrame({"abstract": ["x" * 40_000]}), tmp_path / "t.xlsx")


def test_a_layer_keeps_columns_whose_names_a_geopackage_would_confuse(tmp_path):
    columns = {"fid": [7, 7], "rate": [1.0, 2.0], "Rate": [3.0, 4.0]}
    save_table(gpd.GeoDataFrame(columns, geometry=gpd.points_from_xy([0, 1], [0, 1])), tmp_path / "t.gpkg")
    back = gpd.read_file(tmp_path / "t.gpkg").drop(columns="geometry")
    assert back.to_dict("list") == {"fid_": [7, 7], "rate": [1.0, 2.0], "Rate_": [3.0, 4.0]}


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path):
    path = tmp_path / "t.csv"
    path.write_bytes(b"old")

    def fill_the_disk():
        with replacing(path) as draft:
            draft.write_bytes(b"ne")
            raise OSError(28, "No space left on device")

    with pytest.raises(InputError, match="No space left"):
        fill_the_disk()
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]
