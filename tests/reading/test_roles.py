"""The role of each column: every table is read rightly, or asks and is right when answered."""

import io
import json
import re
import shlex
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest

import lfrps
from lfrps.cli import main
from lfrps.reading import ReadingWarning
from tests.reading.tables import ADVICE, FILES, answers, content, read, spelt


def under(headers, rows, expected):
    return [(f"{header} / {rows}", expected) for header in headers.split(" | ")]


COUNTED = "120 340*2 510 730*3 900 1000+*192"
INSPECTED = "0..500 500..1000 500..1000 1000..1500 1500..2000 2000+"
EXAMPLES = {
    "counts-n.csv": COUNTED,
    "counts-in-state.csv": COUNTED,
    "counts-kilocycles.csv": COUNTED,
    "life-table.csv": "1*3 1+*40 2*7 2+*35 3*12 3+*50 4*18 4+*41 5*11 5+*38 6*5 6+*60",
    "delayed-entry.csv": "14 40>52 55>61+ 30>47 62>80 70>75 48>90+ 66>71",
    "inspections.csv": INSPECTED,
    "left-censored.csv": "0..50 0..50 130 210 340 480 600+",
    "suspensions-flag.csv": "410 620 850 930 980 1000+ 1000+",
    "status-reversed.csv": "41 62 85+ 99",
    "failure-modes.csv": "410 620 850 930 1000+ 1000+ 1000+ 1000+",
    "side-by-side.csv": "410 1000+ 620 1000+ 850 1200+ 930 1100",
    "age-and-warranty.csv": "7 15 22+ 31 40 44+",
    "unit-column.csv": "410 620 850",
    "t-and-e.csv": "6 13 19+ 22",
    "week.csv": "6 13 19+ 22",
    "failure-number.csv": "120 260 340 455 610 720 905 1130 1480 2050",
    "tumour-stage.csv": "34 12 51+ 7 22 40+ 9 25",
    "spaces-then-tabs.txt": "180 320 390 500+",
    "unit-in-cell.csv": "410 620 850 930",
    "r-printed.txt": "41 62+ 85 93 110+ 120 131 140+",
    "r-vector.txt": "41 62 85 93 110",
    "python-list.txt": "41 62 85 93 110",
}
TABLES = [
    *under(
        "time,status,n | T,E,freq | hours,failed,Qty | t,delta,weight | life,event,No. of units | "
        "Zeit,Status,Häufigkeit | durée,statut,effectif | tiempo,estado,cantidad | "
        "x,status,count | time,status,number | time,status,n_units | time,status,units | "
        "time,status,w",
        "12,1,1 / 30,1,3 / 35,1,2 / 41,0,90",
        "12 30*3 35*2 41+*90",
    ),
    ("time,count / 12,5 / 30,7", "12*5 30*7"),
    ("time,count / 12,5 / 30+,7", "12*5 30+*7"),
    ("time,status,n / 12,1,2 / 20,1,0 / 30,0,1000000000", "12*2 30+*1000000000"),
    ("time,status,n / 12,1,1 / 30,0,1", "12 30+"),
    ("hours,failures / 12,5 / 30,0 / 41,7", "12*5 41*7"),
    *under(
        "months,failures,suspensions | year,deaths,withdrawn | time,n.event,n.censor | t,d,c | "
        "week,failed,censored | Monat,Ausfälle,Zensiert | mois,décès,censurés | "
        "age,Number failed,Number removed | period,deaths,lost to follow-up | "
        "t,No. failed,No. susp",
        "1,3,40 / 2,0,35 / 3,12,0 / 4,1,1",
        "1*3 1+*40 2+*35 3*12 4 4+",
    ),
    *under(
        "time,at risk,deaths,censored | time,n.risk,n.event,n.censor | time,n,d,w",
        "1,20,3,4 / 2,13,5,0 / 3,8,2,6",
        "1*3 1+*4 2*5 3*2 3+*6",
    ),
    ("time,at_risk,deaths,lost / 1,20,3,4 / 2,13,5,1", "1*3 1+*4 2*5 2+*8"),
    ("time,at_risk,deaths,lost / 1,18,3,4 / 2,12.5,5,1", "1*3 1+*4 2*5 2+"),
    ("time,n.risk,n.event / 1,9,1 / 2,8,1 / 5,4,1", "1 2 2+*3 5 5+*3"),
    ("day,dead,alive / 1,3,17 / 2,5,12 / 3,4,8 / 4,0,8 / 5,1,7", "1*3 2*5 3*4 5 5+*7"),
    ("time,removed,deaths,censored / 6,5,3,2 / 9,15,4,11", "6*3 6+*2 9*4 9+*11"),
    ("time,failures,suspensions / 1,3, / 2,,4", "1*3 2+*4"),
    ("time,deaths,lost,withdrawn / 1,3,1,2 / 2,4,0,5", "1*3 1+*3 2*4 2+*5"),
    ("from,to,failures,suspensions / 0,5,3,0 / 5,9,4,8", "0..5*3 5..9*4 9+*8"),
    *under(
        "left,right | lower,upper | L,R | Last inspected,Found failed | lower_days,upper_days | "
        "t_min,t_max | time,upper | last_ok,first_failed | untere Grenze,obere Grenze | "
        "borne inférieure,borne supérieure | onset_left,onset_right | xl,xr | start,end",
        "NA,5 / 0,6 / 4,9 / 7,7 / 8,inf / 9,NA / 3,",
        "0..5 0..6 4..9 7 8+ 9+ 3+",
    ),
    ("lower,upper / -Inf,5 / ,6 / 4,*", "0..5 0..6 4+"),
    ("left,right,sex,treated / 1,5,1,0 / 4,,2,1", "1..5 4+"),
    ("time,upper,entry,count / 0,5,0,2 / 4,inf,1,1 / 6,6,6,3", "0..5*2 1>4+ 6>6*3"),
    ("time,upper,entry,count / 4,4,0,1 / 6,inf,0,1", "4 6+"),
    ("entry,lower,upper / 2,0,5 / 1,4,9", "2>2..5 1>4..9"),
    ("time,time2,status / 4,NA,0 / 5,NA,1 / 6,NA,2 / 7,9,3", "4+ 5 0..6 7..9"),
    ("time1,time2,event / 4,4,0 / 5,5,1 / 6,6,2 / 7,9,3", "4+ 5 0..6 7..9"),
    ("start,end,type / 4,4,S / 5,5,F / 0,6,L / 7,9,I / 8,,R", "4+ 5 0..6 7..9 8+"),
    ("Last inspected,State,End time / 0,F,5 / 5,S,9", "0..5 9+"),
    ("Qty,Last inspected,State,Time to F or S / 2,0,F,5 / 7,9,S,9", "0..5*2 9+*7"),
    *under(
        "entry,exit,status | start,stop,event | tstart,tstop,death | entry_age,exit_age,died | "
        "ageentry,age,death | truncation,time,status | left_truncation,time,event | "
        "Eintritt,Austritt,Status | entrada,salida,evento | age at entry,age at death,status",
        "0,14,1 / 40,52,1 / 61,61,0",
        "14 40>52 61>61+",
    ),
    *under("hours,status | hours,type | hours,State", "5,L / 9,F / 12,S", "0..5 9 12+"),
    *under(
        "hours,censoring | hours,x",
        "5,left-censored / 9,exact / 12,Right censored",
        "0..5 9 12+",
    ),
    ("hours,censoring / 5,left / 9,none / 12,right", "0..5 9 12+"),
    ("hours,failed,left_censored / 5,1,1 / 9,1,0 / 12,0,0", "0..5 9 12+"),
    ("hours,left_censored / 5,1 / 9,0", "0..5 9"),
    *under(
        "time,suspended | time,survived | time,still_running | time,withdrawn | time,is_alive | "
        "time,status (1 = alive) | time,status (0=dead) | Zeit,lebend | time,runout",
        "12,0 / 30,1 / 41,0",
        "12 30+ 41",
    ),
    *under("hours,result | hours,x", "12,Broken / 30,not failed / 41,broken", "12 30+ 41"),
    *under("hours,cause | hours,Failure mode", "12,Wear / 30,No failure / 41,Seal", "12 30+ 41"),
    *under(
        "Failures,Suspensions | failure_time,censored_time | Ausfälle,Zensiert",
        "410,1000 / 620, / 850,",
        "410 1000+ 620 850",
    ),
    ("Failure times,Suspension times / 410,300 / ,900", "410 300+ 900+"),
    ("id,failed at,suspended at / A,410, / B,,900", "410 900+"),
    ("time,warranty_months,status / 7,24,1 / 22,36,0", "7 22+"),
    # Covariates that bear the names of other roles.
    *under(
        "time,status,weight | time,status,age at entry | time,status,wt.loss | "
        "time,status,entry_year | time,status,start | time,status,number",
        "12,1,71 / 30,0,64 / 41,1,90",
        "12 30+ 41",
    ),
    *under(
        "time,status,number,size | time,status,weight,id | time,status,nodes,grade | "
        "time,status,n_nodes,grade | time,status,failures,age",
        "12,1,1,3 / 30,0,4,1 / 41,1,2,7",
        "12 30+ 41",
    ),
    ("time,status,eye / 12,1,left / 30,0,right", "12 30+"),
    ("time,side / 12,L / 30,R", "12 30"),
    ("time,status,left,right / 12,1,0,1 / 30,0,1,0 / 9,1,1,1 / 8,1,0,1", "12 30+ 9 8"),
    ("start,end,duration,status / 1990,2002,12,1 / 1971,2001,30,0", "12 30+"),
    ("entry_date,days,status / 2020-01-05,12,1 / 2020-02-01,30,0", "12 30+"),
    ("age_years,survival_days,status / 60,12,1 / 71,30,0", "12 30+"),
    ("days,status,age_at_entry / 120,1,60 / 300,0,71", "120 300+"),
    ("time,status,age_at_entry / 120,1,60 / 300,0,71", "120 300+"),
    ("n,time / 1,12 / 2,30 / 3,41 / 4,9 / 5,8", "12 30 41 9 8"),
    ("time,death,time2,death2 / 12,1,12,1 / 30,0,44,1", "12 30+"),
    *under(
        "Failure #,time | failure,time | event_no,time | count,time | N,time | No. failed,time",
        "1,12 / 2,30 / 3,41 / 5,9 / 6,8 / 7,5",
        "12 30 41 9 8 5",
    ),
    ("failure number,time / 3,12 / 1,30 / 2,41 / 6,9 / 4,8 / 5,5", "12 30 41 9 8 5"),
    ("Failure time,censored,x / 12,0,4 / 30,1,7", "12 30+"),
    ("kilocycles,status,x / 12,1,4.5 / 30,0,70", "12 30+"),
    ("run_hours,status,coated / 12,1,0 / 30,0,1", "12 30+"),
    ("hours,rank / 12,0.25 / 30,0.5 / 41,0.75", "12 30 41"),
    ("survival_days,relapse,died / 70,0,1 / 81,1,0 / 66,1,1", "70 81+ 66"),
    ("time,died,lost / 12,1,0 / 30,0,1 / 41,0,0", "12 30+ 41+"),
]
# Each table asks; the answers lead to exactly these results.
QUESTIONS = [
    (
        "start-and-end.csv",
        {INSPECTED.removesuffix(" 2000+"), "500 500>1000 500>1000 1000>1500 1500>2000"}
        | {"500 1000 1000 1500 2000"},
    ),
    ("from,to,status / 0,5,1 / 3,9,0", {"0..5 9+", "5 3>9+", "5 9+"}),
    ("t0,t1,event / 0,5,1 / 3,9,0", {"0..5 9+", "5 3>9+", "5 9+"}),
    ("start,time,status / 0,5,1 / 3,9,0", {"0..5 9+", "5 3>9+", "5 9+"}),
    ("time,time2,status / 1,5,1 / 3,9,0", {"1..5 9+", "1>5 3>9+", "1 3+"}),
    ("entry,exit,time,status / 60,65,5,1 / 70,79,9,0", {"60>65 70>79+", "5 9+"}),
    ("time,status,age_at_entry / 70,1,60 / 80,0,71", {"60>70 71>80+", "70 80+"}),
    ("time,status,entry / 7,1,60 / 8,0,71", {"7 8+"}),
    ("time,status,weight / 12,1,2 / 30,0,5", {"12*2 30+*5", "12 30+"}),
    ("time,status,n_pumps / 12,1,2 / 30,0,5", {"12*2 30+*5", "12 30+"}),
    ("time,status,k / 5,1,1 / 12,1,2 / 30,0,95", {"5 12*2 30+*95", "5 12 30+"}),
    ("time,status,n / 5,1,1 / 12,1,2 / 30,0,3", {"5 12*2 30+*3", "5 12 30+"}),
    ("time,status,frequency / 12,1,0.5 / 30,0,5", {"12 30+"}),
    ("time,n,qty / 12,2,3 / 30,5,4", {"12*2 30*5", "12*3 30*4"}),
    ("time,at risk,deaths,lost / 1,9,3,1 / 2,12,5,7", {"1*3 1+ 2*5 2+*7"}),
    ("time,flag / 12,1 / 30,0", {"12 30+", "12+ 30", "12 30"}),
    ("time,it's -odd / 12,y / 30,n", {"12 30+", "12+ 30", "12 30"}),
    ("time,status (yes = returned) / 12,yes / 30,no", {"12 30+", "12+ 30"}),
    ("time,status / 12,2 / 30,1", {"12 30+", "12+ 30"}),
    ("time,status / 12,-1 / 30,1", {"12 30+", "12+ 30"}),
    ("time,status / 12,R / 30,C", {"12 30+", "12+ 30"}),
    ("time,status / 12,left / 30,active", {"12 30+", "12+ 30"}),
    ("time,status / 5,left / 12,dead / 30,alive", {"0..5 12 30+", "5+ 12 30+", "5 12+ 30+"}),
    ("time,status / 5,Wear / 12,Seal / 30,Censored", {"5 12 30+", "5 12+ 30+", "5+ 12 30+"}),
    ("time,mode / 5,Wear / 12,Seal / 30,", {"5 12 30+", "5 12+ 30+", "5+ 12 30+", "5 12 30"}),
    ("time,remark / 5,noisy / 30,still running", {"5 30+", "5+ 30"}),
    ("time,status,censored / 12,1,1 / 30,0,0", {"12 30+", "12+ 30"}),
    ("days,fail / 12,5 / 30,3", {"12*5 30*3", "12 30+", "12+ 30"}),
    ("hours,suspensions / 410,900 / 620,950", {"410 900+ 620 950+", "410 620"}),
    ("lower,upper,event / 4,4,1 / 5,9,0", {"4 5..9"}),
    ("age_months,lease_months,status / 7,24,1 / 22,36,0", {"7 22+", "24 36+"}),
    ("two-endpoints.csv", {"4 7 9 12 15+ 18 24 30+", "4 7+ 9+ 12 15+ 18+ 24+ 30+"}),
    ("fractional-weights.csv", {"100 300+ 600 900 1200+"}),
    *(
        (f"{header} / 70,30,1 / 81,12,0", {"70 81+", "30 12+"})
        for header in ["age,years_smoking,died", "survt,pack_years,status", "os,cycles,status"]
    ),
    *(
        (f"{header} / 70,0,1 / 81,1,0", {"70+ 81", "70 81+"})
        for header in ["time,relapse,died", "rfs,recurrence,death", "days_to_leak,leaked,status"]
    ),
    *(
        (f"{header} / 100,0 / 200,1 / 300,1", {"100+ 0..200 0..300", "100+ 200 300"})
        for header in ["inspection_time,failed", "age at exam,status", "hours,found_cracked"]
    ),
    ("hours,inspected,failed / 4,39,0 / 9,53,4", {"4+*39 0..9*4 9+*49", "9*4"}),
    ("time,time / 12,30", {"12", "30"}),
    ("id,a,b / 1,12,5 / 2,30,8", {"12 30", "5 8"}),
    ("time / 1,234 / 987", {"1.234 987", "1234 987"}),
    ('time,n / 12,"1,000" / 30,2', {"12*1000 30*2", "12 30*2"}),
]


