"""Excel workbooks."""

import datetime
import io
import tracemalloc
import zipfile

import openpyxl
import pytest

from lfrps.reading import read_lifetimes, source


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    book.save(file := io.BytesIO())
    return io.BytesIO(file.getvalue())


def edited(file, old, new):
    with zipfile.ZipFile(file) as before, zipfile.ZipFile(out := io.BytesIO(), "w", 8) as after:
        assert any(old in before.read(name) for name in before.namelist())
        for name in before.namelist():
            after.writestr(name, before.read(name).replace(old, new))
    return io.BytesIO(out.getvalue())


@pytest.mark.parametrize("decimal", [None, ","])
@pytest.mark.parametrize(
    "rows",
    [
        [["time", "event"], [1.234, True], [300, False]],
        [["Bench 3"], [], [None, "Zeit", "Status", "Notiz"], [None, 1.234, 1], [None, "300", 0]],
        [[None, 1.234], [], [None, "300+"]],
        [[1.234, 1], [300, 0]],
    ],
)
def test_layouts(rows, decimal):
    frame = read_lifetimes(workbook(data=rows), decimal=decimal)
    assert frame.to_dict("list") == {"time": [1.234, 300], "event": [True, False]}


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (datetime.date(2024, 5, 12), "date"),
        (datetime.timedelta(days=2, hours=3), "date"),
        ("=A2*2", "formula"),
        (True, "not a number"),
        ("#REF!", "not a number"),
    ],
)
def test_cells_that_are_no_lifetimes(value, cause):
    with pytest.raises(ValueError, match=f"Line 3.*{cause}"):
        read_lifetimes(workbook(data=[["time"], [12], [value], [30]]))


def test_saved_results_are_read_but_totals_are_not():
    def saved(formula):
        file = workbook(data=[[12], [30], [987654]])
        return edited(file, b"<v>987654</v>", b"<f>" + formula + b"</f><v>42</v>")

    assert read_lifetimes(saved(b"6*7"))["time"].tolist() == [12, 30, 42]
    with pytest.raises(ValueError, match=r"Line 3.*total"):
        read_lifetimes(saved(b"SUM(A1:A2)"))


@pytest.mark.parametrize("result", [b"<v></v>", b"<v/>"])
def test_a_formula_filled_down_past_the_data_is_empty(result):
    file = workbook(data=[["time", "status"], [12, 1], [30, 0], [987654], [987654]])
    formula = b't="str"><f>IF(C6="","",C6)</f>' + result
    frame = read_lifetimes(edited(file, b't="n"><v>987654</v>', formula))
    assert frame.to_dict("list") == {"time": [12, 30], "event": [True, False]}


def test_several_sheets():
    sheets = {"Old": [[1]], "New": [[2]]}
    for sheet in "New", "new", "3":
        assert read_lifetimes(workbook(**sheets), sheet=sheet)["time"].tolist() == [2]
    for sheet in None, "Other":
        with pytest.raises(ValueError, match=r"(?s)--sheet 'Old'.*--sheet 'New'"):
            read_lifetimes(workbook(**sheets), sheet=sheet)


def test_rows_beyond_the_declared_range_are_read():
    file = edited(workbook(data=[[12], [30], [41]]), b"A1:A3", b"A1:A2")
    assert len(read_lifetimes(file)) == 3


def test_damage():
    cut = io.BytesIO(workbook(data=[[12]]).read(900))
    for file in cut, edited(workbook(data=[[12], [30]]), b"<v>30</v>", b"<v>30"):
        with pytest.raises(ValueError, match="damaged"):
            read_lifetimes(file)


def test_the_size_limit_holds_for_the_unpacked_workbook(monkeypatch):
    monkeypatch.setattr(source, "MAX_BYTES", 50_000)
    with pytest.raises(ValueError, match="unpacked workbook is over the limit"):
        read_lifetimes(workbook(data=[[12]] * 2000))


@pytest.mark.parametrize("cell", [b'<c r="XFD1" s="0"/>', b'<c s="0" r="XFD1"></c>'])
def test_empty_cells_in_the_last_column_cost_nothing(cell):
    file = edited(workbook(data=[[12]] * 400), b"</row>", cell + b"</row>")
    tracemalloc.start()
    frame = read_lifetimes(file)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert len(frame) == 400 and peak < 5e6


def test_strict_open_xml():
    file = workbook(data=[["time"], [12], [30]])
    for part in b"spreadsheetml", b"officeDocument":
        usual = b"schemas.openxmlformats.org/" + part + b"/2006/"
        file = edited(file, usual, b"purl.oclc.org/ooxml/" + part + b"/")
    file = edited(file, b"<workbook ", b'<workbook conformance="strict" ')
    assert read_lifetimes(file)["time"].tolist() == [12, 30]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Sheet2", [["Bench 3, spring"], ["Times are in hours."]]),
        ("Sheet2", [["Bench 3"], ["Operator", "Lee"], ["Year", 2024]]),
        ("Read me", [["Units", 2], ["Volts", 230], ["Year", 2024]]),
    ],
)
def test_a_sheet_of_notes_is_passed_over(name, rows, order):
    sheets = [("Results", [["time"], [12], [30]]), (name, rows)]
    frame = read_lifetimes(workbook(**dict(sheets[::order])))
    assert frame["time"].tolist() == [12, 30]
    read, skipped, *_ = frame.attrs["notes"]
    assert "'Results' was read" in read and repr(name) in skipped


def test_lifetimes_on_a_sheet_called_notes_are_not_passed_over():
    with pytest.raises(ValueError, match="several sheets"):
        read_lifetimes(workbook(Results=[[12], [30]], Notes=[["time"], [41], [57]]))
