import math

import numpy as np
import openpyxl
from openpyxl.utils.escape import unescape

from engine.exchange.workbook import write_workbook


def test_numbers_stay_numbers_and_text_stays_text(tmp_path):
    rows = [("=1+1", 66.3125, 3), ("#N/A", math.nan, None), ("똠방\x1b[2J", np.float32(1.5), np.int64(2))]
    write_workbook(tmp_path / "a.xlsx", {"소음도": (("name", "level", "floor"), iter(rows))})
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx")["소음도"]
    assert list(sheet.values)[1:] == [("=1+1", 66.3125, 3), ("#N/A", None, None), ("똠방\\x1b[2J", 1.5, 2)]
    assert [cell.data_type for cell in sheet["A"]] == ["s"] * 4
    assert sheet["B2"].number_format == "0.0"


def test_titles_are_made_fit_for_excel(tmp_path):
    write_workbook(tmp_path / "a.xlsx", dict.fromkeys(("a/b", "A?B", "x" * 40, "x" * 41), (("a",), ())))
    assert openpyxl.load_workbook(tmp_path / "a.xlsx").sheetnames == ["a b", "A B 2", "x" * 31, "x" * 29 + " 2"]


def test_what_excel_would_refuse_or_decode(tmp_path):
    write_workbook(tmp_path / "a.xlsx", dict.fromkeys(("x" * 30 + "'s", "History"), (("P_x0041_",), ())))
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book.sheetnames == ["x" * 30, "History 2"]
    assert unescape(book.active["A1"].value) == "P_x0041_"
