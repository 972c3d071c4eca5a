"""Writes the distinct SIP messages that tshark finds in a folder of captures, one a file."""

import argparse
import json
import subprocess
import sys
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from generate import write_workload

TSHARK_OPTIONS = [
    "-n", "-d", "tcp.port==6060,sip", "-o", "esp.enable_null_encryption_decode_heuristic:TRUE",
    "-Y", "sip && !icmp", "-T", "json", "-x", "-j", "sip", "--no-duplicate-keys",
]  # fmt: skip


def run(*command: str | Path) -> bytes:
    try:
        return subprocess.run(command, capture_output=True, check=True).stdout
    except FileNotFoundError:
        sys.exit(f"captured: {command[0]} is not installed; `make deps bench-captured` installs it")
    except subprocess.CalledProcessError as error:
        sys.exit(f"captured: {command[0]} failed: {error.stderr.decode(errors='replace')}")


def extract(captures: list[Path]) -> set[bytes]:
    with TemporaryDirectory() as folder:
        # One run of tshark instead of many, as most of its time goes on starting.
        merged = Path(folder, "all.pcapng")
        run("mergecap", "-a", "-w", merged, *captures)
        packets = json.loads(run("tshark", "-r", merged, *TSHARK_OPTIONS).decode(errors="replace"))
    messages = set()
    for packet in packets:
        found = packet["_source"]["layers"]["sip_raw"]
        messages.update(bytes.fromhex(raw[0]) for raw in (found if isinstance(found[0], list) else [found]))
    return messages


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("captures", type=Path)
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    random = Random(3261)
    messages = sorted(extract(sorted(arguments.captures.glob("*.*cap*"))))
    write_workload(sorted(messages, key=lambda _: random.random()), arguments.folder)


if __name__ == "__main__":
    main()
