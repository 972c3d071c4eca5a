"""sipcheck on what OpenSSL sends with each suite and version, and on resumed sessions."""

import ssl
import tempfile
import unittest
from pathlib import Path

from capture.packets import Connection, pcap, proxy_v2
from capture.traffic import call_ids, message
from cli.program import check, scratch_folder
from handshakes import contexts, converse, make_certificates

NO_ENCRYPT_THEN_MAC = 1 << 19
CBC = "ECDHE-ECDSA-AES128-SHA"


def exchange(name):
    return [(0, message(name)), (1, message(name, body=b"long\r\n" * 3000)), (0, message(name))]


def capture(*talks, size=1400):
    packets = []
    for number, talk in enumerate(talks):
        tcp = Connection(20000 + number, 5061)
        packets += tcp.open() + [packet for side, data in talk for packet in tcp.send(data, side, size)] + tcp.close()
    return pcap(packets)


class TlsSuites(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.certificates = make_certificates(Path(cls.enterClassContext(tempfile.TemporaryDirectory())))

    def setUp(self):
        self.keys = scratch_folder(self) / "keys"

    def ends(self, suite, version="TLSv1_2", options=0):
        ends = contexts(self.certificates, self.keys, version, options)
        ends[0].set_ciphers(f"{suite}:@SECLEVEL=0")
        return ends

    def tls_skips(self, report):
        return {name: count for name, count in report.summary["skipped"].items() if name.startswith("tls")}

    def test_every_suite_that_needs_no_more_than_a_certificate(self):
        talks, names = [], []
        for version in ("TLSv1", "TLSv1_1", "TLSv1_2"):
            for options in (0, NO_ENCRYPT_THEN_MAC):
                ends = self.ends("ALL:eNULL:!PSK:!SRP:!DH", version, options)
                for suite in ends[0].get_ciphers():
                    if suite["protocol"] < "TLSv1.2" or suite["protocol"] == "TLSv1.2" == version.replace("_", "."):
                        ends[0].set_ciphers(f"{suite['name']}:@SECLEVEL=0")
                        names.append(f"{version}.{suite['name']}.{options}")
                        talks.append(converse(ends, exchange(names[-1]))[0])
        self.assertGreater(len(names), 100)
        report = check(capture(*talks), "--keylog", self.keys, "--ignore", "exchange-*")
        self.assertEqual((call_ids(report), report.rules), ([name for name in names for _ in range(3)], []))

    def test_a_garbled_record_never_gives_garbage(self):
        for version, suite in (("TLSv1_2", CBC), ("TLSv1", CBC), ("TLSv1_2", "NULL-SHA256")):
            for options in (0, NO_ENCRYPT_THEN_MAC):
                talk, _ = converse(self.ends(suite, version, options), [(0, message(name)) for name in "abcd"])
                victim = bytearray(talk[-5][1])
                victim[-100] ^= 1
                talk[-5] = (0, bytes(victim))
                report = check(capture(talk), "--keylog", self.keys)
                self.assertEqual((call_ids(report), report.rules), (list("acd"), ["tls-record"]), (version, suite, options))

    def test_a_null_suite_needs_no_key(self):
        talk, _ = converse(self.ends("ECDHE-ECDSA-NULL-SHA"), exchange("a"))
        self.assertEqual(call_ids(check(capture(talk))), list("aaa"))

    def resumed(self, options, count):
        """So many sessions, and then each once more. As with GnuTLS, only the first are logged."""
        ends = self.ends(CBC, options=options)
        first = [converse(ends, [(0, message(f"new{n}"))]) for n in range(count)]
        ends[0].keylog_filename = None
        again = [converse(ends, [(0, message(f"again{n}"))], client.session) for n, (_, client) in enumerate(first)]
        self.assertTrue(all(client.session_reused for _, client in again))
        return [talk for talk, _ in first], [talk for talk, _ in again]

    def test_sessions_resumed_by_ticket_and_by_id(self):
        for options in (0, ssl.OP_NO_TICKET):
            first, again = self.resumed(options, 40)
            report = check(capture(*first, *again, size=100), "--keylog", self.keys)
            self.assertEqual((report.summary["messages"], self.tls_skips(report)), (80, {}))

    def test_a_session_whose_first_connection_was_not_captured(self):
        _, again = self.resumed(0, 3)
        self.assertEqual(call_ids(check(capture(*again), "--keylog", self.keys)), ["again0", "again1", "again2"])
        self.assertEqual(self.tls_skips(check(capture(*again))), {"tls-no-key": 3})

    def test_a_hello_that_spans_records(self):
        first, again = self.resumed(0, 40)
        hello = again[0][0][1]
        records = [hello[:3] + len(part).to_bytes(2) + part for part in (hello[5:7], hello[7:60], hello[60:200], hello[200:])]
        report = check(capture(*first, [(0, b"".join(records)), *again[0][1:]]), "--keylog", self.keys)
        self.assertEqual(call_ids(report)[-1], "again0")

    def test_an_unknown_version_is_named(self):
        old, _ = converse(self.ends(CBC), exchange("a"))
        new, _ = converse(self.ends("ALL", "TLSv1_3"), exchange("a"))
        talks = [[(side, data.replace(b"\0\x2b\0\2\3\4", b"\0\x2b\0\2\x7f\x1c")) for side, data in new]]
        for version in (b"\3\0", b"\3\5", b"\4\0"):
            hellos = [(side, data[:1] + version + data[3:9] + version + data[11:]) for side, data in old[:2]]
            talks += [hellos + old[2:], [old[0], (1, old[1][1][:9] + version + old[1][1][11:]), *old[2:]]]
        report = check(capture(*talks), "--keylog", self.keys)
        self.assertEqual((report.status, self.tls_skips(report)), (3, {"tls-unknown-version": len(talks)}))

    def test_behind_a_load_balancer(self):
        talk, _ = converse(self.ends("ALL", "TLSv1_3"), exchange("a"))
        report = check(capture([(0, proxy_v2("198.51.100.7", "203.0.113.9")), *talk]), "--keylog", self.keys)
        self.assertEqual([each["src"] for each in report.messages], ["198.51.100.7:1234", "203.0.113.9:5070", "198.51.100.7:1234"])
        self.assertEqual(report.messages[0]["transport"], "tls")
