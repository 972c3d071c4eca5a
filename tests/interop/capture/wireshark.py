"""Asks tshark for a second opinion on the captures that the tests build, and reads what it writes."""

import subprocess
import sys
import tempfile
from pathlib import Path

from capture.traffic import call_ids, every_encapsulation
from cli.program import check

TSHARK = ["tshark", "-n", "-o", "esp.enable_null_encryption_decode_heuristic:TRUE"]


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, capture_output=True, check=True, text=True).stdout


def agrees(task: str, found: list[str], built: list[str]) -> bool:
    print(f"{'ok  ' if found == built else 'FAIL'} {task}: {len(found)} of {len(built)} messages")
    for name in sorted(set(found) ^ set(built)):
        print(f"     {name}")
    return found == built


def main() -> int:
    content, names = every_encapsulation()
    with tempfile.TemporaryDirectory() as folder:
        built, exported = Path(folder, "built.pcapng"), Path(folder, "exported.pcapng")
        built.write_bytes(content)
        theirs = output_of(*TSHARK, "-r", built, "-T", "fields", "-e", "sip.Call-ID").split()
        output_of(*TSHARK, "-r", built, "-U", "OSI layer 7", "-w", exported)
        outcomes = [
            agrees("tshark on every encapsulation", theirs, names),
            agrees("sipcheck on every encapsulation", call_ids(check(built)), names),
            agrees("sipcheck on tshark's exported PDUs", call_ids(check(exported)), names),
        ]
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
