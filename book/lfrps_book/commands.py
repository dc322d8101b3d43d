"""`lfrps build` and `lfrps verify`. Each returns its exit status."""

import textwrap
from argparse import Namespace

from lfrps import kernels

from .paper import audit, record, study
from .site.links import Addresses


def run_build(args: Namespace, usage: dict[str, str]) -> int:
    from .site.build import build  # it loads Jupyter, which `verify` has no use for

    addresses = Addresses(args.repository, args.site_url)
    page = build(
        args.out, args.quick, args.set, args.jobs, args.scheduler, usage, addresses, args.pdf
    )
    print(f"The book is at {page}")
    return 0


@kernels.required()
def run_verify(args: Namespace) -> int:
    args.out.mkdir(parents=True, exist_ok=True)
    options = {"jobs": args.jobs, "scheduler": args.scheduler, "progress": "Tables 1-4"}
    findings = audit.collect(study.run(args.reps, args.seed, **options))
    print(audit.right_and_wrong(findings).to_string())
    print(f"\nThe wrong items, by cause:\n{audit.causes(findings).to_string()}")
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
