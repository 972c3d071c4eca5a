"""What the capture benchmarks share."""

import json
import os
import resource
import subprocess
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

sys.path.append(str(Path(__file__).resolve().parents[2] / "tests"))

from capture.packets import LINK_ETHERNET, Pcap, ethernet  # noqa: E402

PROGRAM = Path(os.environ.get("SIPCHECK_BUILD", "build"), "sipcheck")


@dataclass
class Cost:
    seconds: float  # Of CPU, user and system.
    mebibytes: float  # The peak resident size.
    output: str


def seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure_in_turns(rounds: int, *commands: list[str | Path]) -> list[Cost]:
    """The median of each. They take turns, so that a busy spell hits all alike."""
    turns = [[measure(*command) for command in commands] for _ in range(rounds)]
    return [sorted(costs, key=lambda cost: cost.seconds)[rounds // 2] for costs in zip(*turns)]


def measure(*command: str | Path) -> Cost:
    """Through GNU time, since a child of this process would inherit its peak size."""
    before = seconds_of_children()
    process = subprocess.run(["time", "-f", "%M", *command], capture_output=True, text=True)
    if process.returncode > 1:
        sys.exit(f"{command[0]} failed: {process.stderr}")
    return Cost(seconds_of_children() - before, int(process.stderr.split()[-1]) / 1024, process.stdout)


def summary_of(capture: Path, ignored: str = "capture-*") -> dict[str, Any]:
    report = subprocess.run([PROGRAM, "--format", "jsonl", "--ignore", ignored, capture], capture_output=True)
    return json.loads(report.stdout.splitlines()[-1])


def write_capture(path: Path, packets: Iterable[bytes], step: float) -> None:
    with path.open("wb") as file:
        file.writelines(Pcap(LINK_ETHERNET, step=step).parts(map(ethernet, packets)))
        # Else the disk's work would be billed to the first program that is timed.
        file.flush()
        os.fsync(file.fileno())
