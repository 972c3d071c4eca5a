"""What the capture benchmarks share."""

import json
import os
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


def measure(*command: str | Path) -> Cost:
    """Through GNU time, since a child of this process would inherit its peak size."""
    process = subprocess.run(["time", "-f", "%U %S %M", *command], capture_output=True, text=True)
    if process.returncode > 1:
        sys.exit(f"{command[0]} failed: {process.stderr}")
    user, system, kibibytes = map(float, process.stderr.split()[-3:])
    return Cost(user + system, kibibytes / 1024, process.stdout)


def measure_sipcheck(capture: Path, rounds: int) -> tuple[Cost, dict[str, Any]]:
    """The median run, and its summary."""
    costs = sorted((measure(PROGRAM, "--format", "jsonl", capture) for _ in range(rounds)), key=lambda c: c.seconds)
    return costs[rounds // 2], json.loads(costs[0].output.splitlines()[-1])


def write_capture(path: Path, packets: Iterable[bytes], step: float) -> None:
    with path.open("wb") as file:
        file.writelines(Pcap(LINK_ETHERNET, step=step).parts(map(ethernet, packets)))
