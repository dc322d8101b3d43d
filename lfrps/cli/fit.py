"""`lfrps fit`: from a file to an answer, as text, as JSON and as a report."""

import json
import shlex
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

import pandas as pd

from ..reading.options import Options
from ..reading.reader import read
from ..reading.source import load
from ..results import summary, wording
from ..results.answer import Answer, analyse
from ..results.fitting import leading_fit
from ..results.result import Fit
from ..sample import Sample

_READING = tuple(vars(Options()))


def _command(args: Namespace) -> str:
    """The command as it was typed, but for the options that say how to read the file."""
    words = [
        "lfrps",
        "fit",
        f"./{args.file}" if args.file[1:] and args.file[0] == "-" else args.file,
    ]
    for name, value in vars(args).items():
        if name not in (*_READING, "command", "file") and value is not None and value is not False:
            words.append(f"--{name.replace('_', '-')}")
            if value is not True:
                words += map(str, value if isinstance(value, list) else [value])
    return shlex.join(words)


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


def _json(data: pd.DataFrame, ranking: pd.DataFrame, sample: Sample, **parts: Any) -> str:
    rows = ranking.astype({"k": float}).reset_index().to_dict("records")
    result = {
        "reading_warnings": data.attrs["warnings"],
        "n": sample.n,
        "events": sample.events,
        "censored": sample.censored,
        "kinds": sample.kinds(),
        "comparison": rows,
        "reading": data.attrs["notes"],
    }
    return json.dumps(summary.plain(result | parts), indent=2, allow_nan=False)


def _text(
    data: pd.DataFrame, ranking: pd.DataFrame, best: Fit, answer: Answer | None, level: float
) -> str:
    doubts, named = data.attrs["warnings"], ranking.rename(index=wording.both_names)
    parts = {
        "What was read": summary.filled([" ".join(data.attrs["notes"][len(doubts) :])]),
        "The answer": wording.body(answer) if answer else summary.filled([wording.NO_ANSWER]),
        "The models, best first": summary.ranking(named) if len(named) > 1 else "",
        "The leading model in detail": summary.text(best, level, alone=not answer),
    }
    titled = (f"{title}\n{'-' * len(title)}\n{body}" for title, body in parts.items() if body)
    return summary.warned(
        doubts + (wording.cautions(answer) if answer else []), "\n\n".join(titled)
    )


def run(args: Namespace) -> int:
    reading = {name: getattr(args, name) for name in _READING}
    content = load(args.file)
    data = read(content, reading, _command(args))
    options = {"m": args.m, "extended": not args.paper_range, "fixed": _fixed(args.fix or [])}
    asked = {"at": args.at or [], "age": args.age or [], "further": args.further}
    asked["level"] = args.level = 0.95 if args.level is None else args.level
    ranking, best, answer = analyse(data, args.model, **options, **asked)

    if args.json:
        ours = leading_fit(best.sample, ranking, **options)
        fits = {
            "fit": ours and summary.data(ours, args.level),
            "best": summary.data(best, args.level),
        }
        print(_json(data, ranking, best.sample, **fits, answer=answer and answer.to_dict()))
    else:
        print(_text(data, ranking, best, answer, args.level))

    if args.report:
        from lfrps_book.site import report

        path = Path(args.file)
        if args.file == "-" or path.is_fifo():  # A report reads the data again.
            args.report.mkdir(parents=True, exist_ok=True)
            path = args.report / "report.input"
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        parameters = {name: value or "" for name, value in reading.items()}
        parameters["censored_column"] = parameters.pop("censored")
        parameters |= {"path": str(path), "models": list(ranking.index)}
        page = report.write(args.report, parameters | options | asked, (ranking, best, answer))
        print(f"\nThe report is at {page}", file=sys.stderr if args.json else sys.stdout)
    return 0
