"""`lfrps fit`: from a file to an answer, as text, as JSON and as a report."""

import json
import shlex
import sys
import textwrap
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
            words += map(str, value if isinstance(value, list) else [value] * (value is not True))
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


def _json(doubts: list[str], sample: Sample, ranking: pd.DataFrame, **more: Any) -> str:
    counts = {"n": sample.n, "events": sample.events, "censored": sample.censored}
    rows = ranking.astype({"k": float}).reset_index().to_dict("records")
    result = (
        {"reading_warnings": doubts} | counts | {"kinds": sample.kinds(), "comparison": rows} | more
    )
    return json.dumps(summary.plain(result), indent=2, allow_nan=False)


def _filled(sentences: list[str]) -> str:
    wrapper = textwrap.TextWrapper(88, break_on_hyphens=False, break_long_words=False)
    return "\n".join(map(wrapper.fill, sentences))


def _text(data: pd.DataFrame, answer: Answer | None, ranking: pd.DataFrame, best: Fit) -> str:
    doubts = data.attrs["warnings"]
    parts = {
        "Warning": _filled(doubts),
        "What was read": _filled(data.attrs["notes"][len(doubts) :]),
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
    content = load(args.file)
    data = read(content, reading, _command(args))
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
        doubts, notes = data.attrs["warnings"], data.attrs["notes"]
        print(_json(doubts, best.sample, ranking, reading=notes, **plain))
    else:
        print(_text(data, answer, ranking, best))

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
        page = report.write(args.report, parameters | options | asked)
        print(f"\nThe report is at {page}", file=sys.stderr if args.json else sys.stdout)
    return 0
