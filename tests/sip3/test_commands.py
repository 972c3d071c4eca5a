"""`--input sip3`, `sipcheck encode` and `sipcheck decode`."""

import gzip
import os
import re
import subprocess
import unittest
from pathlib import Path

from cli.program import ENVIRONMENT, PROGRAM, check, request, run, scratch_folder, shared_file

# Made by the first release. It must open in every later one.
VERSION_1 = Path("tests/sip3/version-1.sip3")


def binary(*arguments, stdin=b""):
    process = subprocess.run(
        [PROGRAM, *arguments], input=stdin, capture_output=True, env=ENVIRONMENT, timeout=120
    )
    assert process.returncode in range(4), process.stderr
    return process


def encode(text, *options):
    return binary("encode", "--input", "stream", *options, "-o", "-", "-", stdin=text)


def decode(data):
    return binary("decode", "-", stdin=data)


def response(status, to):
    kept = [line for line in to.split(b"\r\n")[1:] if re.match(rb"Via|From|To|Call-ID|CSeq", line)]
    return b"\r\n".join([b"SIP/2.0 " + status, *kept, b"Content-Length: 0\r\n\r\n"])


def frame(kind, payload):
    return bytes([kind, 0x40 | len(payload) >> 8, len(payload) & 0xFF]) + payload


def headers(*fields):
    """A HEADERS frame of literals, made without our encoder. For short fields only."""
    section = b"\0\0"
    for name, value in fields:
        section += bytes([0x20 | len(name)] if len(name) < 7 else [0x27, len(name) - 7])
        section += name.encode() + bytes([len(value)]) + value.encode()
    return frame(1, section)


DIALOG = [
    ("via", "SIP/2.0/QUIC a.example"),
    ("from", "<sips:a@a.example>;tag=1"),
    ("to", "<sips:b@b.example>;tag=2"),
    ("call-id", "42"),
]
OPTIONS = [(":method", "OPTIONS"), (":request-uri", "sips:b@b.example"), *DIALOG, ("max-forwards", "70")]
INVITE = request("INVITE", "Contact: <sip:alice@192.0.2.1>", "Content-Type: text/plain", body=b"a\0\r\n", branch="776")
CANCEL = request("CANCEL", branch="776")
CALL = [INVITE, response(b"100 Trying", INVITE), CANCEL, response(b"487 Request Terminated", INVITE)]


class Stream(unittest.TestCase):
    def test_a_request_needs_no_cseq_or_branch(self):
        result = check(headers(*OPTIONS), "--input", "sip3")
        self.assertEqual((result.status, result.rules), (0, []))
        self.assertEqual([(m["method"], m["transport"]) for m in result.messages], [("OPTIONS", "sip3")])

    def test_headers_are_held_to_their_grammar(self):
        result = check(headers(*OPTIONS, ("expires", "soon")), "--input", "sip3")
        self.assertEqual((result.status, result.findings[0]["header"]), (1, "Expires"))

    def test_responses_before_a_fault_are_kept(self):
        first = headers((":status", "100"), *DIALOG)
        stream = first + headers((":status", "200"), ("Via", "x"))
        result = check(stream, "--input", "sip3")
        self.assertEqual((result.status, result.rules), (1, ["sip3-upper-case-name"]))
        self.assertEqual([message["status"] for message in result.messages], [100])
        self.assertIn(f"stream error SIP3_MESSAGE_ERROR, at byte {len(first)}", result.findings[0]["text"])

    def test_faults(self):
        for stream, rule in [
            (headers(*OPTIONS, ("cseq", "1 OPTIONS")), "sip3-cseq"),
            (headers((":method", "CANCEL"), *OPTIONS[1:]), "sip3-cancel-method"),
            (headers(*OPTIONS)[:-1], "sip3-frame-layout"),
            (frame(0, b"x"), "sip3-frame-unexpected"),
            (frame(1, b"\x02\x00\x80"), "sip3-field-section"),
        ]:
            with self.subTest(rule):
                result = check(stream, "--input", "sip3")
                self.assertEqual((result.status, result.rules), (1, [rule]))

    def test_sip2_is_named_as_such(self):
        result = check(INVITE, "--input", "sip3")
        self.assertEqual(result.status, 2)
        self.assertIn("sipcheck encode", result.stderr)

    def test_decoding_makes_up_a_cseq_and_a_branch(self):
        text = decode(headers(*OPTIONS)).stdout
        self.assertRegex(text, rb"(?s)a.example;branch=z9hG4bK\w{16}\r\n.*\r\nCSeq: 1 OPTIONS\r\n")
        self.assertEqual(check(text, "--input", "stream").rules, [])

    def test_raw_takes_one_direction_of_one_stream(self):
        stream = encode(CALL[1] + CALL[3], "--raw").stdout
        self.assertEqual([m["status"] for m in check(stream, "--input", "sip3").messages], [100, 487])
        refused = encode(INVITE + INVITE, "--raw")
        self.assertEqual(refused.returncode, 1)
        self.assertIn(b"message 2 is left out", refused.stderr)
        self.assertEqual(len(check(refused.stdout, "--input", "sip3").messages), 1)


