"""The `lfrps` command. Exit status: 0 success, 1 a failed build or check, 2 bad input."""

import io
import json
import signal
import sys
import textwrap
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..inference.comparison import compare
from ..reading import read_lifetimes
from ..reading.source import load
from ..results import summary
from ..results.fitting import leading_fit
from ..sample import as_sample
from .arguments import make_parser

_READING = (
    "time",
    "event",
    "event_value",
    "decimal",
    "encoding",
    "sheet",
    "upper",
    "entry",
    "count",
    "censored",
    "left_value",
)


def _build(args: Namespace) -> int:
    from ..site.build import build
    from ..site.links import Addresses

    usage = {name: parser.format_help() for name, parser in make_parser()[1].items()}
    addresses = Addresses(args.repository, args.site_url)
    page = build(args.out, args.quick, args.set, args.jobs, args.scheduler, usage, addresses)
    print(f"The book is at {page}")
    return 0


def _verify(args: Namespace) -> int:
    from ..paper import audit, record, study

    args.out.mkdir(parents=True, exist_ok=True)
    options = {"jobs": args.jobs, "scheduler": args.scheduler, "progress": "Tables 1-4"}
    findings = audit.collect(study.run(args.reps, args.seed, **options))
    print(audit.scorecard(findings).to_string())
    print(f"\n{args.reps} replicates a row, seed {args.seed}: {audit.write(findings, args.out)}")
    if args.write_record:
        audit.write_record(findings)
    method, problems, complete = record.compare(findings)
    outcome = f"The findings{'' if complete else ' that were compared'} agree with the record."
    if problems:
        print("", *problems, sep="\n")
        outcome = f"{len(problems)} departures from the record."
    caution = "Agreement with the record shows that the code is unchanged, not that it is right."
    for paragraph in (method, outcome, f"{audit.meaning(findings)} {caution}"):
        print("\n" + textwrap.fill(paragraph, 99))
    return int(bool(problems))


def _fit(args: Namespace) -> int:
    reading = {name: getattr(args, name) for name in _READING}
    # A report reads the data again, which a pipe does not allow.
    piped = args.report and (args.file == "-" or Path(args.file).is_fifo())
    content = load(args.file) if piped else b""
    content = content.encode() if isinstance(content, str) else content
    data = read_lifetimes(io.BytesIO(content) if piped else args.file, **reading)
    options = {"m": args.m, "extended": not args.paper_range}
    sample = as_sample(data)
    ranking = compare(sample, args.model, **options)
    best = leading_fit(sample, ranking, **options)

    if args.json:
        result: dict[str, Any] = {
            "n": sample.n,
            "events": sample.events,
            "censored": sample.censored,
        }
        result |= {"kinds": sample.kinds()}
        rows = ranking.astype({"k": float}).reset_index().to_dict("records")
        more = {"reading": data.attrs["notes"], "comparison": rows, "fit": best and best.to_dict()}
        print(json.dumps(summary.plain(result | more), indent=2, allow_nan=False))
    else:
        print(*data.attrs["notes"], sep="\n")
        if len(ranking) > 1 or not best:
            print("\n" + summary.ranking(ranking))
        if best:
            print(f"\n{best}")

    if args.report:
        from ..results import report

        path = Path(args.file)
        if piped:
            args.report.mkdir(parents=True, exist_ok=True)
            path = args.report / "report.input"
            path.write_bytes(content)
        parameters = {name: value or "" for name, value in reading.items()}
        parameters |= {"path": str(path), "models": list(ranking.index), "m": args.m}
        page = report.write(args.report, parameters | {"extended": not args.paper_range})
        print(f"\nThe report is at {page}", file=sys.stderr if args.json else sys.stdout)
    return 0


def main(argv: Sequence[str] | None = None) -> int:
    args = make_parser()[0].parse_args(argv)
    if argv is None:
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # clean up as after Ctrl-C
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return {"build": _build, "verify": _verify, "fit": _fit}[args.command](args)
    except KeyboardInterrupt:
        print("\nlfrps: interrupted", file=sys.stderr)
        return 130
    except (ValueError, OSError, RuntimeError) as error:
        print(f"lfrps: {error}", file=sys.stderr)
        return 1 if isinstance(error, RuntimeError) else 2
