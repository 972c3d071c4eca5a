"""Every valid message goes from SIP/2.0 to SIP/3 and back with the same fields.

What docs/sip3.md lists as lost is left out of the comparison, and nothing else.
"""

import re
import unittest
from pathlib import Path

from cli.program import check, run, scratch_folder, shared_file

PLAIN_BUILD_ONLY = True  # It starts the program hundreds of times.


def is_cancel(message):
    return any(h["name"] == "CSeq" and h["value"].endswith("CANCEL") for h in message["headers"])


def essence(message):
    fields = [
        (header["name"].lower(), re.sub(r"\r\n[ \t]+", " ", header["value"]))
        for header in message["headers"]
    ]
    cseq = [value.split() for name, value in fields if name == "cseq"]
    kept = [field for field in fields if field[0] not in ("cseq", "content-length")]
    start = [message.get(part) for part in ("method", "uri", "status")]
    if message.get("method") == "CANCEL":
        return "CANCEL", int(cseq[0][0]), message["call_id"]
    return start, cseq, kept, message["body_size"]


class RoundTrip(unittest.TestCase):
    def compare(self, path, *options):
        """Returns how many messages were compared."""
        # These errors do not hinder the conversion, so their messages are compared too.
        harmless = ("--ignore", "min-se-misplaced,digest-without-qop,via-rport-value,register-uri-user")
        before = check(path, *options, *harmless)
        invalid = {f.get("message") for f in before.findings if f["severity"] == "error"}
        cut = {f.get("message") for f in before.findings if f["rule"] == "message-cut"}
        folder = scratch_folder(self)
        run("encode", *options, "-o", folder / "sip3", path)
        run("decode", "-o", folder / "sip2", folder / "sip3")
        after = check(folder / "sip2", "--input", "stream", *harmless)
        spoiled = {f.get("message") for f in after.findings if f["severity"] == "error"}
        decoded = iter(m for m in after.messages if m["message"] not in spoiled)
        invites, count = set(), 0
        for message in before.messages:
            if message.get("method") == "INVITE":
                invites.add(message.get("call_id"))
            if message["message"] in invalid | cut:
                continue
            if is_cancel(message) and ("status" in message or message["call_id"] not in invites):
                continue
            wanted = essence(message)
            self.assertTrue(any(essence(m) == wanted for m in decoded), (path, wanted))
            count += 1
        if options and count == 1:
            body = path.read_bytes().split(b"\r\n\r\n", 1)[1][: before.messages[0]["body_size"]]
            self.assertEqual((folder / "sip2").read_bytes().split(b"\r\n\r\n", 1)[1], body)
        return count

    def test_our_corpus(self):
        paths = [p for p in sorted(Path("corpus").rglob("*")) if p.is_file() and p.suffix != ".md"]
        datagram = {".sip": ["--input", "datagram"]}
        self.assertGreater(sum(self.compare(p, *datagram.get(p.suffix, [])) for p in paths), 50)

    def test_the_shared_captures(self):
        paths = sorted(shared_file("captures").glob("*.*cap*"))
        self.assertGreater(sum(self.compare(path) for path in paths), 1000)

    def test_the_torture_messages(self):
        paths = sorted([*shared_file("rfc4475").glob("*.dat"), *shared_file("rfc5118").glob("*-*")])
        self.assertGreater(sum(self.compare(path, "--input", "datagram") for path in paths), 30)
