"""No output shows a secret, however the line around it is broken."""

import os
import pty
import subprocess
import unittest

from bodies.cases import identity
from capture.packets import ALICE, BOB, datagram, pcap
from cli.program import ENVIRONMENT, PROGRAM, request, run, scratch_folder, shared_file
from export.exported import export
from export.planted import MARKER, planted_messages

FORMATS = ("text", "jsonl", "junit", "html")
# Either half of the marker is a leak.
HALVES = (MARKER[:6], MARKER[-6:])
BACK = {"src": BOB, "dst": ALICE}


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
                planted = planted_messages(0.05 if name == "jsonl" else 0.015, seed)
                self.assert_hidden(report(name, capture_of(planted)))

    def test_the_marker_is_there_to_be_shown(self):
        planted = planted_messages(0)
        for name in FORMATS:
            self.assertIn(MARKER, report(name, capture_of(planted), "--show-secrets"), name)

    def test_logs_hide_it_too(self):
        messages = [message for _, message in planted_messages(0.01)]
        text = b"\n".join(messages)
        escaped = "\n".join(repr(message) for message in messages).encode()
        prefixed = b"".join(b"Nov 14 22:13:20 pbx asterisk[12]: " + line for line in text.splitlines(keepends=True))
        for log in (text, text.replace(b"\r\n", b"\n"), escaped, prefixed):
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

    def test_calls_and_findings_between_messages(self):
        """They quote an earlier message, of which only some text is kept."""
        for password in (MARKER, f"p@{MARKER}", f"12;{MARKER}", f"a b{MARKER}", f"{MARKER * 9}", f"x>{MARKER}"):
            ends = f"From: <sip:alice:{password}@example.com>;tag=1\r\nTo: <sip:bob:{password}@example.com>"
            head = f"Via: SIP/2.0/UDP 192.0.2.1;branch=z9hG4bK%s\r\n{ends}%s\r\nCall-ID: c\r\nCSeq: 1 %s\r\n"
            contact = f"Contact: <sip:c:{password}@192.0.2.2>\r\nRecord-Route: <sip:r:{password}@192.0.2.2;lr>\r\n"
            texts = (
                f"INVITE sip:bob:{password}@example.com SIP/2.0\r\n" + head % (1, "", "INVITE") + contact,
                f"CANCEL sip:eve:{password}@example.com SIP/2.0\r\n" + head % (1, "", "CANCEL"),
                "SIP/2.0 200 OK\r\n" + head % (1, ";tag=2", "INVITE") + contact,
                "ACK sip:other@192.0.2.2 SIP/2.0\r\n" + head.replace("alice", "eve") % (2, ";tag=2", "ACK"),
            )
            frames = [datagram(f"{text}\r\n".encode(), **(BACK if text.startswith("SIP/") else {})) for text in texts]
            for name in FORMATS:
                shown = report(name, pcap(frames), "--calls")
                self.assertTrue("exchange-" in shown or password != MARKER)
                self.assert_hidden(shown)
            self.assert_hidden(export(pcap(frames)).decode("latin-1"))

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
            "Reply-To: <sip:sips%3Auser%40example.com@example.net>",
            'Proxy-Authorization: Unheard realm="r"',
        )
        body = b"v=0\r\na=ssrc:1 cname:a@b\r\na=ice-ufrag:abcd\r\nk=prompt\r\n"
        shown = report("jsonl", request("OPTIONS", *lines, body=body, call_id="a:b@c"))
        self.assertEqual(shown, report("jsonl", request("OPTIONS", *lines, body=body, call_id="a:b@c"), "--show-secrets"))

    def test_the_call_id_of_a_late_finding_stays(self):
        findings = run("--format", "jsonl", shared_file("calls/no-ack.pcapng")).findings
        self.assertEqual({"*" in f["call_id"] for f in findings if f["rule"].startswith("exchange-")}, {False})

    def test_shared_samples(self):
        for sample in sorted(shared_file("field/secrets").glob("*.sip")):
            for name in FORMATS:
                self.assertNotIn("SECRET", report(name, sample.read_bytes()), (sample.name, name))