@pytest.mark.parametrize(("table", "expected"), [*EXAMPLES.items(), *TABLES])
def test_a_table_is_read_with_no_option(table, expected):
    assert spelt(read(table)) == expected


def respelt(table):
    """The same table with other separators, cases and orders of columns, and as a workbook."""
    rows = [line.split(",") for line in content(table).decode().splitlines()]
    for separator in ";\t|":
        yield "\n".join(map(separator.join, rows)).encode()
    yield from (content(table).decode().upper().encode(), content(table).lower())
    yield ("Bench 3\n\n" + "\r\n".join(",".join(row[::-1]) for row in rows)).encode("utf-16")
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([int(cell) if cell.isdigit() else cell or None for cell in row])
    book.save(file := io.BytesIO())
    yield file.getvalue()


@pytest.mark.parametrize(
    ("table", "expected"), [case for case in [*EXAMPLES.items(), *TABLES] if ".txt" not in case[0]]
)
def test_the_result_does_not_depend_on_how_a_table_is_saved(table, expected):
    for data in respelt(table):
        assert spelt(read(data)) == expected, data


@pytest.mark.parametrize(("table", "results"), QUESTIONS)
def test_every_piece_of_advice_leads_to_a_result(table, results):
    with pytest.raises(ValueError, match="--"):
        read(table)
    assert answers(table) == results


