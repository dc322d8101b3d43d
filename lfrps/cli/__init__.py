"""The `lfrps` command. Exit status: 0 success, 1 a failed build or check, 2 bad input."""

import io
import signal
import sys
import textwrap
from argparse import Namespace
from collections.abc import Sequence

from .. import kernels
from . import fit
from .arguments import make_parser


def _build(args: Namespace) -> int:
    from lfrps_book.site.build import build
    from lfrps_book.site.links import Addresses

    usage = {name: parser.format_help() for name, parser in make_parser()[1].items()}
    addresses = Addresses(args.repository, args.site_url)
    page = build(args.out, args.quick, args.set, args.jobs, args.scheduler, usage, addresses)
    print(f"The book is at {page}")
    return 0


@kernels.required()
def _verify(args: Namespace) -> int:
    from lfrps_book.paper import audit, record, study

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


def main(argv: Sequence[str] | None = None) -> int:
    args = make_parser()[0].parse_args(argv)
    if argv is None:
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # clean up as after Ctrl-C
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return {"build": _build, "verify": _verify, "fit": fit.run}[args.command](args)
    except KeyboardInterrupt:
        print("\nlfrps: interrupted", file=sys.stderr)
        return 130
    except (ValueError, OSError, RuntimeError) as error:
        print(f"lfrps: {error}", file=sys.stderr)
        return 1 if isinstance(error, RuntimeError) else 2
