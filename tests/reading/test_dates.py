"""Lifetimes from the dates on which units started and ended, checked against `datetime`."""

import datetime
import io

import openpyxl
import pytest

from lfrps.reading import ReadingWarning, read_lifetimes
from tests.reading.tables import FILES, answers, read, spelt

PUMPS = "310 1064+ 540 730 944+ 210"
NAMED = "--start 2 --end 3 --as-of 2024-01-01"
AS_OF = datetime.datetime(2024, 1, 1)
ROWS = [
    (datetime.datetime(2021, 1, 4, 8, 30), datetime.datetime(2021, 11, 10, 20, 30)),
    (datetime.datetime(2021, 2, 1, 6, 0), None),
    (datetime.datetime(2021, 9, 15, 12, 0), datetime.datetime(2022, 5, 6, 18, 0)),
]


def days(clock):
    whole = (lambda moment: moment) if clock else datetime.datetime.date
    return [(whole(end or AS_OF) - whole(start)) / datetime.timedelta(1) for start, end in ROWS]


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize(
    "form",
    [
        *("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d.%m.%y"),
        *("%m-%d-%Y", "%m/%d/%y", "%d %B %Y", "%d-%b-%y", "%b %d, %Y", "%B %dth, %Y", "%d%b%Y"),
        *("%a, %d %b %Y", "%Y-%m-%dT%H:%M:%S", "%Y-%m-%d %H:%M:%S.%f", "%Y-%m-%dT%H:%MZ"),
        *("%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p", "%d%b%Y:%H:%M:%S"),
    ],
)
def test_spellings(form, separator):
    lines = [f'P{separator}"{a:{form}}"{separator}"{f"{b:{form}}" if b else ""}"' for a, b in ROWS]
    text = "\n".join(["Pump log", separator.join(["unit", "in", "out"]), *lines])
    frame = read_lifetimes(io.StringIO(text), start="in", end="out", as_of=AS_OF.date())
    assert frame.time.tolist() == pytest.approx(days("%M" in form))
    assert frame.event.tolist() == [True, False, True] and frame.attrs["unit"] == "days"


def test_the_date_cells_of_a_workbook():
    book = openpyxl.Workbook()
    for row in [("installed", "failed"), *ROWS]:
        book.active.append(row)
    book.save(file := io.BytesIO())
    assert read(file.getvalue(), "--start 1 --end 2 --as-of 2024-01-01").time.tolist() == days(True)


@pytest.mark.parametrize(
    ("table", "flags", "expected"),
    [
        ("dates-only.csv", NAMED, PUMPS),
        ("dates-and-days.csv", NAMED, PUMPS),
        ("dates-and-days.csv", "--event failure_date", PUMPS),
        ("id,a,b / x,01/02/2023,03/02/2023", f"{NAMED} --date-order mdy", "59"),
        ("id,a,b / x,2023-12-01,NaT / y,2023-12-02,running / z,2023-12-03,-", NAMED, "31+ 30+ 29+"),
        ("id,a,b / x,2023-12-31T23:00+02:00,2024-01-01T03:00Z", NAMED, "0.25"),
        ("id,a,b / x,13/12/2023,", "--start a --end b --as-of 02/01/2024", "20+"),
        ("a,b,seen / 2023-01-01,,2023-01-09", "--start a --end b --as-of seen", "8+"),
        ("id,a,b,qty / x,2023-12-01,,7 / y,2023-12-01,2023-12-05,2", NAMED, "31+*7 4*2"),
        ("id,a,b,coastal / x,2023-12-01,,1 / y,2023-12-01,2023-12-05,0", NAMED, "31+ 4"),
        (
            "id,a,b,dead / x,2023-12-01,, / y,2023-12-01,2023-12-05,0 / z,2023-12-01,2023-12-03,1",
            NAMED,
            "31+ 4+ 2",
        ),
        ("2023-12-01,2023-12-05 / 2023-12-01,2023-12-09", "--start 1 --end 2", "4 8"),
    ],
)
def test_options(table, flags, expected):
    assert spelt(read(table, flags)) == expected


def test_a_date_far_down_the_file_settles_the_order():
    table = "id,a,b / " + "x,01/02/2023,03/02/2023 / " * 3000 + "y,01/02/2023,13/02/2023"
    assert read(table, NAMED).time.tolist() == [2] * 3000 + [12]


@pytest.mark.parametrize(
    ("table", "results"),
    [
        ("dates-and-days.csv", {PUMPS}),
        ("id,from,to / x,01/02/2023,03/02/2023", {"2", "59"}),
        ("id,from,to / x,01-02-03,02-02-03", {"1", "31", "365"}),
        ("died,born / 2023-01-09,2023-01-01 / 2023-01-05,2023-01-01", {"8 4"}),
        ("from,failed on,repair_hours / 2023-01-01,2023-01-09,3", {"8", "3"}),
        ("in,out,dead / 2023-01-01,2023-01-09,1 / 2023-01-01,2023-01-05,0", {"8 4+"}),
    ],
)
def test_a_question_leads_to_the_lifetimes(table, results):
    assert answers(table) == results


def test_dates_alone_suggest_the_options_and_todays_date_is_never_used():
    suggested = "--start 'installed' --end 'failed on' --as-of 'YYYY-MM-DD'"
    for options in {}, {"start": 2, "end": 3}:
        with pytest.raises(ValueError, match="--as-of 'YYYY-MM-DD'") as asked:
            read_lifetimes(FILES / "dates-only.csv", **options)
        assert options or suggested in str(asked.value)


def test_a_reason_for_removal_is_not_passed_over_in_silence():
    table = "id,a,b,reason / x,2023-12-01,, / y,2023-12-01,2023-12-05,scheduled"
    with pytest.warns(ReadingWarning, match="'reason'.*--event"):
        read(table, NAMED)


@pytest.mark.parametrize(
    ("rows", "flags", "message"),
    [
        ("x,2023-05-01,2023-04-01", NAMED, "Line 2: the end '2023-04-01' is before its start"),
        ("x,2023-05-01,2024-04-01", NAMED, "Line 2: the end '2024-04-01' is after --as-of"),
        ("x,2024-05-01,", NAMED, "Line 2: the start '2024-05-01' is after --as-of"),
        ("x,2023-05-01,2023-06-01 / y,,2023-06-01", NAMED, "Line 3: '' is not a date"),
        ("x,13/01/2023,14/01/2023 / y,01/02/2023,01/15/2023", NAMED, "Line 3: '01/15/2023'"),
        *((f"x,2023-01-01,{end}", NAMED, "Line 2.*not a date") for end in ["?", "today", "12:30"]),
        *(
            (f"x,2023-01-01,{end}", NAMED, "not a date")
            for end in ["2023-02-30", "May 2023", "450"]
        ),
        ("x,2023-05-01,", "--start a --end b --as-of now", "--as-of 'now' is not a date"),
        ("x,2023-05-01,", "--start a --as-of 2024-01-01", "both --start and --end"),
        ("x,2023-05-01,", f"{NAMED} --time id", "no --time"),
        ("x,2023-05-01,", f"{NAMED} --date-order day", "--date-order must be"),
    ],
)
def test_refusals(rows, flags, message):
    with pytest.raises(ValueError, match=message):
        read(f"id,a,b / {rows}", flags)
