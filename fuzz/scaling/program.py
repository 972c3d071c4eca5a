"""Usage: program.py SIPCHECK. As main.c does for the library, for captures, logs and reports."""

import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable

from capture.packets import Connection, data_chunk, datagram, fragments, ip, pcap, sctp
from cli.program import request

MAX_RATIO = 25
RUNS = 3
SCTP = 132


def long_request(size: int) -> bytes:
    return request("OPTIONS", "Subject: " + "x" * size)


def over_tcp(data: bytes, order: Callable[[list[bytes]], list[bytes]]) -> bytes:
    connection = Connection()
    return pcap(connection.open() + order(connection.send(data, size=1)))


def one_byte_chunks(size: int) -> bytes:
    data = long_request(size)
    chunks = [data_chunk(data[at : at + 1], at, at == 0, at == len(data) - 1) for at in range(len(data))]
    return pcap(ip(SCTP, sctp(chunk)) for chunk in reversed(chunks))


def unfinished_connections(count: int) -> bytes:
    return pcap(Connection(sport=1024 + number).push(0, request()[:60]) for number in range(count))


def calls(count: int) -> bytes:
    return pcap(datagram(request("OPTIONS", "Expires: x", call_id=f"c{number}")) for number in range(count))


# The name, the input for a size, the smaller size, and options.
CASES: list[tuple[str, Callable[[int], bytes], int, str]] = [
    ("TCP, one-byte segments", lambda n: over_tcp(long_request(n), list), 20000, ""),
    ("TCP, one-byte segments backwards", lambda n: over_tcp(long_request(n), lambda s: s[::-1]), 10000, ""),
    ("TCP, the odd bytes first", lambda n: over_tcp(long_request(n), lambda s: s[1::2] + s[::2]), 10000, ""),
    ("TCP, one-byte segments of no SIP", lambda n: over_tcp(b"A" * n, list), 20000, ""),
    ("TCP, unfinished connections", unfinished_connections, 6000, ""),
    ("IP, eight-byte fragments backwards", lambda n: pcap(fragments(datagram(long_request(n)), 8)[::-1] * 20), 6000, ""),
    ("SCTP, one-byte chunks backwards", one_byte_chunks, 10000, ""),
    ("text, start lines alone", lambda n: b"INVITE sip:a SIP/2.0\n" * n, 5000, ""),
    ("text, start lines in one line", lambda n: b"INVITE sip:a SIP/2.0 " * n, 4000, ""),
    ("text, bodies that never come", lambda n: request().replace(b"th: 0", b"th: 999999") * n, 300, ""),
    ("text, messages with escaped line ends", lambda n: request().replace(b"\r\n", rb"\r\n") * n, 300, ""),
    ("text, folds", lambda n: request("OPTIONS", "Subject: x" + "\r\n x" * n), 20000, ""),
    ("stream, near start lines", lambda n: b"INVITE sip:a SIP/2.0\r\r\n" * n, 4000, "--input stream"),
    ("JSON report, faulty values", lambda n: request("OPTIONS", "m: " + "sip:_," * n), 2000, "--format jsonl --messages"),
    ("JSON report, secrets", lambda n: request("OPTIONS", "m: " + "sip:a:b@_," * n), 2000, "--format jsonl --messages"),
    ("text report, faulty values", lambda n: request("OPTIONS", "m: " + "sip:_," * n), 2000, "--all"),
    ("HTML report, calls", calls, 1000, "--format html"),
    ("HTML report, one long call", lambda n: request("OPTIONS", "Expires: x") * n, 1000, "--format html"),
    ("JUnit report, calls", calls, 1000, "--format junit"),
]


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def least_time(command: list[str], data: bytes) -> float:
    times = []
    with tempfile.NamedTemporaryFile() as file:
        file.write(data)
        file.flush()
        for _ in range(RUNS):
            before = children_seconds()
            status = subprocess.call([*command, file.name], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            if status not in (0, 1, 3):
                sys.exit(f"{command} ends with status {status}")
            times.append(children_seconds() - before)
    return min(times)


def main() -> int:
    passed = True
    for name, make, size, options in CASES:
        command = [sys.argv[1], *options.split()]
        small, large = least_time(command, make(size)), least_time(command, make(10 * size))
        passed &= large / small <= MAX_RATIO
        print(f"{'ok  ' if large / small <= MAX_RATIO else 'FAIL'} {large / small:5.1f}  {name}", flush=True)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
