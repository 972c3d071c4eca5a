"""Captures SIPp's calls live on loopback, and compares what is found with SIPp's own logs."""

import json
import re
import signal
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from cli.program import PROGRAM, Run
from calls import wait_until_bound
from rig import LOOPBACK, PATIENCE_SECONDS, free_ports

CALLS = 200
MESSAGES_PER_CALL = 6
PORTS_PER_SIPP = 6  # SIP, control, and two pairs for media.
MODES = {"u1": "udp", "t1": "tcp", "tn": "tcp"}
RECEIVED = re.compile(r"message received \[\d+\] bytes :\s+(?:SIP/2.0 )?(\w+) .*?^Call-ID: *(\S+)", re.S | re.M)


@contextmanager
def started(command: list[str], output: IO[bytes] | int, errors: int) -> Iterator[subprocess.Popen[bytes]]:
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=errors) as process:
        try:
            yield process
        finally:
            process.kill()


def sipp(role: str, mode: str, port: int, folder: Path) -> list[str]:
    options = (
        f"-sn {role} -t {mode} -m {CALLS} -max_socket 500 -nostdin -timeout {PATIENCE_SECONDS} -timeout_error "
        f"-i {LOOPBACK} -bind_local -p {port} -ci {LOOPBACK} -cp {port + 1} -mi {LOOPBACK} -mp {port + 2}"
    )
    return ["sipp", *options.split(), "-trace_msg", "-message_file", str(folder / f"{role}.log")]


def make_calls(mode: str, port: int, folder: Path) -> Counter[tuple[str, str]]:
    """Returns how often each method or status was received with each Call-ID."""
    with started(sipp("uas", mode, port, folder), subprocess.DEVNULL, subprocess.DEVNULL) as callee:
        wait_until_bound(MODES[mode], port)
        caller = [*sipp("uac", mode, port + PORTS_PER_SIPP, folder), "-r", "200", f"{LOOPBACK}:{port}"]
        subprocess.run(caller, capture_output=True, check=True)
        callee.wait(PATIENCE_SECONDS)
    return Counter(logged for log in folder.glob("*.log") for logged in RECEIVED.findall(log.read_text()))


def compare(mode: str, folder: Path) -> bool:
    port = free_ports(2 * PORTS_PER_SIPP)
    command = [str(PROGRAM), "-i", "lo", "--bpf", f"port {port}", "--format", "jsonl", "--messages"]
    report = folder / "report.jsonl"
    with report.open("wb") as output, started(command, output, subprocess.PIPE) as capture:
        assert capture.stderr is not None
        greeting = capture.stderr.readline().decode()
        if "no permission" in greeting:
            print(f"live capture: skipped: {greeting}", end="")
            sys.exit(0)
        if "listening" not in greeting:
            sys.exit(f"live capture did not start: {greeting}")
        logged = make_calls(mode, port, folder)
        capture.send_signal(signal.SIGINT)
        result = Run(capture.wait(PATIENCE_SECONDS), report.read_text(), "")
    found = Counter((str(each.get("method") or each["status"]), each["call_id"]) for each in result.messages)
    is_sound = (
        found == logged
        and logged.total() >= CALLS * MESSAGES_PER_CALL
        and {each["transport"] for each in result.messages} == {MODES[mode]}
        and result.summary["notes"] == 0
        # SIPp's stock caller ignores Contact, which is one true error in each call.
        and result.summary["errors"] == result.summary["rules"].get("exchange-remote-target") == CALLS
        and result.status == 1
    )
    print(f"{'ok  ' if is_sound else 'FAIL'} live capture, sipp -t {mode}: logged {logged.total()}, found {found.total()}")
    if not is_sound:
        print(json.dumps(result.summary), result.findings[:3], sep="\n")
    return is_sound


def main() -> int:
    outcomes = []
    for mode in MODES:
        with tempfile.TemporaryDirectory() as folder:
            outcomes.append(compare(mode, Path(folder)))
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
