"""The fuzzing pipeline. The goals in mk/fuzz.mk build what it needs and call it."""

import argparse
import sys
from pathlib import Path

from campaign import Campaign
from engines import Target
from planted import catch_planted_faults
from reach import report_coverage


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
    run.add_argument("--no-minimise", action="store_true", help="for short runs in a row")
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
        "run": lambda: campaign.run(
            asked.seconds, [asked.engine] if asked.engine else ["libfuzzer", "afl"], not asked.no_minimise
        ),
        "pack": lambda: campaign.pack(asked.added),
        "coverage": lambda: report_coverage(targets, asked.build / "coverage"),
        "planted": lambda: catch_planted_faults(asked.build),
        "export": lambda: campaign.export(*asked.folders),
    }
    return 0 if actions[asked.command]() else 1


if __name__ == "__main__":
    sys.exit(main())