@pytest.mark.parametrize(
    ("table", "flags"),
    [
        ("counts-kilocycles.csv", "--time Kilocycles"),
        ("counts-in-state.csv", "--event 2"),
        ("counts-n.csv", "--time 1 --event 2 --count 3 --entry none --upper none"),
        ("life-table.csv", "--time months"),
        ("life-table.csv", "--count failures"),
        ("life-table.csv", "--censored suspensions"),
        ("life-table.csv", "--event failures --count failures"),
        ("life-table.csv", "--event none"),
        ("delayed-entry.csv", "--time time --event status"),
        ("inspections.csv", "--event State --event-value F"),
        ("inspections.csv", "--time 'End Time'"),
        ("inspections.csv", "--time 'Last Inspected'"),
        ("inspections.csv", "--upper 3"),
        ("left-censored.csv", "--event-value Failed"),
        ("suspensions-flag.csv", "--event suspensions"),
        ("failure-modes.csv", "--event mode --event-value wear,crack"),
        ("side-by-side.csv", "--time 1"),
        ("side-by-side.csv", "--censored 2"),
        ("unit-column.csv", "--time 2"),
    ],
)
def test_an_option_settles_only_its_own_question(table, flags):
    assert spelt(read(table, flags)) == EXAMPLES[table]


