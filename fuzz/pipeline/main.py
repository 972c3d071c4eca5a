"""The fuzzing pipeline. The goals in mk/fuzz.mk build what it needs and call it."""

import argparse
import signal
import sys
from pathlib import Path

from campaign import Campaign
from engines import Target, interrupted
from planted import catch_planted_faults
from reach import report_coverage
from timed import fuzz_for


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help="holds a build for each engine")
    parser.add_argument("--work", type=Path, required=True, help="keeps the corpus, failures and log")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--only", default="", help="take the targets with this word in their path")
    commands = parser.add_subparsers(dest="command", required=True)
    run = commands.add_parser("run")
    run.add_argument("--seconds", type=int, required=True, help="for all targets together")
    run.add_argument("--engine", choices=["libfuzzer", "afl"], help="by default, both")
    commands.add_parser("pack").add_argument("added", nargs="*", type=Path)
    commands.add_parser("export").add_argument("folders", nargs=2, type=Path)
    for name in ["smoke", "coverage", "planted"]:
        commands.add_parser(name)
    asked = parser.parse_args()

    sources = sorted(Path("fuzz/targets").glob("*.c"))
    targets = [Target(source.stem, asked.build) for source in sources if asked.only in str(source)]
    if not targets:
        parser.error(f"no target has '{asked.only}' in its path")
    campaign = Campaign(asked.build, asked.work, asked.jobs, targets)
    actions = {
        "smoke": campaign.smoke,
        "run": lambda: fuzz_for(campaign, asked.seconds, [asked.engine] if asked.engine else ["libfuzzer", "afl"]),
        "pack": lambda: campaign.pack(asked.added),
        "coverage": lambda: report_coverage(targets, asked.build / "coverage"),
        "planted": lambda: catch_planted_faults(asked.build),
        "export": lambda: campaign.export(*asked.folders),
    }
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: interrupted.set())
    has_passed = actions[asked.command]()
    return 130 if interrupted.is_set() else 0 if has_passed else 1


if __name__ == "__main__":
    sys.exit(main())
