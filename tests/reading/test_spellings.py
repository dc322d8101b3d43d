"""Tables as other programs and languages spell them, one to a line as `table = result`."""

from pathlib import Path

import pytest

from tests.reading.tables import answers, read, spelt


def cases(name):
    lines = (Path(__file__).parent / "spellings" / name).read_text("utf-8").splitlines()
    return [line.rsplit(" = ", 1) for line in lines]


@pytest.mark.parametrize(("table", "expected"), cases("read.txt"))
def test_a_clear_table_is_read_with_no_option(table, expected):
    assert spelt(read(table)) == expected


@pytest.mark.parametrize(("table", "expected"), cases("asked.txt"))
def test_an_unclear_table_asks_and_the_advice_leads_to_the_result(table, expected):
    with pytest.raises(ValueError, match="--"):
        read(table)
    assert expected in answers(table)


@pytest.mark.parametrize("table", [table for (table,) in cases("refused.txt")])
def test_a_table_that_needs_correcting_is_refused(table):
    with pytest.raises(ValueError, match=r"\.$"):
        read(table)
