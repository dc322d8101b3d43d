"""Properties of the reader over generated files."""

import io
import re
import warnings

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from lfrps.reading import ReadingWarning, names, read_lifetimes
from lfrps.sources import ROOT

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)
times = st.floats(0, 1e300) | st.integers(0, 10**6)
tables = st.lists(st.tuples(times, st.booleans()), min_size=1, max_size=20)
separators = st.sampled_from([",", ", ", ";", "\t", "|", " "])


@seeded
@given(
    tables,
    separators,
    st.sampled_from(".,"),
    st.sampled_from([("0", "1"), ("No", "YES"), ("alive", "Dead")]),
    st.sampled_from(["", "Durée de vie\n\n", "# bench 2\n"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_a_table_reads_back_exactly(rows, separator, decimal, codes, title, newline, encoding):
    decimal = "." if "," in separator else decimal
    lines = [f"{str(time).replace('.', decimal)}{separator}{codes[event]}" for time, event in rows]
    text = "\n".join([f"{title}time{separator}status", *lines]).replace("\n", newline)
    frame = read_lifetimes(io.BytesIO(text.encode(encoding)), decimal=decimal)
    assert list(frame.itertuples(index=False, name=None)) == rows


@seeded
@given(
    st.lists(st.integers(3, 999), min_size=3, max_size=40, unique=True),
    st.integers(3, 12),
    st.sampled_from([", ", " "]),
)
def test_a_pasted_block_is_one_sample(values, width, separator):
    values = [3 * value for value in values]  # No column counts up like a row number.
    lines = [separator.join(map(str, values[i : i + width])) for i in range(0, len(values), width)]
    assert read_lifetimes(io.StringIO("\n".join(lines)))["time"].tolist() == values


@seeded
@given(tables, separators, st.sampled_from(["NA", "-1", "inf", "12x", "abc"]), st.data())
def test_a_bad_time_is_refused_with_its_line(rows, separator, bad, data):
    lines = [f"{time}{separator}{event:d}" for time, event in rows]
    position = data.draw(st.integers(0, len(lines)))
    lines.insert(position, f"{bad}{separator}1")
    with pytest.raises(ValueError, match=f"Line {position + 2}: the time '{bad}'"):
        read_lifetimes(io.StringIO("\n".join([f"time{separator}event", *lines])), decimal=".")


pieces = st.sampled_from([*'012,,;.+-#" \t\n\n\n', "time", "event", "NA", "345", "e", "sep="])


@settings(seeded, max_examples=500)
@given(st.binary(max_size=40) | st.lists(pieces, max_size=30).map(lambda p: "".join(p).encode()))
def test_any_content_gives_lifetimes_or_advice(content):
    try:
        frame = read_lifetimes(io.BytesIO(content))
    except ValueError as error:
        assert str(error).endswith(".")
    else:
        assert len(frame) and np.isfinite(frame["time"]).all() and (frame["time"] >= 0).all()


# Every word that the reader knows, so that chance names often look like those of a role.
known = sorted(set().union(*(v for v in vars(names).values() if isinstance(v, frozenset))))
telling = st.sampled_from(["n", "number", "weight", "count", "entry", "start", "upper", "left"])
phrases = st.lists(st.sampled_from(known) | telling, min_size=1, max_size=3).map("_".join)
any_name = phrases | st.text(st.characters(categories=["L", "N"]), min_size=1, max_size=8)
HOURS, FAILED = [34, 12, 51, 7, 22, 40, 63], [1, 1, 0, 1, 1, 0, 0]
cells = [st.integers(0, 1), st.integers(0, 6), st.integers(1, 200), st.floats(-5, 90)]
cells.append(st.sampled_from(["", "NA", "left", "ok", "3", "days", "weeks", "2021-03-04", "inf"]))
columns = st.one_of(st.lists(cell, min_size=7, max_size=7) for cell in cells)


@settings(seeded, max_examples=1500)
@given(any_name, columns, st.integers(0, 2))
def test_an_extra_column_never_silently_changes_a_named_reading(name, extra, position):
    rows = [["hours", "status"], *map(list, zip(HOURS, FAILED, strict=True))]
    assume(name.casefold() not in rows[0] and names.UNIT.isdisjoint(name.split("_")))
    for row, cell in zip(rows, [name, *extra], strict=True):
        row.insert(position, cell)
    text = "\n".join(",".join(map(str, row)) for row in rows)
    with warnings.catch_warnings(record=True, action="always") as caught:
        frame = read_lifetimes(io.StringIO(text), time="hours", event="status")
    same = frame.to_dict("list") == {"time": HOURS, "event": FAILED}
    warned = [str(w.message) for w in caught if w.category is ReadingWarning]
    assert same or name.casefold() in names.DOCUMENTED or any("was used" in w for w in warned)


def test_the_names_that_take_a_role_unannounced_are_the_documented_ones():
    page = (ROOT / "book" / "files.md").read_text("utf-8")
    listed = page.split("| Role | Names |")[1].split("\n\n")[0]
    assert set(re.findall(r"`(\w+)`", listed)) == names.DOCUMENTED
