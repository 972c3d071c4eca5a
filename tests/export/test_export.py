"""`sipcheck export`: the packets, their comments, the stand-ins, and the care of the output file."""

import base64
import ipaddress
import os
import re
import subprocess
import unittest
from collections import Counter

from capture.packets import datagram, pcap
from cli.program import ENVIRONMENT, PROGRAM, check, request, run, scratch_folder, shared_file
from export.exported import export, packets
from export.planted import MARKER, planted_messages
from export.private import INVITE, PRIVATE

BAD_USER = "Reply-To: <sip:wombat#1@quokka_bank.test>"


def capture(*messages):
    return pcap(map(datagram, messages))


def rules_of(outcome):
    """Findings about the packets and the text around the messages cannot be had again."""
    return Counter(rule for rule in outcome.rules if not rule.startswith(("capture-", "text-", "stream-", "websocket-", "tls-")))


def redacted(*messages):
    return [packet.payload.decode("latin-1") for packet in packets(export(capture(*messages), "--redact"))]


class Packets(unittest.TestCase):
    def test_messages_keep_their_bytes_ends_and_times(self):
        messages = [request(call_id="a"), request("OPTIONS", BAD_USER, call_id="b")]
        content = export(capture(*messages))
        self.assertEqual([packet.payload for packet in packets(content)], messages)
        for before, after in zip(check(capture(*messages)).messages, check(content).messages, strict=True):
            self.assertEqual(before, after)

    def test_each_finding_is_a_comment(self):
        content = capture(request(call_id="a"), request("OPTIONS", BAD_USER, "Date: now"))
        first, second = packets(export(content))
        findings = check(content).findings
        self.assertEqual((first.comments, len(second.comments)), ([], len(findings)))
        for comment, finding in zip(second.comments, findings):
            self.assertIn(f"{finding['severity']}: {finding['text']} [{finding['rule']}]", comment)
        self.assertEqual(packets(export(content, "--ignore", "*"))[1].comments, [])

    def test_comments_have_a_limit(self):
        (packet,) = packets(export(capture(request("OPTIONS", *["no header"] * 300))))
        self.assertEqual((len(packet.comments), packet.comments[-1]), (257, "and 44 more findings"))

    def test_findings_between_messages_are_on_their_own_packets(self):
        seen = 0
        for path in sorted(shared_file("calls").glob("*.pcap*")):
            wanted = sorted((f["message"], f["rule"]) for f in check(path).findings if f["rule"].startswith("exchange-") and f["message"])
            carrying = [packet for packet in packets(export(path)) if packet.payload]
            found = [(number, rule) for number, packet in enumerate(carrying, 1) for comment in packet.comments
                     for rule in re.findall(r"^\w+: .*\[(exchange-[\w-]+)\]", comment)]  # fmt: skip
            self.assertEqual(sorted(found), wanted, path.name)
            seen += len(found)
        self.assertGreater(seen, 0)

    def test_filters(self):
        content = export(capture(request(call_id="a"), request(call_id="b")), "--call-id", "b")
        self.assertEqual([packet.payload for packet in packets(content)], [request(call_id="b")])

    def test_a_text_has_no_addresses_or_times(self):
        (packet,) = packets(export(b"Sent:\n" + request().replace(b"\r", b"")))
        self.assertEqual((packet.source, packet.destination, packet.time), ("0.0.0.0", "0.0.0.0", 0))
        self.assertEqual(packet.payload, request())

    def test_a_time_of_day_falls_on_the_first_day(self):
        (packet,) = packets(export(b"00:20:10: //-1/SIP/Msg/ccsipDisplayMsg:\nSent:\n" + request()))
        self.assertEqual(packet.time, (20 * 60 + 10) * 10**9)

    def test_a_message_too_large_for_a_packet_goes_over_tcp(self):
        large = request("MESSAGE", "Content-Type: text/plain", "Date: now", body=b"x" * 200_000)
        content = export(large + request(), "--ignore", "exchange-*")
        pieces = [packet for packet in packets(content) if packet.payload]
        self.assertEqual(b"".join(packet.payload for packet in pieces), large + request())
        self.assertEqual([len(packet.comments) for packet in pieces], [0, 0, 0, 1, 0])
        self.assertEqual([message["size"] for message in check(content).messages], [len(large), len(request())])

    def test_a_broken_message_on_a_stream_does_not_swallow_the_next(self):
        folder = scratch_folder(self)
        (folder / "1").write_bytes(request(call_id="a") + request(call_id="b").replace(b"Length: 0", b"Length: 900"))
        (folder / "2").write_bytes(request(call_id="c") + request(call_id="d"))
        again = check(export(folder, "--input", "stream"))
        self.assertEqual([(m["call_id"], m["transport"]) for m in again.messages], [(name, "tcp") for name in "abcd"])
        self.assertEqual(rules_of(again), rules_of(check(folder, "--input", "stream")))

    def test_secrets_are_masked(self):
        content = capture(*(message for _, message in planted_messages(0.02)))
        self.assertIn(MARKER.encode(), export(content, "--show-secrets"))
        for options in ((), ("--redact",)):
            self.assertEqual(re.findall(rb".*(?:ZqSECR|CRETqZ).*", export(content, *options)), [])

    def test_a_masked_secret_is_no_new_fault(self):
        self.assertEqual(rules_of(check(export(capture(INVITE)))), rules_of(check(capture(INVITE))))