@pytest.mark.parametrize(
    ("table", "flags", "expected"),
    [
        ("time,status,n / 12,1,4 / 30,0,9", "--count none", "12 30+"),
        ("entry,time / 4,12 / 9,30", "--entry none", "12 30"),
        ("lower,upper / 4,12 / 9,30", "--time upper --upper none", "12 30"),
        ("a,b,c,d / 4,12,1,7", "--time a --upper b --entry c --count d", "1>4..12*7"),
        ("4,12 / 9,30", "--time 1 --upper 2", "4..12 9..30"),
        ("4,12 / 9,30", "--time 1 --count 2", "4*12 9*30"),
        ("t,a,b / 4,3,9 / 9,5,0", "--count a --censored b", "4*3 4+*9 9*5"),
        ("t,status / 4,2 / 9,1 / 12,0", "--left-value 2", "0..4 9 12+"),
        ("t,status / 4,2 / 9,1 / 12,0", "--event-value 2", "4 9+ 12+"),
        ("t,c / 4,-1 / 9,0 / 12,1", "--event c --event-value 0 --left-value -1", "0..4 9 12+"),
        ("t1,d1,t2,d2 / 4,1,3,1 / 9,0,7,0", "--time t1 --event d1 --event-value 1", "4 9+"),
        ("pfs,os,status / 4,5,1 / 9,9,0 / 7,8,1", "--time os", "5 9+ 8"),
        ("t,status / 4,D / 9,L", "--event-value D", "4 9+"),
        ("time,time2,event / 4,,0 / 5,,1 / 6,,2 / 7,9,3", "--event-value 1", "4+ 5 0..6 7..9"),
    ],
)
def test_options(table, flags, expected):
    assert spelt(read(table, flags)) == expected


