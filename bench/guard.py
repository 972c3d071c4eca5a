"""Compares callgrind's instruction counts for each depth and workload with the baseline."""

import argparse
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from tempfile import NamedTemporaryFile

DEPTHS = ["index", "route", "validate"]
KERNEL = "avx2"
# The counts repeat exactly on one machine; this leaves room for another libc or gcc patch level.
TOLERANCE = 0.03
REWRITE = "`make bench-baseline` rewrites the baseline"


@dataclass
class Counts:
    """Per message."""

    instructions: float
    branches: float
    mispredicted: float


def run(*command: str | Path) -> str:
    try:
        return subprocess.run(
            command,
            env={**os.environ, "SIPCHECK_KERNEL": KERNEL},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            check=True,
        ).stdout
    except FileNotFoundError:
        sys.exit(f"guard: {command[0]} is not installed; `make deps bench-guard` installs it")
    except subprocess.CalledProcessError as error:
        sys.exit(f"guard: {command[0]} failed:\n{error.stderr}")


def describe_build(compiler: str, flags: str, peers: Path, workload: Path) -> str:
    macros = dict(re.findall(r"#define (\w+) (.*)", run(*shlex.split(compiler), "-dM", "-E", "-xc", "-")))
    name = f"clang {macros['__clang_major__']}" if "__clang__" in macros else f"gcc {macros.get('__GNUC__')}"
    machine = run(*shlex.split(compiler), "-dumpmachine").strip()
    kernel = re.findall(r", kernel (\w+)$", run(peers, workload, DEPTHS[0]), re.MULTILINE)[0]
    return f"{name}, {machine}, {' '.join(flags.split())}, {kernel} kernel"


def fingerprint(workloads: list[Path]) -> str:
    digest = hashlib.sha256()
    for workload in workloads:
        for file in sorted(workload.iterdir()):
            digest.update(file.read_bytes())
    return digest.hexdigest()[:16]


def measure(peers: Path, workload: Path, depth: str) -> Counts:
    with NamedTemporaryFile("r") as profile:
        options = ["--toggle-collect=parse_all", "--branch-sim=yes", f"--callgrind-out-file={profile.name}"]
        output = run("valgrind", "--tool=callgrind", *options, peers, workload, depth)
        fields = dict(re.findall(r"^(events|totals): (.*)", profile.read(), re.MULTILINE))
    accepted, messages = map(int, re.findall(r"accepts (\d+) of (\d+)", output)[0])
    if accepted != messages:
        sys.exit(f"guard: {depth} refuses {messages - accepted} valid messages in {workload}")
    totals = dict(zip(fields["events"].split(), map(int, fields["totals"].split())))
    if not totals["Ir"]:
        sys.exit(f"guard: callgrind found no function parse_all in {peers}")

    def per_message(*events: str) -> float:
        return sum(totals.get(event, 0) for event in events) / messages

    return Counts(per_message("Ir"), per_message("Bc", "Bi"), per_message("Bcm", "Bim"))


def measure_all(peers: Path, workloads: list[Path]) -> dict[str, Counts]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        jobs = {
            f"{workload.name} {depth}": pool.submit(measure, peers, workload, depth)
            for workload in workloads
            for depth in DEPTHS
        }
    return {name: job.result() for name, job in jobs.items()}


def compare(measured: dict[str, Counts], baseline: dict[str, float]) -> bool:
    changes = {name: counts.instructions / baseline[name] - 1 for name, counts in measured.items()}
    print(f"{'per message':16} {'baseline':>9} {'instructions':>12} {'change':>7} {'branches':>9} {'mispredicted':>12}")
    for name, counts in measured.items():
        print(
            f"{name:16} {baseline[name]:9.1f} {counts.instructions:12.1f} {changes[name]:+7.1%} "
            f"{counts.branches:9.1f} {counts.mispredicted:12.1f}"
        )
    if slower := [name for name, change in changes.items() if change > TOLERANCE]:
        print(f"guard: FAILED: over {TOLERANCE:.0%} more instructions in {', '.join(slower)}. If that is meant, {REWRITE}.")
    elif min(changes.values()) < -TOLERANCE:
        print(f"guard: passed, with a gain to keep: {REWRITE}.")
    else:
        print("guard: passed.")
    return not slower


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--compiler", required=True)
    parser.add_argument("--flags", required=True)
    parser.add_argument("--baseline", type=Path, required=True)
    parser.add_argument("--rewrite", action="store_true")
    parser.add_argument("peers", type=Path, help="the program")
    parser.add_argument("workloads", type=Path, nargs="+")
    arguments = parser.parse_args()
    peers, workloads = arguments.peers, arguments.workloads
    build = describe_build(arguments.compiler, arguments.flags, peers, workloads[0])
    baseline = json.loads(arguments.baseline.read_text())

    if build != baseline["build"]:
        verdict = "not rewritten" if arguments.rewrite else "skipped"
        print(f"guard: {verdict}: {arguments.baseline} is for '{baseline['build']}', and this is '{build}'.")
        return int(arguments.rewrite)
    if arguments.rewrite:
        counts = {name: round(found.instructions, 1) for name, found in measure_all(peers, workloads).items()}
        baseline.update(workloads=fingerprint(workloads), instructions=counts)
        arguments.baseline.write_text(json.dumps(baseline, indent=2) + "\n")
        print(arguments.baseline.read_text(), end="")
        return 0
    if fingerprint(workloads) != baseline["workloads"]:
        print(f"guard: FAILED: the workloads are not those of the baseline. If that is meant, {REWRITE}.")
        return 1
    return 0 if compare(measure_all(peers, workloads), baseline["instructions"]) else 1


if __name__ == "__main__":
    sys.exit(main())