class Redaction(unittest.TestCase):
    def test_nothing_private_is_left(self):
        content = export(capture(INVITE), "--redact")
        token = re.search(rb"Identity: ([\w-]+)\.([\w-]+)\.", content)
        claims = b"".join(base64.urlsafe_b64decode(part + b"==") for part in token.groups())
        text = (content + claims).lower().decode("latin-1")
        self.assertEqual([word for word in PRIVATE if word in text], [])
        self.assertEqual([word for word in PRIVATE if word not in INVITE.lower().decode("latin-1")], [])
        self.assertEqual(rules_of(check(content)), rules_of(check(capture(INVITE))))

    def test_nor_when_the_message_is_broken(self):
        breaks = [(b"\r\n", b"\n"), (b"\r\n", b"\r"), (b"\r\n\r\n", b"\r\n"), (b": ", b" "), (b"<", b""), (b">", b""), (b'"', b""),
                  (b"sip:", b""), (b"@", b"@@"), (b";", b" ; "), (b"Content-Type", b"Type"), (b"\r\nS", b" S"), (b"=", b" = ")]  # fmt: skip
        start, rest = INVITE.split(b"\r\nMax", 1)
        for (old, new), text in zip(breaks, redacted(*(start + b"\r\nMax" + rest.replace(*each) for each in breaks)), strict=True):
            self.assertEqual([word for word in PRIVATE if word in text.lower()], [], (old, new))

    def test_what_a_vendor_needs_stays(self):
        (text,) = redacted(INVITE)
        self.assertEqual(len(text), len(INVITE))
        for kept in ("SIP/2.0/TCP", ":5070;branch=z9hG4bK", ";rport=5070", ":5062;transport=tcp>", ";user=phone", "index=1.1.1.1",
                     "%3Bcause%3D302", "Yealink SIP-T46S 66.86.0", "3GPP-E-UTRAN-FDD", "X-Customer: xxxxxx xxxxxxx", " 7 IN IP4 10.",
                     "m=audio 4000 RTP/SAVP 0", "a=rtpmap:0 PCMU/8000", "AES_CM_128_HMAC_SHA1_80 inline:XXXX", "typ srflx",
                     "<status>open</status>", "urn:ietf:params:xml:ns:pidf", "Tue, 14 Nov 2023", "SIP/2.0 200 OK"):  # fmt: skip
            self.assertIn(kept, text)

    def test_a_number_has_one_stand_in_in_all_its_forms(self):
        (text,) = redacted(INVITE)
        (national,) = re.findall(r"From: <sip:\+1(\d{10})@", text)
        self.assertIn(f"<tel:+1-{national[:3]}-{national[3:6]}-{national[6:]}>", text)
        self.assertIn(f"History-Info: <sip:{national}@", text)

    def test_different_words_stay_different(self):
        users = [str(number) for number in range(1, 120)] + list("abcdefghijklmnopqrstuvwxyz")
        texts = redacted(*(request("OPTIONS", f"Reply-To: <sip:{user}@h>") for user in users * 2))
        stand_ins = [re.search(r"Reply-To: <sip:(\w+)@", text)[1] for text in texts]
        self.assertEqual(stand_ins[: len(users)], stand_ins[len(users) :])
        self.assertEqual(len(set(stand_ins)), len(users))

    def test_an_address_keeps_its_kind_and_its_neighbours(self):
        originals = ["10.1.2.3", "10.1.2.44", "172.20.0.9", "172.99.0.9", "192.168.1.1", "192.168.2.1", "100.64.9.9", "169.254.7.7",
                     "127.0.0.1", "239.1.2.3", "81.2.69.142", "8.8.8.8", "fd12:3456::1", "fe80::21a:a0ff:fe07:32e0", "2a02:c0de::7"]  # fmt: skip
        texts = redacted(*(request("OPTIONS", f"Subject: {address}") for address in originals))
        stand_ins = [re.search(r"Subject: (\S+)", text)[1] for text in texts]
        for pair in zip(originals, stand_ins):
            self.assertNotIn(pair[1], originals)
            for kind in ("is_private", "is_global", "is_loopback", "is_link_local", "is_multicast"):
                self.assertEqual(*(getattr(ipaddress.ip_address(address), kind) for address in pair), (pair, kind))
        self.assertEqual(stand_ins[0].split(".")[:3], stand_ins[1].split(".")[:3])

    def test_packets_and_headers_agree(self):
        (packet,) = packets(export(capture(request()), "--redact"))
        self.assertNotEqual(packet.source, "192.0.2.1")
        self.assertIn(f"UDP {packet.source}:5060;".encode(), packet.payload)

    def test_comments_quote_the_stand_ins(self):
        (packet,) = packets(export(capture(request("OPTIONS", "Contact: <sip:wombat@quokka.9bank>")), "--redact"))
        (host,) = re.findall(r"Contact: <sip:\w+@(.*)>", packet.payload.decode())
        self.assertIn(host, packet.comments[0])
        self.assertNotIn("quokka", packet.comments[0])

    def test_shared_captures(self):
        paths = [*sorted(shared_file("captures").glob("*cap*")), *sorted(shared_file("calls").glob("*cap*"))]
        for path in paths:
            original = check(path)
            if not original.messages:
                continue
            with self.subTest(path.name):
                content = export(path, "--redact")
                again = check(content)
                self.assertEqual((len(again.messages), rules_of(again)), (len(original.messages), rules_of(original)))
                written = packets(content)
                text = "\n".join(f"{p.source} {p.destination} {p.payload.decode('latin-1')} {p.comments}" for p in written)
                self.assertEqual(addresses_in(str(original.messages)) & addresses_in(text), set())
                self.assertEqual(users_in(original) & users_in(again), set())


