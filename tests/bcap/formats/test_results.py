"""A result as CSV, as a workbook and as DataFrames."""

import csv
import sys
from fractions import Fraction

import pytest
from openpyxl import load_workbook
from openpyxl.utils.escape import unescape

import bcap
from bcap.formats import result_workbook
from tests.bcap.views.samples import ESTATE, estate
from tests.conftest import EXAMPLES


def csv_rows(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def sheets(path):
    return {sheet.title: [list(row) for row in sheet.values] for sheet in load_workbook(path)}


def test_the_csv_files_keep_their_released_columns_and_add_the_rest(cli):
    flags = "--allocation-csv", "a.csv", "--payments-csv", "p.csv", "--items-csv", "i.csv"
    assert cli("certify", ESTATE, EXAMPLES / "estate-allocation.csv", *flags).status == 0
    assert csv_rows("a.csv")[:2] == [["bidder", "item", "quantity"], ["ann", "orchard", "1"]]
    assert csv_rows("p.csv")[0:3:2] == [["bidder", "pays", "budget", "value_won"], ["bob", "75", "75", "108"]]
    assert csv_rows("i.csv")[:3] == [
        ["item", "stock", "sold", "left", "price_in_bound", "price_rounded"],
        ["orchard", "1", "1", "0", "64", "64"],
        ["meadow", "1", "1", "0", "'352/7", "50.2857"],
    ]


def test_a_table_on_standard_output_stands_alone(cli):
    assert len(cli("solve", ESTATE, "--items-csv", "-").out.splitlines()) == 6


def test_the_workbook_holds_the_whole_result_and_certify_reads_it_back(cli):
    assert cli("solve", ESTATE, "--xlsx", "r.xlsx").status == 0
    book = sheets("r.xlsx")
    assert list(book) == ["summary", "allocation", "bidders", "items"]
    assert (dict(book["summary"])["revenue"], dict(book["summary"])["LP1"]) == (269, "38407/140")
    assert ["cho", 54, 62.5, 54] in book["bidders"]
    assert ["meadow", 1, 1, 0, "352/7", 50.2857] in book["items"]
    assert bcap.certify(ESTATE, "r.xlsx").allocation == estate().allocation


NAMES = ["=1+1", "#N/A", "007", "1/3", "TRUE", "'a", " b ", "c\r\nd", "\x1b[2J", "_x000D_", "\uffff", "<&>", "登山靴"]


def test_names_stay_text_in_a_workbook(tmp_path):
    auction = bcap.make_auction(dict.fromkeys(NAMES, 2), {name: {name: 1} for name in NAMES})
    bcap.save_workbook(bcap.solve(auction, "chord"), tmp_path / "r.xlsx")
    book = load_workbook(tmp_path / "r.xlsx")
    for title, column in ("allocation", "A"), ("allocation", "B"), ("bidders", "A"), ("items", "A"):
        cells = book[title][column][1:]
        assert [(unescape(cell.value), cell.data_type) for cell in cells] == [(name, "s") for name in NAMES]


@pytest.mark.parametrize(
    ("budget", "cell"),
    [
        ("0.07", 0.07),
        (10**15 - 1, 10**15 - 1),
        (10**15 + 1, "1000000000000001"),
        ("1/3", "1/3"),
        (10**400, str(10**400)),
    ],
    ids=range(5),
)
def test_a_workbook_rounds_no_amount(tmp_path, budget, cell):
    bcap.save_payments(bcap.solve(bcap.make_auction({"a": budget}, {})), tmp_path / "p.XLSX")
    assert sheets(tmp_path / "p.XLSX") == {"bidders": [["bidder", "pays", "budget", "value_won"], ["a", 0, cell, 0]]}


def test_what_a_workbook_cannot_hold_is_refused_and_the_old_file_stays(write, tmp_path, monkeypatch):
    path = write("r.xlsx", "old")
    with pytest.raises(bcap.InputError, match=r"r\.xlsx: sheet 'bidders', row 2, column 'bidder': .* use CSV"):
        bcap.save_workbook(bcap.solve(bcap.make_auction({"a" * 40_000: 1}, {})), path)
    monkeypatch.setattr(result_workbook, "MAX_ROWS", 5)
    with pytest.raises(bcap.InputError, match="sheet 'items': 5 rows are more than a workbook holds"):
        bcap.save_items(estate(), path)
    with pytest.raises(bcap.InputError, match="cannot be written: No such file"):
        bcap.save_payments(estate(), tmp_path / "absent" / "r.xlsx")
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["solve", ESTATE, "--items-csv", "i.csv", "-o", "c.xlsx"], "this file is JSON, not a workbook"),
        (["solve", ESTATE, "-o", "c.json", "--allocation-csv", "a.xls"], "end its name in .csv or .xlsx"),
        (["solve", ESTATE, "-o", "c.json", "--xlsx", "r.csv"], "must end in .xlsx"),
        (["solve", ESTATE, "--xlsx", "-"], "must end in .xlsx"),
        (["solve", ESTATE, "--xlsx", "r.xlsx", "--items-csv", "r.xlsx"], "already uses that file"),
        (["convert", ESTATE, "-o", "a.XLSX"], "not a workbook"),
        (["report", ESTATE, "-o", "r.xlsx"], "this file is HTML, not a workbook"),
    ],
)
def test_a_name_that_belies_the_content_is_refused_before_anything_is_written(cli, tmp_path, words, message):
    status, _, err = cli(*words)
    assert (status, message in err, list(tmp_path.iterdir())) == (2, True, [])


