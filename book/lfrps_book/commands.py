"""`lfrps build`, `lfrps verify` and `lfrps course`. Each returns its exit status."""

import textwrap
from argparse import Namespace

from lfrps import kernels

from .paper import audit, record, study
from .site.links import Addresses


def run_build(args: Namespace, usage: dict[str, str]) -> int:
    from .site.build import build  # it loads Jupyter, which `verify` has no use for

    addresses = Addresses(args.repository, args.site_url)
    page = build(
        args.out,
        args.quick,
        args.set,
        args.jobs,
        args.scheduler,
        usage,
        addresses,
        args.pdf,
        args.browser,
    )
    print(f"The book is at {page}")
    return 0


def run_course(args: Namespace) -> int:
    from .course import marking

    seed = marking.write(args.folder, args.seed)
    print(
        f"The course is in {args.folder}, with the seed {seed}. Its README.md says what to do next."
    )
    print("Marking runs the students' code with your permissions.")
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
