"""Runs the tests on each given build, and ends with one line of counts.

A cmocka program under tests/lib/ runs once per SIMD kernel. A unittest module finds its build
through SIPCHECK_BUILD, and runs on the sanitized build too unless it says PLAIN_BUILD_ONLY.
"""

import argparse
import os
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

TIME_LIMIT_SECONDS = 600
KERNEL_CPU_FLAGS = {
    "portable": set(),
    "avx2": {"avx2", "bmi2"},
    "avx512": {"avx512bw", "avx512_vbmi2"},
    "neon": {"asimd"},
}


@dataclass
class Job:
    name: str
    command: list[str]
    environment: dict[str, str]


@dataclass
class Outcome:
    passed: int = 0
    failed: int = 0
    skipped: int = 0


def kernels() -> list[str]:
    cpu_flags = set(Path("/proc/cpuinfo").read_text().split())
    return [name for name, needed in KERNEL_CPU_FLAGS.items() if needed <= cpu_flags]


def find_jobs(build: Path, is_plain: bool, only: str) -> list[Job]:
    jobs = []
    for source in sorted(Path("tests").rglob("test_*")):
        if only not in str(source) or "node_modules" in source.parts:
            continue
        shared = {"SIPCHECK_BUILD": str(build)}
        if source.suffix == ".c":
            program = str(build / source.with_suffix(""))
            shared["CMOCKA_MESSAGE_OUTPUT"] = "STDOUT"
            if source.parts[1] == "lib":
                jobs += [
                    Job(f"{program} [{kernel}]", [program], {**shared, "SIPCHECK_KERNEL": kernel})
                    for kernel in kernels()
                ]
            else:
                jobs.append(Job(program, [program], shared))
        elif source.suffix == ".py" and (is_plain or "PLAIN_BUILD_ONLY" not in source.read_text()):
            shared["PYTHONPATH"] = os.pathsep.join(["tests", str(source.parent)])
            command = [sys.executable, "-B", "-m", "unittest", source.stem]
            jobs.append(Job(f"{source} [{build}]", command, shared))
    return jobs


def count(output: str) -> Outcome:
    def number(pattern: str) -> int:
        return sum(int(found) for found in re.findall(pattern, output, re.MULTILINE))

    if ran := number(r"^Ran (\d+) tests? in"):
        failed = number(r"^FAILED \(.*?failures=(\d+)") + number(r"^FAILED \(.*?errors=(\d+)")
        skipped = number(r"^(?:OK|FAILED) \(.*?skipped=(\d+)")
        return Outcome(max(ran - failed - skipped, 0), failed, skipped)
    return Outcome(
        number(r"^\[  PASSED  \] (\d+) test"),
        number(r"^\[  FAILED  \] (?:\S+: )?(\d+) test"),
        number(r"^\[  SKIPPED \] (?:\S+: )?(\d+) test"),
    )


def run(job: Job) -> Outcome:
    started = time.monotonic()
    try:
        process = subprocess.run(
            job.command,
            env=os.environ | job.environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=TIME_LIMIT_SECONDS,
        )
        output, succeeded = process.stdout.decode(errors="replace"), process.returncode == 0
    except (OSError, subprocess.TimeoutExpired) as error:
        output, succeeded = str(error), False
    outcome = count(output)
    if not succeeded or outcome == Outcome():
        outcome.failed = max(outcome.failed, 1)
    report = f"{'FAIL' if outcome.failed else 'ok  '} {job.name} ({time.monotonic() - started:.1f} s)"
    if outcome.skipped:
        report += f", {outcome.skipped} skipped"
    if outcome.failed:
        report += "\n" + re.sub(r"^\[( RUN      |       OK )\].*\n", "", output, flags=re.MULTILINE)
    print(report, flush=True)
    return outcome


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--only", default="", help="run the tests with this word in their path")
    parser.add_argument("builds", nargs="+", type=Path, help="the plain build first")
    arguments = parser.parse_args()
    jobs = [
        job
        for build in arguments.builds
        for job in find_jobs(build, build == arguments.builds[0], arguments.only)
    ]
    with ThreadPoolExecutor(arguments.jobs) as pool:
        outcomes = list(pool.map(run, jobs))
    passed = sum(outcome.passed for outcome in outcomes)
    failed = sum(outcome.failed for outcome in outcomes)
    skipped = sum(outcome.skipped for outcome in outcomes)
    print(f"{passed} passed, {failed} failed, {skipped} skipped")
    return 1 if failed or not outcomes else 0


if __name__ == "__main__":
    sys.exit(main())
