"""Text files as people save them: each is read in full, or refused with the line and the cause."""

import doctest
import io
import re
import subprocess
import sys
import tracemalloc

import pytest

from lfrps.reading import read_lifetimes, reader, source


def read(content, **options):
    data = content.encode() if isinstance(content, str) else content
    return read_lifetimes(io.BytesIO(data), **options)


def spelt(frame):
    """The sample as a paper prints it, with a plus after each censored time."""
    return " ".join(f"{t:g}{'' if e else '+'}" for t, e in frame.itertuples(index=False))


@pytest.mark.parametrize(
    "content",
    [
        "12\n30\n41\n57",
        "time\r12\r30\r41\r57\r",
        "x\n12\n\n30\n41\n57\n\n",
        "Survival time (days)\n12\n30\n41\n57",
        "Survival times, ward 3\ntime\n12\n30\n41\n57",
        'Bench 3\n""\ntime\n12\n30\n41\n57',
        "12, 30, 41, 57",
        "12,30,41,57",
        "12 30  41\u00a057",
        "12, 30,\n41, 57.",
        "12, 30\n41, 57",
        "12, 30, 41\n57",
        "12 30 41\n57",
        "12; 30; 41; 57",
        "12\t\n30\t\n41\t\n57\t\n",
        "Lifetimes of ball bearings\n12 30 41 57",
        "Table 2 Failure times\n12 30 41 57",
        "Failure times, in hours\n12, 30, 41, 57",
        "time\n12, 30, 41, 57",
        "id,age,days\n1,60,12\n2,61,30\n3,50,41\n4,70,57",
        "time,sex\n12,1\n30,2\n41,1\n57,2",
        '"","x"\n"1",12\n"2",30\n"3",41\n"4",57',
        '"x"\n"1" 12\n"2" 30\n"3" 41\n"4" 57',
        ",0\n0,12\n1,30\n2,41\n3,57",
        "#,Hours\n1,12\n2,30\n3,41\n4,57",
        "#;Hours\n1;12\n2;30\n3;41\n4;57",
        "=1+1\n12\n30\n41\n57",
        "{{x}}\n1.2e1\n+30\n41.0\n5.7E+01",
    ],
)
def test_complete_samples(content):
    assert spelt(read(content)) == "12 30 41 57"


GERMAN = "Prüfstand 3\r\nZeit;Status\r\n12,5;1\r\n;\r\n30;0\r\n41;1\r\n"


