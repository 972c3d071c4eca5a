"""SIPp calls SIPp through the example proxy, while faulty messages are thrown at it."""

import argparse
import csv
import itertools
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from rig import LOOPBACK, PATIENCE_SECONDS, connect, free_ports, request, running_proxy

HERE = Path(__file__).resolve().parent

# What to replace in a sound request, and the status that it earns. None: it is dropped.
FAULTS: list[tuple[bytes, bytes, int | None]] = [
    (b"CSeq: 1", b"CSeq: one", 400),
    (b"1 OPTIONS", b"1 BYE", 400),
    (b"Call-ID: faulty\r\n", b"", 400),
    (b"To: <", b'To: "Bob <', 400),
    (b"OPTIONS sip:", b"OPTIONS <sip:", 400),
    (b"Length: 0", b"Length: -1", 400),
    (b"Length: 0", b"Length: 0\r\nl: 5", 400),
    (b"Contact: ", b"Subject: a\rContact: ", 400),
    (b"Forwards: 70", b"Forwards: 0", 483),
    (b" SIP/2.0\r\n", b" SIP/7.0\r\n", 505),
    (b"Via:", b"Wire:", None),
    (b"OPTIONS sip:bob@example.invalid SIP/2.0", b"SIP/2.0 200 Not ours", None),
    (b"OPTIONS sip:", b"\x00\xff\r\n\r\n", None),
]


@dataclass
class Tally:
    completed: int
    answered: int
    failed: int
    retransmissions: int
    faults: int


def throw_fault(transport: str, port: int, fault: tuple[bytes, bytes, int | None]) -> None:
    old, new, status = fault
    with connect(transport, port) as client:
        client.send(request(transport).replace(old, new, 1))
        if transport == "tcp":
            client.shutdown(socket.SHUT_WR)
        elif status is None:  # The next answer must then be the one to this.
            client.send(request().replace(b"Forwards: 70", b"Forwards: 0"))
            status = 483
        answer = client.recv(65536)
    if answer[:11] != (b"SIP/2.0 %d" % status if status else b""):
        raise RuntimeError(f"{new!r} over {transport}: expected {status}, got {answer!r}")


@contextmanager
def sipp(scenario: Path, transport: str, port: int, folder: Path, *options: str) -> Iterator[subprocess.Popen[bytes]]:
    """SIPp's control and media sockets are on every interface unless it is told otherwise."""
    spare = free_ports(4)
    role = scenario.stem
    command = ["sipp", "-sf", str(scenario)]
    command += ["-t", f"{transport[0]}1", "-i", LOOPBACK, "-p", str(port), "-bind_local"]
    command += ["-ci", LOOPBACK, "-cp", str(spare + 3), "-mi", LOOPBACK, "-mp", str(spare)]
    command += ["-nostdin", "-buff_size", "4000000", "-recv_timeout", f"{PATIENCE_SECONDS}s"]
    command += ["-max_socket", "100", "-timeout", "300s", "-trace_stat", "-stf", f"{role}.csv", *options]
    with (
        open(folder / f"{role}.log", "wb") as log,
        subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=log) as process,
    ):
        try:
            yield process
        finally:
            process.kill()
            if process.wait() != 0:
                print(f"{role}: {(folder / f'{role}.log').read_text()[-2000:]}", file=sys.stderr)


def wait_until_bound(transport: str, port: int) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while f" 0100007F:{port:04X} " not in Path("/proc/net", transport).read_text():
        if time.monotonic() > deadline:
            raise RuntimeError(f"the callee did not open port {port}")
        time.sleep(0.02)


def statistic(path: Path, name: str) -> int:
    return int(list(csv.DictReader(path.read_text().splitlines(), delimiter=";"))[-1][f"{name}(C)"])


def place_calls(caller_transport: str, callee_transport: str, calls: int, rate: int) -> Tally:
    callee_port = free_ports()
    with (
        tempfile.TemporaryDirectory() as name,
        running_proxy("--next-hop", f"{LOOPBACK}:{callee_port};transport={callee_transport}") as port,
        sipp(HERE / "callee.xml", callee_transport, callee_port, folder := Path(name), "-m", str(calls)) as callee,
    ):
        wait_until_bound(callee_transport, callee_port)
        options = ["-m", str(calls), "-r", str(rate), "-l", "200", f"{LOOPBACK}:{port}"]
        with sipp(HERE / "caller.xml", caller_transport, free_ports(), folder, *options) as caller:
            thrown = 0
            faults = itertools.cycle(FAULTS)
            while caller.poll() is None or thrown < len(FAULTS):
                throw_fault(caller_transport, port, next(faults))
                thrown += 1
                time.sleep(0.01)
        callee.wait(PATIENCE_SECONDS)
        sides = [folder / "caller.csv", folder / "callee.csv"]
        return Tally(
            completed=statistic(sides[0], "SuccessfulCall"),
            answered=statistic(sides[1], "SuccessfulCall"),
            failed=sum(statistic(side, "FailedCall") for side in sides),
            retransmissions=sum(statistic(side, "Retransmissions") for side in sides),
            faults=thrown,
        )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--calls", type=int, default=10000)
    parser.add_argument("--rate", type=int, default=1000, help="calls a second")
    arguments = parser.parse_args()
    is_sound = True
    for transport in ("udp", "tcp"):
        tally = place_calls(transport, transport, arguments.calls, arguments.rate)
        print(
            f"proxy, {transport}: {tally.completed} of {arguments.calls} calls completed, "
            f"{tally.failed} failed, {tally.retransmissions} retransmissions; "
            f"{tally.faults} faulty messages refused or dropped"
        )
        is_sound &= tally.completed == tally.answered == arguments.calls and tally.failed == 0
    return 0 if is_sound else 1


if __name__ == "__main__":
    sys.exit(main())
