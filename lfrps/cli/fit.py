"""`lfrps fit`: from a file to an answer, as text, as JSON and as a report."""

import io
import json
import sys
import textwrap
from argparse import Namespace
from pathlib import Path
from typing import Any

import pandas as pd

from ..reading import read_lifetimes
from ..reading.source import load
from ..results import summary, wording
from ..results.answer import Answer, analyse
from ..results.fitting import leading_fit
from ..results.result import Fit
from ..sample import Sample

_COLUMNS = ("time", "event", "upper", "entry", "count", "censored")
_READING = (*_COLUMNS, "event_value", "left_value", "decimal", "encoding", "sheet")


def _fixed(settings: list[str]) -> dict[str, float]:
    fixed: dict[str, float] = {}
    for setting in settings:
        name, _, value = (part.strip() for part in setting.partition("="))
        if name in fixed:
            raise ValueError(f"--fix gives {name} twice")
        try:
            fixed[name] = float(value)
        except ValueError:
            raise ValueError(f"--fix {setting}: write NAME=NUMBER, such as shape=2") from None
    return fixed


def _json(sample: Sample, ranking: pd.DataFrame, **more: Any) -> str:
    counts = {"n": sample.n, "events": sample.events, "censored": sample.censored}
    rows = ranking.astype({"k": float}).reset_index().to_dict("records")
    result = counts | {"kinds": sample.kinds(), "comparison": rows} | more
    return json.dumps(summary.plain(result), indent=2, allow_nan=False)


def _text(notes: list[str], answer: Answer | None, ranking: pd.DataFrame, best: Fit) -> str:
    read = (
        textwrap.fill(note, 88, break_on_hyphens=False, break_long_words=False) for note in notes
    )
    parts = {
        "What was read": "\n".join(read),
        "The answer": wording.text(answer) if answer else textwrap.fill(wording.NO_ANSWER, 88),
        "The models, best first": summary.ranking(ranking.rename(index=wording.both_names))
        * (len(ranking) > 1),
        "The leading model in detail": str(best),
    }
    return "\n\n".join(
        f"{title}\n{'-' * len(title)}\n{body}" for title, body in parts.items() if body
    )


def run(args: Namespace) -> int:
    reading = {name: getattr(args, name) for name in _READING}
    # A report reads the data again, which a pipe does not allow.
    piped = args.report and (args.file == "-" or Path(args.file).is_fifo())
    content = load(args.file) if piped else b""
    content = content.encode() if isinstance(content, str) else content
    data = read_lifetimes(io.BytesIO(content) if piped else args.file, **reading)
    options = {"m": args.m, "extended": not args.paper_range, "fixed": _fixed(args.fix or [])}
    asked = {"at": args.at or [], "age": args.age or [], "further": args.further}
    ranking, best, answer = analyse(data, args.model, **options, **asked)

    if args.json:
        found = {
            "fit": leading_fit(best.sample, ranking, **options),
            "best": best,
            "answer": answer,
        }
        plain = {key: thing.to_dict() if thing else None for key, thing in found.items()}
        print(_json(best.sample, ranking, reading=data.attrs["notes"], **plain))
    else:
        print(_text(data.attrs["notes"], answer, ranking, best))

    if args.report:
        from lfrps_book.site import report

        path = Path(args.file)
        if piped:
            args.report.mkdir(parents=True, exist_ok=True)
            path = args.report / "report.input"
            path.write_bytes(content)
        parameters = {name: value or "" for name, value in reading.items()}
        parameters["censored_column"] = parameters.pop("censored")
        parameters |= {"path": str(path), "models": list(ranking.index)}
        page = report.write(args.report, parameters | options | asked)
        print(f"\nThe report is at {page}", file=sys.stderr if args.json else sys.stdout)
    return 0