@pytest.mark.parametrize(
    "content",
    [
        *(GERMAN.encode(e) for e in ["cp1252", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"]),
        "12.5 30+ 41",
        "12,5 30+ 41",
        "Zeit\n12,5\n30+\n41",
        "12.5,1\n30,0\n41,1",
        "12.5 dead\n30 alive\n41 dead",
        "time\tstatus\n12.5\tYES\n30\tno\n41\tYes",
        "time|event\n12.5|TRUE\n30|false\n41|True",
        "hours,outcome\n12.5,Failed\n30,SUSPENDED\n41,failed",
        "time,status\n12.5,F\n30,S\n41,F",
        "time,status\n12.5,T\n30,F\n41,T",
        "time,censored\n12.5,0\n30,1\n41,0",
        "time,alive\n12.5,no\n30,yes\n41,no",
        'time,event\n"12,5",1.0\n30,0.0\n41,1.0',
        "sep=;\ntime;event\n12.5;1\n30;0\n41;1",
        "# bench 2\ntime,event\n12.5,1\n# paused\n30,0\n41,1",
        "# time censored\n12.5 0\n30 1\n41 0",
        "#,time,event\n#1,12.5,1\n#2,30,0\n#3,41,1",
        ",time,event\n0,12.5,1\n1,30,0\n2,41,1",
        '"time" "event"\n"1" 12.5 1\n"2" 30 0\n"3" 41 1',
        "time (days)  censored\n12.5  0\n30  1\n41  0",
        "Survival times\nUnits tested,3\nunit,time,event\nA,12.5,1\nB,30,0\nC,41,1",
        "time,event,remark\n12.5,1\n30,0,moved; no address\n41,1",
        'time,event,remark\n12.5,1,"a\nb"\n30,0,\n41,1,',
        "time,event,\n12.5,1,\n30,0,\n41,1,",
        "time,event,remark\n12.5,1,a;b\n30,0,c;d\n41,1,e;f",
        "time,event,grade\n12.5,1,average\n30,0,good\n41,1,poor",
        "Cycles Event\n12.5\tFailure\n30\tCensored\n41\tFailure",
        "time (h)  censored\n12.5\t0\n30\t1\n41\t0",
        "cycles,status\n-,-\n12.5,1\n30,0\n41,1",
        "cycles,stress,status\n[-],MPa,[-]\n12.5,300,1\n30,250,0\n41,250,1",
        "x,status\n12.5,1\n30,0\n41,1",
        "time,marital_status,event\n12.5,0,1\n30,1,0\n41,0,1",
    ],
)
def test_censored_samples(content):
    assert spelt(read(content)) == "12.5 30+ 41"


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("0.1, 0.2, 1, 1, 1\n1, 1, 2, 3, 6", {}, "0.1 0.2 1 1 1 1 1 2 3 6"),
        ("0\n0.4", {}, "0 0.4"),
        ("1.234\n2.345", {}, "1.234 2.345"),
        ("time;event\n1.234,5;1\n2.000;1", {}, "1234.5 2000"),
        ('time\n"1,234.5"\n1\u202f000', {}, "1234.5 1000"),
        ("1,234\n987", {"decimal": "."}, "1234 987"),
        ("1,234\n987", {"decimal": ","}, "1.234 987"),
        ("1,234, 2,345", {"decimal": "."}, "1234 2345"),
        ("12,1\n30,0", {"decimal": ","}, "12.1 30"),
        ("12,1\n30,0", {"time": 1, "event": "2"}, "12 30+"),
        ("12,1\n30,0", {"time": "all"}, "12 1 30 0"),
        ("12,1\n30,0", {"time": 1, "event": "none"}, "12 30"),
        ("time,status\n12,2\n30,1", {"event_value": "2"}, "12 30+"),
        ("time,censored\n12,1\n30,0", {"event_value": 1.0}, "12 30+"),
        ("time,flag\n12,1\n30,0", {"event": "none"}, "12 30"),
        ("a,<script>,c\n1,12,1\n2,30,0", {"time": "<script>", "event": "C"}, "12 30+"),
        ("B10\n12\n30", {"time": "B10"}, "12 30"),
        ("цех,время\n5,12".encode("cp1251"), {"time": "время", "encoding": "cp1251"}, "12"),
    ],
)
def test_options_and_number_formats(content, options, expected):
    assert spelt(read(content, **options)) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no values"),
        ("time,event\n", "no values"),
        ("time\n12\n-3", "Line 3.*'-3' is negative"),
        ("time\nNA\n12", "Line 2.*'NA' is missing"),
        ("time\nabc\n12", "Line 2.*'abc' is not a number"),
        ('time\n12\n""\n30', "Line 3.*empty"),
        ("time,event\n12,1\n,0", "Line 3.*empty"),
        ("time,status\n-,F\n12,F", "Line 2.*'-' is missing"),
        ("12,,30,41", "Line 1.*empty"),
        ("12\ninf", "Line 2.*not finite"),
        ("12\n1e999", "Line 2.*not finite"),
        ("12\n#N/A\n30", "Line 2.*missing"),
        ("12\n#DIV/0!\n30", "Line 2.*not a number"),
        ("time\n2024-01-05", "Line 2.*date"),
        *((f"{v}\n30\n41", "Line 1") for v in ["12x", "l2", "O.5", "1..2", "<5", "NaN", "12 days"]),
        ("time\n1,234\n987", "Line 2.*'1,234' is ambiguous.*--decimal"),
        ("time;event\n1.234;1\n987;0", "Line 2.*ambiguous"),
        ("time;event\n1.5;1\n2,5;0", "Line 3.*decimal mark"),
        ("1,234, 2,345, 987", "Line 1.*--decimal"),
        ("12,1\n30,0", "(?s)Line 1.*--decimal.*--time 1 --event 2.*--time all"),
        ("time\n12,1\n30,0", "Line 2.*ambiguous"),
        ("12,5\n30\n41,7\n8\n9", "Line 1.*ambiguous"),
        ("12 60\n30 71\n41 55", "Line 1.*no header"),
        ("12, 1, 60\n30, 0, 71", "Line 1.*no header"),
        ("1 12 60\n2 30 71\n3 41 55", "Line 1.*no header"),
        ("7,12,60\n4,30,71\n9,41,55\n5,57,48", "Line 1.*no header"),
        ("12 1\n30\n41 0", "Line 2.*missing"),
        ("time,12,30\nstatus,1,0", "Line 1"),
        ("time,status\n12,1\n30,2", "Line 3.*'2'.*--event-value"),
        ("time,cens\n12,1\n30,0", "could mean.*--event-value"),
        ("time,status (returned)\n12,1\n30,0", "could mean"),
        ("time,status\n12,dead\n30,daed", "Line 3.*'daed'"),
        ("time,status\n12,1\n30,", "Line 3.*missing"),
        ("time,status\n12+,1", "Line 2.*plus"),
        ("time,relapse\n12,1\n30,0", "(?s)'relapse'.*--event none"),
        ("time,status,censored\n12,1,0", "'status' or 'censored'.*--event"),
        ("Leukemia survival times\n12 30 41\n50 61 77", "Line 1.*header or a title"),
        ("days,id\n12,A\n30,B\n42,Sum", "Line 4.*'Sum'"),
        ("id,age,weight\n1,60,70", "(?s)--time.*'id'.*'age'.*'weight'"),
        ("time,time\n12,30", "(?s)'time' or 'time'.*--time 1.*--time 2"),
        ("id,days\nA,12\nB,30\nTotal,42", "Line 4.*'Total'"),
        ("time\n12\n30\n41\nSource: ward 3", "Line 5.*remark"),
        ("time,event\n12,1\n30,5,0", "Line 3.*3 cell"),
        ("id,days,age\n1,12,60\n2,61\n3,41,50", "Line 3.*2 cell"),
        ("id,days\nA,12\nid,days\nB,30", "Line 3"),
        ('time,remark\n12,"a\n30,b', "Line 2.*quotation"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", r"\.xls"),
        (bytes(range(256)), "binary"),
    ],
)
def test_refusals(content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"time": "days"}, "--time 'days' matches no column.*'time', 'é'"),
        ({"time": 0}, "matches no column"),
        ({"time": 1, "event": 1}, "both"),
        ({"event": 2, "event_value": "2"}, "No row"),
        ({"event": "none", "event_value": "1"}, "No status column"),
        ({"decimal": ";"}, "--decimal"),
        ({"encoding": "utf-9"}, "unknown"),
        ({"encoding": "ascii"}, "Line 1.*--encoding"),
        ({"sheet": "1"}, "not a workbook"),
    ],
)
def test_wrong_options(options, message):
    with pytest.raises(ValueError, match=message):
        read("time,é\n12,1\n30,0", **options)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (GERMAN.encode("cp1252"), "cp1252.*empty.*Line 1.*title.*'Zeit'.*2 event.*1 censored"),
        ("time,censored,age\n12,1,60\n30,0,50", "Ignored.*'age'.*1 means censored"),
        ("3\n5\n9\n11\n28", "Line 5 equals the sum"),
        ("0\n12", "not as a column name"),
    ],
)
def test_notes_say_what_was_assumed(content, note):
    assert re.search(note, " ".join(read(content).attrs["notes"]))


