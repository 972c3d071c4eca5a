"""No output shows a secret, however the line around it is broken."""

import os
import pty
import subprocess
import unittest

from bodies.cases import identity
from capture.packets import datagram, pcap
from cli.program import ENVIRONMENT, PROGRAM, request, run, scratch_folder, shared_file
from export.planted import MARKER, planted_messages

FORMATS = ("text", "jsonl", "junit", "html")
# Either half of the marker is a leak.
HALVES = (MARKER[:6], MARKER[-6:])


def capture_of(planted):
    return pcap(datagram(message) for _, message in planted)


def report(name, content, *options):
    outcome = run("--format", name, "--messages", "--all", *options, "-", stdin=content)
    return outcome.stdout + outcome.stderr


def on_a_terminal(*arguments):
    ours, theirs = pty.openpty()
    process = subprocess.Popen([PROGRAM, *arguments], stdout=theirs, stderr=theirs, env=ENVIRONMENT)
    os.close(theirs)
    with process, open(ours, "rb", buffering=0) as screen:
        shown = b""
        try:
            while piece := screen.read(65536):
                shown += piece
        except OSError:  # The other end is closed.
            pass
    return shown.decode()


class Secrets(unittest.TestCase):
    def assert_hidden(self, output):
        self.assertEqual([line[:300] for line in output.split("\n") if any(half in line for half in HALVES)][:3], [])

    def test_no_format_shows_the_marker(self):
        for seed, name in enumerate(FORMATS):
            with self.subTest(name):
                planted = planted_messages(0.1 if name == "jsonl" else 0.02, seed)
                self.assert_hidden(report(name, capture_of(planted)))

    def test_the_marker_is_there_to_be_shown(self):
        planted = planted_messages(0)
        for name in FORMATS:
            self.assertIn(MARKER, report(name, capture_of(planted), "--show-secrets"), name)

    def test_logs_hide_it_too(self):
        messages = [message for _, message in planted_messages(0.01)]
        for log in (b"\n".join(messages), b"\n".join(messages).replace(b"\r\n", b"\n")):
            self.assert_hidden(report("jsonl", log))

    def test_a_password_may_hold_any_byte(self):
        messages = [
            request("OPTIONS", f"Reply-To: <{scheme}bob:{start}{chr(byte)}{MARKER}@example.com>")
            for scheme in ("sip:", "ftp://")
            for start in ("", "12", "p@ss")
            for byte in range(256)
        ]
        self.assert_hidden(report("jsonl", pcap(map(datagram, messages))))

    def test_sentences_and_fixes_quote_no_byte_of_it(self):
        for password, traces in (("ab^cd", ("^", "5E")), ("a\xe9b", ("E9",)), ("x{y", ("{", "7B"))):
            message = request("OPTIONS", f"Reply-To: <sip:bob:{password}@example.com>")
            for options, is_shown in (((), False), (("--show-secrets",), True)):
                findings = run("--format", "jsonl", *options, "-", stdin=pcap([datagram(message)])).findings
                words = " ".join(finding["text"] + finding.get("fix", "") for finding in findings)
                self.assertEqual(any(trace in words for trace in traces), is_shown, words)

    def test_documents(self):
        for member in ('"password": "%s"', '"password" "%s"', '"password": %s', '"pasword": "a"%s"', "'password': '%s'"):
            document = '{"phone-number": "+15551234567", "provider-domain": "a_b", %s x}' % (member % MARKER)
            for name in FORMATS:
                self.assert_hidden(report(name, document.encode(), "--input", "rue-config"))

    def test_decode_on_a_terminal(self):
        folder = scratch_folder(self)
        (folder / "in").write_bytes(capture_of(planted_messages(0)))
        encoded = run("encode", "-o", folder / "sip3", folder / "in")
        shown = on_a_terminal("decode", folder / "sip3")
        self.assertIn("Authorization: Bearer ***", shown)
        self.assert_hidden(encoded.stdout + encoded.stderr + shown)

    def test_ripp(self):
        invite = request("INVITE", identity(), f"P-Asserted-Identity: <sip:bob:{MARKER}@example.com>")
        invite = invite.replace(b"sip:bob@", f"sip:bob:{MARKER}@".encode())
        for action in ("request", "events"):
            outcome = run("ripp", action, "https://example.com/de305d54-75b4-431b-adb2-eb6b9e546014", "-", stdin=invite)
            self.assertEqual(outcome.status, 0, outcome.stderr)
            self.assert_hidden(outcome.stdout + outcome.stderr)

    def test_what_is_no_secret_stays(self):
        lines = (
            'Authorization: Digest username="a@b", realm="r" nonce="a,b=", uri="sip:h:5060", nc=1, qop="auth"',
            'WWW-Authenticate: Digest realm="r", nonce="n", stale=false, qop="auth,auth-int"',
            'Contact: <sip:h:5060>;x="a@b", <sip:a@[2001:db8::1]:5060;gr=urn:uuid:1>, <sip:h:50x0>',
            "Contact: sip:h:5060,sip:a@b:c, <sip:2001:db8::1>",
            "Refer-To: <sip:a@h:5060?Replaces=1@b%3Bto-tag%3D2>",
            'Reason: Q.850;cause=57;text="Bearer capability not authorized"',
            'Warning: 399 h:5060 "Wrong password for a@b, bad response: 500"',
            "Replaces: a:b@c;to-tag=1;from-tag=2",
            "k: timer",
        )
        body = b"v=0\r\na=ssrc:1 cname:a@b\r\na=ice-ufrag:abcd\r\nk=prompt\r\n"
        shown = report("jsonl", request("OPTIONS", *lines, body=body, call_id="a:b@c"))
        self.assertEqual(shown, report("jsonl", request("OPTIONS", *lines, body=body, call_id="a:b@c"), "--show-secrets"))

    def test_shared_samples(self):
        for sample in sorted(shared_file("field/secrets").glob("*.sip")):
            for name in FORMATS:
                self.assertNotIn("SECRET", report(name, sample.read_bytes()), (sample.name, name))