@pytest.mark.parametrize(
    ("table", "flags", "message"),
    [
        ("serials.csv", "", "no column of times"),
        ("Serial No.,status / 1001,F / 1007,S", "", "no column of times"),
        ("unit,status / 17,F / 4,S", "", "no column of times"),
        ("x,status / 11,F / 12,S / 13,F / 14,F", "", "no column of times"),
        ("mixed-units.csv", "", r"hours \(line 2\) and days \(line 3\)"),
        ("life / 410 h / 26 d", "", "hours.*days"),
        ("days / 410 h / 26 h", "", "days.*hours"),
        ("entry_years,exit_days / 1,400", "", "days.*years"),
        ("entry,time / 4,12 / 31,30", "", "Line 3: the entry 31 is after the exit 30"),
        ("start,stop,event / 4,12,1 / 31,30,0", "", "Line 3: the entry 31"),
        ("entry,time / 4,12 / ,30", "", "Line 3: the entry '' is missing"),
        ("lower,upper / 4,12 / 31,30", "", "Line 3: the interval is reversed"),
        ("time,upper / 4,12 / 31,30", "", "Line 3: the interval is reversed"),
        ("lower,upper,id / 4,12,A / NA,inf,B", "", "Line 3: both ends"),
        ("lower,upper / 4,12 / inf,inf", "", "Line 3.*not finite"),
        ("lower,upper,event / 4,12,1 / 5,inf,1", "", "Line 3.*says event"),
        ("lower upper / 4 12 / 30 / 5 9", "", "Line 3.*1 cell"),
        ("time,status / 4,F / 9,I", "", "Line 3.*no upper end"),
        ("time,n / 4,2 / 9,-1", "", "Line 3: the count '-1' is negative"),
        ("time,n / 4,2 / 9,1.5", "", "Line 3: the count '1.5' is not a whole number"),
        ("time,n / 4,2 / 9,", "", "Line 3: the count '' is empty"),
        ("time,n / 4,2 / 9,1e30", "", "Line 3.*over the limit"),
        ("time,n / 4,0 / 9,0", "", "no units"),
        ("t,failures,suspensions / 1,3,4 / 2,-1,5", "", "Line 3.*negative"),
        ("t,failures,suspensions / 1,3,4 / 2,1.5,5", "", "Line 3.*whole"),
        ("hours,inspected,failed / 4,39,0 / 10,53,4 / 14,33,2", "", "'inspected' does not run"),
        ("Failure times,Suspensions / 410,2 / 620,0 / 850,7", "", "counts the failures"),
        ("interval,deaths,lost / 0-1,3,4 / 1-2,5,8", "", "Line 2.*range.*lower and upper"),
        ("Failures,Suspensions / 410,900 / NA,900 / 850,", "", "Line 3.*within a list"),
        ("Failures,Suspensions / 410,900 / inf,900 / 850,", "", "Line 3.*not finite"),
        ("Last inspected,State,End time / 0,F,5 / 5,F,", "", "Line 3.*found is missing"),
        *(
            (
                f"part,value,unit / A,{bad},{unit} / B,620,{unit} / C,850,{unit}",
                flags,
                "Line 2: the time",
            )
            for bad in ["", "NaN", "inf", "about 410"]
            for unit, flags in [("hours", ""), ("h", "--time 2")]
        ),
        ("hours / <5 / 9 / >12", "", "Line 2.*bound.*lower and upper"),
        ("time,status / 12,1 / 30,0", "--count time --time 1", "both column"),
        ("time,status / 12,1 / 30,0", "--entry age", "matches no column"),
        ("c(12, 30)", "--count 2", "--count has no column"),
    ],
)
def test_refusals(table, flags, message):
    with pytest.raises(ValueError, match=message):
        read(table, flags)


