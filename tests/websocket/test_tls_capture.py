"""sipcheck on the captures of real peers in the corpus, as they are and after mishaps."""

import struct
import unittest
from pathlib import Path

from capture.packets import Connection, pcap, pcapng
from cli.program import check, run, scratch_folder

CORPUS = Path("corpus/transports")
TLS = sorted(path.stem for path in CORPUS.glob("tls*.pcap"))
APPLICATION_DATA = 23


def keys(name):
    return CORPUS / f"{name}.keys"


def records(name):
    """Each TLS record of a capture of one connection over Ethernet and IPv4, with its side."""
    data, at, ports, result = (CORPUS / f"{name}.pcap").read_bytes(), 24, [], []
    while at < len(data):
        (size,) = struct.unpack_from("<I", data, at + 8)
        segment = data[at + 16 + 34 : at + 16 + size]
        at += 16 + size
        ports.append(segment[:2])
        payload = segment[(segment[12] >> 4) * 4 :]
        while payload:
            end = 5 + int.from_bytes(payload[3:5], "big")
            result.append((int(segment[:2] != ports[0]), payload[:end]))
            payload = payload[end:]
    return result


def packets(talk, size=1400, lost=None):
    connection = Connection(dport=5061)
    result = connection.open()
    for number, (side, data) in enumerate(talk):
        segments = connection.send(data, side, size)
        result += segments[:1] + segments[2:] if number == lost else segments
    return result + connection.close()


def first_request(talk):
    """The requests are the client's two longest protected records."""
    sizes = [len(data) * (side == 0 and data[0] == APPLICATION_DATA) for side, data in talk]
    return min(sorted(range(len(sizes)), key=sizes.__getitem__)[-2:])


def calls(report):
    return [message["call_id"] for message in report.messages]


class TlsCapture(unittest.TestCase):
    def assert_skipped(self, report, reason):
        skipped = {name: count for name, count in report.summary["skipped"].items() if name.startswith("tls")}
        self.assertEqual((report.status, report.rules, skipped), (3, [], {reason: 1}))

    def test_the_corpus_gives_the_messages_that_tshark_gave(self):
        paths = sorted(CORPUS.glob("*.pcap"))
        self.assertGreater(len(paths), len(TLS))
        for path in paths:
            with self.subTest(path.stem):
                report = check(path, *(["--keylog", keys(path.stem)] if keys(path.stem).exists() else []))
                found = [f"{each['frame']} {each.get('method') or each['status']} {each['call_id']}" for each in report.messages]
                self.assertEqual(found, path.with_suffix(".expected").read_text().splitlines())
                self.assertEqual(report.status, 0)
                expected = "tls" if path.stem.startswith(("tls", "gnutls")) else "wss" if "wss" in path.stem else "ws"
                self.assertEqual(report.messages[0]["transport"], expected)

    def test_any_split_with_embedded_secrets(self):
        for name in TLS:
            for size in (1, 7):
                report = check(pcapng(packets(records(name), size), key_log=keys(name).read_bytes()))
                self.assertEqual((calls(report), report.rules), (["first"] * 2 + ["second"] * 2, []), name)

    def test_a_lost_or_garbled_record_costs_only_its_message(self):
        for name in sorted(set(TLS) - {"tls13-early-data", "tls12-aes256-renegotiation", "tls12-cbc-renegotiation"}):
            talk = records(name)
            victim = first_request(talk)
            report = check(pcap(packets(talk, 50, lost=victim)), "--keylog", keys(name))
            self.assertEqual((calls(report), report.rules), (["first", "second", "second"], ["capture-segment-lost"]), name)
            talk[victim] = (0, talk[victim][1][:-1] + bytes([talk[victim][1][-1] ^ 1]))
            report = check(pcap(packets(talk)), "--keylog", keys(name))
            self.assertEqual((calls(report), report.rules), (["first", "second", "second"], ["tls-record"]), name)

    def test_a_renegotiation_just_after_a_loss_is_counted(self):
        """TCP holds the client's new hello back, so the server's new key cannot be derived in time."""
        name = "tls12-aes256-renegotiation"
        report = check(pcap(packets(records(name), 50, lost=first_request(records(name)))), "--keylog", keys(name))
        self.assertEqual((calls(report), report.summary["skipped"]["tls-damaged"]), (["first", "second"], 1))

    def test_each_obstacle_has_its_reason(self):
        wrong_keys = scratch_folder(self) / "wrong"
        for name, suite in (("tls12-aes128", b"\xc0\x2b\x00"), ("tls13-chacha20", b"\x13\x03\x00")):
            capture, talk = CORPUS / f"{name}.pcap", records(name)
            self.assert_skipped(check(capture), "tls-no-key")
            self.assertIn("--keylog", run(capture).stderr)
            self.assert_skipped(check(capture, "--keylog", keys("tls12-chacha20")), "tls-no-key")
            wrong_keys.write_text("".join(f"{line[:-16]}{'0' * 16}\n" for line in keys(name).read_text().splitlines()))
            self.assert_skipped(check(capture, "--keylog", wrong_keys), "tls-wrong-key")
            self.assert_skipped(check(pcap(packets(talk[first_request(talk) :])), "--keylog", keys(name)), "tls-no-handshake")
            talk[1] = (1, talk[1][1].replace(suite, bytes([suite[0], 0xFE, 0])))
            self.assert_skipped(check(pcap(packets(talk)), "--keylog", keys(name)), "tls-unsupported-cipher")

    def test_only_the_secrets_of_the_data_are_needed(self):
        name = "tls13-early-data"
        lines = keys(name).read_bytes().splitlines(keepends=True)
        for missing, count, skipped in ((b"HANDSHAKE", 4, None), (b"EARLY", 3, 1)):
            report = check(pcapng(packets(records(name)), key_log=b"".join(line for line in lines if missing not in line)))
            self.assertEqual((len(report.messages), report.summary["skipped"].get("tls-no-key")), (count, skipped))

    def test_key_logs_as_people_save_them(self):
        name, saved = "tls13-chacha20", scratch_folder(self) / "keys"
        text = "".join(line + "\n" for line in keys(name).read_text().splitlines()[::-1] if line[0] != "#")
        for content, rules in [
            (text.replace("\n", "\r\n").encode("utf-8-sig"), []),
            (text.encode("utf-16"), []),
            (text.replace("\n", "\r").encode(), []),
            (text.upper().replace(" ", "\t").strip().encode(), []),
            (b"x" * 5000 + b"\nCLIENT_RANDOM 00 11\n" + text.encode(), ["tls-keylog"]),
        ]:
            saved.write_bytes(content)
            report = check(CORPUS / f"{name}.pcap", "--keylog", saved)
            self.assertEqual((len(report.messages), report.rules), (4, rules))

    def test_a_key_log_that_cannot_be_read(self):
        report = run("--keylog", "no-such-file", CORPUS / "tls12-aes128.pcap")
        self.assertEqual(report.status, 2)
        self.assertIn("no-such-file", report.stderr)
