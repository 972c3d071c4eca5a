"""tshark and sngrep read what `sipcheck export` writes."""

import subprocess
import unittest
from pathlib import Path

from capture.packets import datagram, pcap
from capture.traffic import every_encapsulation
from cli.program import TESTDATA, check, request, scratch_folder
from export.exported import export, packets
from export.private import INVITE

CHECKSUMS = [word for layer in ("ip", "udp", "tcp") for word in ("-o", f"{layer}.check_checksum:TRUE")]


def tshark(path: Path, wanted: str, field: str) -> list[str]:
    command = ["tshark", "-n", *CHECKSUMS, "-r", path, "-Y", wanted, "-T", "fields", "-e", field, "-E", "aggregator=\x1f"]
    output = subprocess.run(command, capture_output=True, check=True, text=True).stdout
    return [value for line in output.splitlines() for value in line.split("\x1f")]


def call_ids(path: Path) -> list[str]:
    return [message["call_id"] for message in check(path).messages if "call_id" in message]


def logged(transport: str, port: int, name: str) -> bytes:
    """A request as Asterisk logs it, with its transport and its sender."""
    message = request("OPTIONS", "Date: now", call_id=name)
    return f"<--- Received SIP request ({len(message)} bytes) from {transport}:192.0.2.1:{port} --->\n".encode() + message + b"\n"


class Viewers(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = scratch_folder(self)

    def exported(self, content: bytes | Path, *options: str | Path) -> Path:
        path = self.folder / "export.pcapng"
        path.write_bytes(export(content, *options))
        return path

    def assert_tshark_reads(self, path: Path) -> None:
        self.assertEqual(tshark(path, "sip", "sip.Call-ID"), call_ids(path))
        comments = [comment for packet in packets(path.read_bytes()) for comment in packet.comments]
        self.assertEqual(tshark(path, "frame.comment", "frame.comment"), comments)
        faults = "ip.checksum.status == 0 || udp.checksum.status == 0 || tcp.checksum.status == 0 || tcp.analysis.lost_segment"
        self.assertEqual(tshark(path, faults + " || tcp.analysis.retransmission", "frame.number"), [])

    def assert_sngrep_reads(self, path: Path) -> None:
        saved = self.folder / "sngrep.pcap"
        # No configuration file, no screen, and all dialogs, not only calls.
        subprocess.run(["sngrep", "-F", "-N", "-q", "-I", path, "-O", saved], check=True, timeout=60, stdin=subprocess.DEVNULL)
        self.assertEqual(call_ids(saved), call_ids(path))

    def test_transports(self) -> None:
        ways = [("UDP", 5060), ("TCP", 5060), ("TLS", 5061), ("TLS", 443), ("WS", 80), ("WS", 8080), ("WSS", 443), ("WSS", 8089)]
        log = b"".join(logged(transport, port, f"{transport}-{port}-{turn}") for transport, port in ways for turn in "ab")
        for content in (log, every_encapsulation()[0], pcap([datagram(INVITE)]), request()):
            for options in ((), ("--redact",)):
                path = self.exported(content, *options)
                self.assertEqual(len(call_ids(path)), len(check(content).messages))
                self.assert_tshark_reads(path)
                self.assert_sngrep_reads(path)

    def test_a_large_message(self) -> None:
        large = request("MESSAGE", "Content-Type: text/plain", "Date: now", body=b"x" * 200_000, call_id="large")
        self.assert_tshark_reads(self.exported(large + request()))

    @unittest.skipUnless(TESTDATA.exists(), "the shared captures are absent")
    def test_shared_calls(self) -> None:
        path = self.exported(TESTDATA / "calls", "--redact")
        self.assert_tshark_reads(path)