@pytest.mark.parametrize(
    ("table", "unit"),
    [
        ("counts-kilocycles.csv", "kilocycles"),
        ("unit-column.csv", "hours"),
        ("unit-in-cell.csv", "hours"),
        ("week.csv", "weeks"),
        ("age-and-warranty.csv", "months"),
        ("counts-in-state.csv", ""),
        ("Zeit [h];Status / 12;1", "hours"),
        ("time_min,status / 12,1", "minutes"),
        ("d.time,death / 12,1", ""),
        ("thousands of cycles / 12 / 30", ""),
        ("time,status / d,- / 12,1", "days"),
        ("time;load;status / [h];[kN]; / 12;5,5;1", "hours"),
        ("life / (days) / 12 / 30", "days"),
        ("Time to failure / 12h / 30h+", "hours"),
        ("12 days / 30 days", "days"),
        ("12 km, 30 km, 41 km", "kilometres"),
        ("time,status / 12 hrs,1 / 30 h,0", "hours"),
        ("Lifetimes in days / 12 30 41 57", "days"),
        ("time,age,age_unit / 12,60,years / 30,9,months", ""),
    ],
)
def test_the_unit(table, unit):
    frame = read(table)
    assert frame.attrs["unit"] == unit
    assert table in EXAMPLES or frame.time[0] == 12


