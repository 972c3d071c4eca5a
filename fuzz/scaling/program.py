"""Usage: program.py SIPCHECK [WORD]

Requires that ten times the capture or log takes about ten times the instructions."""

import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from capture.packets import Connection, data_chunk, datagram, fragments, ip, pcap, sctp
from cli.program import request

# Linear gives 10, a search tree a bit more, and quadratic 100.
MAX_RATIO = 15
SCTP = 132


def long_request(size: int) -> bytes:
    return request("OPTIONS", "Subject: " + "x" * size)


def over_tcp(data: bytes, order: Callable[[list[bytes]], list[bytes]]) -> bytes:
    connection = Connection()
    return pcap(connection.open() + order(connection.send(data, size=1)))


def shuffled(packets: list[bytes]) -> list[bytes]:
    return random.Random(1).sample(packets, len(packets))


def one_byte_chunks(size: int) -> bytes:
    data = long_request(size)
    chunks = [data_chunk(data[at : at + 1], at, at == 0, at == len(data) - 1) for at in range(len(data))]
    return pcap(ip(SCTP, sctp(chunk)) for chunk in shuffled(chunks))


def unfinished_connections(count: int) -> bytes:
    return pcap(Connection(sport=1024 + number).push(0, request()[:60]) for number in range(count))


def calls(count: int) -> bytes:
    return pcap(datagram(request("OPTIONS", "Expires: x", call_id=f"c{number}")) for number in range(count))


# The name, the input for a size, the smaller size, and options.
CASES: list[tuple[str, Callable[[int], bytes], int, str]] = [
    ("TCP, one-byte segments", lambda n: over_tcp(long_request(n), list), 2000, ""),
    ("TCP, one-byte segments backwards", lambda n: over_tcp(long_request(n), lambda s: s[::-1]), 300, ""),
    ("TCP, the odd bytes first", lambda n: over_tcp(long_request(n), lambda s: s[1::2] + s[::2]), 300, ""),
    ("TCP, one-byte segments in any order", lambda n: over_tcp(long_request(n), shuffled), 300, ""),
    ("TCP, one-byte segments of no SIP", lambda n: over_tcp(b"A" * n, list), 2000, ""),
    ("TCP, unfinished connections", unfinished_connections, 600, ""),
    ("IP, eight-byte fragments in any order", lambda n: pcap(shuffled(fragments(datagram(long_request(n)), 8))), 3000, ""),
    ("SCTP, one-byte chunks in any order", one_byte_chunks, 300, ""),
    ("text, start lines alone", lambda n: b"INVITE sip:a SIP/2.0\n" * n, 500, ""),
    ("text, start lines in one line", lambda n: b"INVITE sip:a SIP/2.0 " * n, 400, ""),
    ("text, bodies that never come", lambda n: request().replace(b"th: 0", b"th: 999999") * n, 100, ""),
    ("text, bodies that pass for SDP", lambda n: b"x\na=1 OPTIONS sip:a SIP/2.0\nl: 900000\n\n\n" * n, 300, ""),
    ("text, start lines in strings", lambda n: b'"SIP/2.0 200 x" ' * n + rb"\n", 400, ""),
    ("text, messages with escaped line ends", lambda n: request().replace(b"\r\n", rb"\r\n") * n, 100, ""),
    ("text, folds", lambda n: request("OPTIONS", "Subject: x" + "\r\n x" * n), 2000, ""),
    ("stream, near start lines", lambda n: b"INVITE sip:a SIP/2.0\r\r\n" * n, 400, "--input stream"),
    ("JSON report, faulty values", lambda n: request("OPTIONS", "m: " + "sip:_," * n), 200, "--format jsonl --messages"),
    ("JSON report, secrets", lambda n: request("OPTIONS", "m: " + "sip:a:b@_," * n), 200, "--format jsonl --messages"),
    ("text report, faulty values", lambda n: request("OPTIONS", "m: " + "sip:_," * n), 200, "--all"),
    ("HTML report, calls", calls, 100, "--format html"),
    ("HTML report, one long call", lambda n: request("OPTIONS", "Expires: x") * n, 100, "--format html"),
    ("JUnit report, calls", calls, 100, "--format junit"),
]


def instructions(command: list[str], data: bytes) -> int:
    with tempfile.TemporaryDirectory() as scratch:
        file, counts = Path(scratch, "input"), Path(scratch, "counts")
        file.write_bytes(data)
        valgrind = ["valgrind", "--tool=cachegrind", "--cache-sim=no", f"--cachegrind-out-file={counts}"]
        status = subprocess.call([*valgrind, *command, file], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        if status not in (0, 1, 3):
            sys.exit(f"{command} ends with status {status}")
        return int(counts.read_text().rpartition("summary:")[2])


def main() -> int:
    program, only = sys.argv[1], "".join(sys.argv[2:])
    starting = instructions([program], b"")
    passed = True
    for name, make, size, options in CASES:
        if only in name:
            small, large = (instructions([program, *options.split()], make(n)) - starting for n in (size, 10 * size))
            passed &= large / small <= MAX_RATIO
            print(f"{'ok  ' if large / small <= MAX_RATIO else 'FAIL'} {large / small:5.1f}  {name}", flush=True)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
