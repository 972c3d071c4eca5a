"""Known SIP traffic, and what the tests ask of a run."""

import unittest
from collections.abc import Iterable

from capture.encapsulations import ALL
from capture.packets import ALICE, ALICE6, BOB, BOB6, SCTP, Connection, Pcapng
from capture.packets import data_chunk, datagram, ip, pcap, sctp
from cli.program import Run, check, request

# The readers' tests repeat requests that nobody answers.
NO_CALLS = ("--ignore", "exchange-*")


def message(call_id: str, *extra: str, body: bytes = b"") -> bytes:
    typed = ("Content-Type: text/plain",) if body else ()
    return request("MESSAGE" if body else "OPTIONS", *extra, *typed, body=body, call_id=call_id)


def response(call_id: str) -> bytes:
    lines = message(call_id).replace(b"Max-Forwards: 70\r\n", b"").split(b"\r\n", 1)[1]
    return b"SIP/2.0 200 OK\r\n" + lines.replace(b"bob@example.com>", b"bob@example.com>;tag=7")


def call_ids(result: Run) -> list[str]:
    return [found.get("call_id") for found in result.messages]


def every_encapsulation() -> tuple[bytes, list[str]]:
    """One file with each transport and IP version in each encapsulation, and its Call-IDs."""
    file, names = Pcapng(), []
    blocks = [file.section()] + [file.interface(link) for link, _ in ALL.values()]
    for index, (name, (_, wrap)) in enumerate(ALL.items()):
        for version, src, dst in ((4, ALICE, BOB), (6, ALICE6, BOB6)):
            ids = [f"{name.replace(' ', '-')}.v{version}.{kind}" for kind in ("udp", "tcp", "sctp")]
            packets = [
                datagram(message(ids[0]), src, dst),
                *Connection(20000 + index, src=src, dst=dst).send(message(ids[1])),
                ip(SCTP, sctp(data_chunk(message(ids[2]), version), sport=20000 + index), src, dst),
            ]
            blocks += [file.packet(wrap(packet), index) for packet in packets]
            names += ids
    return b"".join(blocks), names


class CaptureTest(unittest.TestCase):
    def expect(
        self,
        capture: bytes | Iterable[bytes],
        found: str,
        rules: Iterable[str] = (),
        skipped: dict[str, int] | None = None,
        options: Iterable[str] = (),
    ) -> Run:
        """`found` has the Call-IDs in order. Of the skips, only those named are compared."""
        result = check(capture if isinstance(capture, bytes) else pcap(capture), *NO_CALLS, *options)
        self.assertEqual(call_ids(result), found.split())
        self.assertEqual(result.rules, list(rules))
        counts = result.summary["skipped"]
        self.assertEqual({name: counts.get(name, 0) for name in skipped or {}}, skipped or {})
        return result