def test_the_api_writes_no_text_under_a_workbook_s_name(tmp_path):
    result = estate()
    for save, what in (bcap.save_auction, result.auction), (bcap.save_certificate, result), (bcap.report, ESTATE):
        with pytest.raises(bcap.InputError, match="not a workbook"):
            save(what, tmp_path / "a.xlsx")
    bcap.save_allocation(result, tmp_path / "a.xlsx")
    assert sheets(tmp_path / "a.xlsx")["allocation"][1] == ["ann", "meadow", 1]


def test_frames_keep_money_exact_unless_asked():
    result = estate()
    items, bidders = result.items_frame().set_index("item"), result.bidders_frame()
    assert items.loc["meadow"].to_dict() == {"stock": 1, "sold": 1, "left": 0, "price_in_bound": Fraction(352, 7)}
    assert {type(amount) for column in ("pays", "budget", "value_won") for amount in bidders[column]} == {Fraction}
    assert bidders["pays"].sum() == result.revenue
    assert result.items_frame(exact=False)["price_in_bound"][1] == 352 / 7
    assert list(map(str, result.bidders_frame(exact=False).dtypes))[1:] == ["float64"] * 3


def test_certify_takes_the_allocation_back_from_a_frame_or_a_workbook_under_any_names(tmp_path):
    auction = bcap.make_auction(dict.fromkeys(NAMES, 2), {name: {name: 1} for name in NAMES})
    result = bcap.solve(auction, "chord")
    bcap.save_workbook(result, tmp_path / "r.xlsx")
    for allocation in result.allocation_frame(), tmp_path / "r.xlsx":
        assert bcap.certify(auction, allocation).allocation == {(name, name): 1 for name in NAMES}


def test_frames_hold_huge_counts_and_no_rows():
    huge = 10**400 + 1
    result = bcap.solve(bcap.make_auction({"007": huge}, {"007": {"x": 1}}, {"x": huge}), "chord")
    assert result.allocation_frame().values.tolist() == [["007", "x", huge]]
    with pytest.raises(bcap.InputError, match="'pays' has an amount too large for a float"):
        result.bidders_frame(exact=False)
    empty = bcap.certify(ESTATE, []).allocation_frame()
    assert (list(empty.columns), len(empty)) == (["bidder", "item", "quantity"], 0)


def test_without_pandas_a_frame_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        estate().items_frame()
