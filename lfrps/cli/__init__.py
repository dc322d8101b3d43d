"""The `lfrps` command. Exit status: 0 success, 1 a failed build or check, 2 bad input."""

import atexit
import gc
import io
import signal
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from . import fit
from .arguments import make_parser


def _run(args: Namespace, parsers: dict[str, ArgumentParser]) -> int:
    if args.command == "fit":
        return fit.run(args)
    from lfrps_book import commands

    if args.command == "verify":
        return commands.run_verify(args)
    if args.command == "course":
        return commands.run_course(args)
    return commands.run_build(args, {name: own.format_help() for name, own in parsers.items()})


def main(argv: Sequence[str] | None = None) -> int:
    parser, parsers = make_parser()
    args = parser.parse_args(argv)
    if argv is None:
        gc.freeze()  # what is imported stays, so collections need not walk through it
        atexit.register(gc.freeze)  # nor need the last one, as the process ends
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # clean up as after Ctrl-C
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return _run(args, parsers)
    except KeyboardInterrupt:
        print("\nlfrps: interrupted", file=sys.stderr)
        return 130
    except (ValueError, OSError, RuntimeError) as error:
        print(f"lfrps: {error}", file=sys.stderr)
        return 1 if isinstance(error, RuntimeError) else 2