def test_rows_beyond_those_that_decide_the_layout_are_checked():
    content = "time,event\n" + "12,1\n" * 3000
    assert len(read(content)) == 3000
    with pytest.raises(ValueError, match="Line 3002"):
        read(content + "12,5,1\n")


def test_paths_standard_input_and_open_files(tmp_path, monkeypatch):
    path = tmp_path / "my data.csv"
    path.write_text("6 6+ 7")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"6 6+ 7")))
    for given in path, str(path), "-", io.StringIO("\ufeff6 6+ 7"):
        frame = read_lifetimes(given)
        assert spelt(frame) == "6 6+ 7"
        assert frame.dtypes.to_dict() == {"time": "float64", "event": "bool"}
    for unreadable in tmp_path, tmp_path / "absent.csv":
        with pytest.raises(ValueError, match="Cannot read"):
            read_lifetimes(unreadable)


@pytest.mark.parametrize("content", ["7\n" * 11, "7 " * 11, "7" * 101])
def test_limits(content, monkeypatch):
    monkeypatch.setattr(source, "MAX_ROWS", 10)
    monkeypatch.setattr(source, "MAX_BYTES", 100)
    with pytest.raises(ValueError, match="over the limit"):
        read(content)


def test_docstring_example():
    result = doctest.testmod(reader)
    assert result.attempted and not result.failed