@pytest.mark.parametrize(
    ("table", "expected", "advice"),
    [
        ("tumour-stage.csv", "34 12 51+ 7 22 40+ 9 25", None),
        ("number-of-tumours.csv", "34 12 51+ 7 22 40+", "--count 'number', or --count none"),
        ("hours,status,n,temperature / 5,1,2,80 / 9,1,3,80 / 20,0,7,95", "5*2 9*3 20+*7", None),
        ("hours,status,Anzahl / 5,1,2 / 9,1,4 / 20,0,7", "5*2 9*4 20+*7", "--count none"),
        ("hours,status,N / 5,1,2 / 9,1,0 / 20,0,1", "5 9 20+", "--count 'N'"),
        ("hours,status,count,age / 5,1,2,61 / 9,1,4,70 / 20,0,1,55", "5 9 20+", "--count 'count'"),
        ("hours,status,weight / 5,1,1 / 9,1,2 / 20,0,95", "5 9 20+", "--count 'weight'"),
        ("hours,status,n,entry / 5,1,2,1 / 9,1,,4 / 20,0,7,3", "1>5 4>9 3>20+", "Line 3.*--count"),
        ("hours,status,n,entry / 5,1,2,6 / 9,1,4,2 / 20,0,7,3", "5*2 9*4 20+*7", "Line 2.*--entry"),
        ("hours,status,start / 5,1,0 / 9,1,4 / 20,0,3", "5 9 20+", "--entry 'start'"),
        ("hours,status,right_truncation / 5,1,60 / 9,1,60 / 20,0,70", "5 9 20+", "--entry none"),
    ],
)
def test_beside_a_named_time_and_status_a_doubt_is_a_warning(table, expected, advice):
    with warnings.catch_warnings(record=True, action="always") as caught:
        frame = read(table, "--time 1 --event status")
    assert spelt(frame) == expected
    said = [str(warning.message) for warning in caught if warning.category is ReadingWarning]
    assert said == frame.attrs["warnings"] == frame.attrs["notes"][: len(said)]
    assert re.search(advice, " ".join(said)) if advice else not said