def addresses_in(text):
    found = re.findall(r"(?<![\d.])(?:\d{1,3}\.){3}\d{1,3}(?![\d.])|\b[0-9a-f]{4}(?::[0-9a-f]{0,4}){3,7}", text)
    return set(found) - {"0.0.0.0"}


def users_in(outcome):
    return {user for user in re.findall(r"(?:sips?|tel):([^@\s<>;:\"]+)[@;]", str(outcome.messages)) if not user.lower().startswith("anonymous")}


class Output(unittest.TestCase):
    def setUp(self):
        self.folder = scratch_folder(self)
        self.input = self.folder / "calls" / "in.pcap"
        self.input.parent.mkdir()
        self.input.write_bytes(capture(request("OPTIONS", BAD_USER)))

    def test_no_input_is_overwritten(self):
        keys, link, alias = self.folder / "keys", self.folder / "link", self.folder / "alias"
        keys.write_text(f"CLIENT_RANDOM {'0' * 64} {'0' * 96}\n")
        link.symlink_to(self.input)
        os.link(self.input, alias)
        before = self.input.read_bytes(), keys.read_bytes()
        for words in (
            ("-o", self.input, self.input),
            (self.input, f"--output={link}"),
            (f"-o{alias}", self.input),
            ("-o", self.input, self.input.parent),
            ("-o", keys, "--keylog", keys, self.input),
            ("-o", keys, f"--keylog={keys}", self.input),
        ):
            outcome = run("export", *words)
            self.assertEqual((outcome.status, "would overwrite an input" in outcome.stderr), (2, True), words)
        with self.input.open("rb") as stdin:
            process = subprocess.run([PROGRAM, "export", "-o", self.input, "-"], stdin=stdin, capture_output=True, env=ENVIRONMENT)
        self.assertEqual(process.returncode, 2)
        self.assertEqual((self.input.read_bytes(), keys.read_bytes()), before)

    def test_an_older_file_is_replaced_only_by_an_export(self):
        out = self.folder / "out"
        self.assertEqual((run("export", "-o", out, "--call-id", "none", self.input).status, out.exists()), (3, False))
        out.write_bytes(b"old" * 9000)
        self.assertEqual((run("export", "-o", out, self.folder / "absent").status, out.read_bytes()), (2, b"old" * 9000))
        self.assertEqual((run("export", "-o", out, self.input).status, out.read_bytes()), (0, export(self.input)))
        self.assertNotIn(b"in.pcap", out.read_bytes())

    def test_exit_statuses(self):
        out = self.folder / "out"
        for status, words in (
            (1, ("-o", out, "--fail-on", "error")),
            (2, ()),
            (2, ("-o", out, "--redact", "--show-secrets")),
            (2, ("-o", "/dev/full")),
            (2, ("-o", self.folder / "absent" / "out")),
        ):
            self.assertEqual(run("export", *words, self.input).status, status, words)