def test_import_leaves_heavy_libraries_alone():
    code = "import sys, lfrps.reading; print({'openpyxl', 'matplotlib'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_a_bracket_is_not_followed_past_the_next_one():
    # Following each one to the end of the line would take quadratic time.
    with pytest.raises(ValueError, match=r"the time '\(2' is not a number"):
        read("1 (2 " * 20_000 + ")", time="all")


@pytest.mark.parametrize("header", ["", "time" + ",x" * 19_999 + "\n"], ids=["bare", "named"])
def test_very_wide_rows_are_refused_before_they_are_all_split(header, monkeypatch):
    monkeypatch.setattr(source, "MAX_ROWS", 50_000)
    content = (header + ("12," * 19_999 + "12\n") * 100).encode()
    tracemalloc.start()
    with pytest.raises(ValueError, match="over the limit"):
        read(content)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 5 * len(content)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (" [1]  41   62+  85\n [4] 131  140+\n", "41 62+ 85 131 140+"),
        ("> x\n[1] 1.234 987\n[3] 2 1", "1.234 987 2 1"),
        ("c(41, 62, 85)", "41 62 85"),
        ("hours <- c(41L,62L,\n  85L)\n", "41 62 85"),
        ("[41,1]", "41 1"),
        ("x = [\n  41,\n  62.5,\n]", "41 62.5"),
        ("array([41., 62.], dtype=float32)", "41 62"),
        ("[41. 62.\n 85.]", "41 62 85"),
        ("(2019) Bearing lifetimes\ntime\n41\n62", "41 62"),
    ],
)
def test_vectors_from_r_and_python(content, expected):
    assert spelt(read(content)) == expected


@pytest.mark.parametrize(
    "content", ["t <- c(41, 62)\nd <- c(1, 0)", "[1] 41 62\n[1] 1 0", "[41, 1]\n[62, 0]"]
)
def test_a_second_vector_is_not_pooled_with_the_first(content):
    with pytest.raises(ValueError, match=r"Line 2.*Keep one list"):
        read(content)


def full_width(text, but=""):
    return "".join(c if c in but + "\n" else chr(ord(c) + 0xFEE0) for c in text)


@pytest.mark.parametrize("but", ["", ","])
def test_full_width_characters(but):
    content = full_width("Time,Status\n12.5,F\n30,S", but)
    assert spelt(read(content)) == spelt(read(content, time=full_width("Time"))) == "12.5 30+"


def test_a_full_width_comma_in_a_remark_and_a_superscript_stay_as_they_are():
    assert spelt(read(f"time,remark\n12,a{full_width(',')}b\n30,")) == "12 30"
    with pytest.raises(ValueError, match="'10²' is not a number"):
        read("time\n12\n10²")