def test_a_question_lists_the_columns_and_its_commands_run(capsys):
    assert main(["fit", str(FILES / "repair-hours.csv"), "--model", "exp", "--json"]) == 2
    question = capsys.readouterr().err
    assert re.search(r"'TBF' +675, 1550, 920", question)
    rates = []
    for command in re.findall(r"^ +lfrps (fit .*)", question, re.MULTILINE):
        assert main(shlex.split(command)) == 0
        rates.append(json.loads(capsys.readouterr().out)["fit"]["params"]["a"])
    assert rates == pytest.approx([6 / 12085, 6 / 49])


def test_a_warning_comes_first_in_the_output(capsys):
    named = ["fit", str(FILES / "number-of-tumours.csv"), "--time", "1", "--event", "2"]
    assert main([*named, "--model", "exp"]) == 0
    assert capsys.readouterr().out.startswith("Warning: Column 'number'")
    assert main([*named, "--model", "exp", "--json"]) == 0
    assert "--count" in next(iter(json.loads(capsys.readouterr().out).values()))[0]


def test_a_reading_that_needs_a_correction_is_named_but_not_offered():
    with pytest.raises(ValueError, match=r"'TBF', this needs correcting first. Line 3") as asked:
        read("TBF,repair_hours,failed / 675,4,1 / NA,2,0 / 920,7,1")
    assert "--time 'TBF'" not in str(asked.value)


@pytest.mark.parametrize(
    "table",
    [
        "survival-curve.csv",
        "t,S(t) / 0,1 / 2,0.9 / 4,0.7 / 8,0.2",
        "x,y / 0,100 / 2,90 / 4,70 / 8,20",
        "week,Reliability / 1,99% / 2,90% / 3,70%",
        "year,n,survival / 1,100,0.9 / 2,80,0.8 / 3,60,0.55 / 4,30,0.4",
        "months,F / 3,0.02 / 6,0.05 / 9,0.2 / 12,0.5",
        "arm,months,km est / A,1,1 / A,2,.8 / A,3,.5 / B,1,.9 / B,2,.6 / B,3,.2",
    ],
)
def test_a_curve_is_not_a_sample(table):
    with pytest.raises(ValueError, match="a curve is not a sample") as asked:
        read(table)
    assert not ADVICE.search(str(asked.value))


def test_joined_frames_are_fitted_whole_or_refused():
    counted, plain = read("time,n / 4,2 / 9,5"), read("time / 6 / 7")
    joined = pd.concat([counted, read("hours,qty / 5,3 / 8,7")])
    assert lfrps.fit(joined, "exp").params["a"] == pytest.approx(17 / (8 + 45 + 15 + 56))
    with pytest.raises(ValueError, match="count"):
        lfrps.fit(pd.concat([counted, plain]), "exp")


def test_units_inspected_once_give_the_median_of_rs_survreg():
    fit = lfrps.fit(read("inspected-once.csv", "--inspected once"), "weibull")
    assert fit.dist.median() == pytest.approx(632, abs=0.5)


def test_an_empty_last_column_after_a_comma_and_a_space():
    assert spelt(read("Qty, State, Time, Subset / 2, F, 12,  / 9, S, 30, ")) == "12*2 30+*9"


def test_the_frame_has_only_the_columns_that_it_needs():
    frame = read("time,upper,entry,count,lot / 0,5,0,2,A / 4,inf,1,7,B / 6,6,0,1,C / 8,8,0,0,C")
    types = {"time": float, "event": bool, "upper": float, "entry": float, "count": np.int64}
    assert list(frame.dtypes.items()) == list(types.items())
    assert (frame.event == np.isfinite(frame.upper)).all()
    assert frame.time.attrs["needs"] == ("upper", "entry", "count")
    notes = frame.attrs["notes"]
    assert "Ignored column(s): 'lot'." in notes and any("from line 5" in note for note in notes)
    assert notes[-1] == "Read 10 unit(s): 3 event(s), 7 censored."

    plain = read("time,upper,entry,count / 4,4,0,1 / 6,inf,0,1")
    assert list(plain) == ["time", "event"] and plain.attrs["needs"] == ()
    assert plain.attrs["notes"][-1] == "Read 2 time(s): 1 event(s), 1 censored."