class Recording(unittest.TestCase):
    def test_a_cancelled_call_comes_back_byte_for_byte(self):
        encoded = encode(b"".join([*CALL, response(b"200 OK", CANCEL)]))
        self.assertEqual(encoded.returncode, 0)
        self.assertIn(b"CANCELs as frames: 1; their responses, which SIP/3 has not: 1", encoded.stderr)
        self.assertNotIn(b"CANCEL", encoded.stdout)
        self.assertEqual(decode(encoded.stdout).stdout, b"".join(CALL))

    def test_version_1_opens(self):
        self.assertEqual(decode(VERSION_1.read_bytes()).stdout, b"".join(CALL))

    def test_it_is_told_by_content_also_compressed_or_joined(self):
        result = check(gzip.compress(VERSION_1.read_bytes() * 2))
        self.assertEqual((result.summary["messages"], result.summary["errors"]), (6, 0))

    def test_a_cut_or_later_file_is_an_error_that_loses_nothing(self):
        whole = VERSION_1.read_bytes()
        cut = decode(whole[:-3])
        self.assertEqual((cut.returncode, cut.stdout), (2, b"".join(CALL)))
        self.assertIn(b"cut short", cut.stderr)
        later = decode(whole[:8] + b"\x02" + whole[9:])
        self.assertEqual(later.returncode, 2)
        self.assertIn(b"version 2", later.stderr)

    def test_more_transactions_than_stay_open(self):
        requests = [request(call_id=f"c{n}") for n in range(1500)]
        statuses = [b"100 Trying", b"200 OK"]
        text = b"".join(one + response(statuses[n % 2], one) for n, one in enumerate(requests))
        self.assertEqual(decode(encode(text).stdout).stdout, text)

    def test_the_savings_are_those_of_the_bytes_written(self):
        result = encode(INVITE, "--raw")
        text, plain, _ = (int(n) for n in re.findall(rb"(?m)^SIP/.{28} +(\d+)", result.stderr))
        settings = len(b"\x00\x04\x05\x06\x80\x10\x00\x00")
        self.assertEqual((text, plain), (len(INVITE), len(result.stdout) + 2 * settings))

    def test_a_directory_is_walked_as_when_checking(self):
        folder = scratch_folder(self)
        (folder / "a.sip").write_bytes(request(call_id="first"))
        (folder / "link-to-folder").symlink_to(folder)
        os.mkfifo(folder / "pipe")
        (folder / "link-to-pipe").symlink_to("pipe")
        result = run("encode", "-o", folder / "out.sip3", folder)
        self.assertEqual(result.status, 0, result.stderr)
        self.assertIn("3 packets, lines or files", result.stderr)
        self.assertEqual([message["call_id"] for message in check(folder / "out.sip3").messages], ["first"])

    def test_wrong_usage(self):
        path = scratch_folder(self) / "invite.sip"
        path.write_bytes(INVITE)
        for arguments in [
            ["encode"],
            ["encode", "--table-size", "lots", path],
            ["encode", "--input", "none", path],
            ["encode", "-o", path, path],
            ["decode", "--raw", path],
            ["decode", path.parent / "absent"],
            ["decode", path],
        ]:
            with self.subTest(arguments):
                self.assertEqual(run(*arguments).status, 2)
        self.assertEqual(path.read_bytes(), INVITE)
        self.assertEqual(run("encode", "-", stdin=b"no SIP here\n").status, 3)
