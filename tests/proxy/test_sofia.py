"""Sofia-SIP must read the same routing fields from every valid message, or an RFC must say why not."""

import os
import re
import shutil
import subprocess
import sys
import unittest
from collections import defaultdict
from pathlib import Path

from cli.program import request, shared_file

sys.path.append("bench/workloads")
import captured
import generate

PLAIN_BUILD_ONLY = True
PROGRAM = Path(os.environ["SIPCHECK_BUILD"], "tests/proxy/sofia")

# Where Sofia-SIP reads otherwise: bytes of the message, the fields that differ, and who is right.
EXPLAINED = [
    (rb'\nTo: "[^"]*\\\x00', ".*", "it refuses a NUL in a quoted-pair, which RFC 3261 section 25.1 allows"),
]


def canonical(field, text):
    """Sofia-SIP rewrites some spellings that are equivalent (RFC 3261 sections 7.3.1 and 19.1.4)."""
    part = field.split(".")[1]
    if part == "transport":
        return text.upper()
    if part == "port":
        return int(text)
    if part in ("user", "password", "params", "headers", "uri"):
        return re.sub(rb"%([0-9A-Fa-f]{2})", unescape_unless_reserved, text)
    return text


def unescape_unless_reserved(match):
    byte = bytes([int(match[1], 16)])
    return match[0].upper() if byte in b";/?:@&=+$,%" else byte


def readings(messages):
    """Yields each valid message with the two parsers' fields."""
    records = b"".join(b"%d\n%s" % (len(message), message) for message in messages)
    output = subprocess.run([PROGRAM], input=records, capture_output=True, check=True).stdout.decode()
    for message, lines in zip(messages, output.split("message\n")[1:], strict=True):
        fields = {"sipcheck": defaultdict(list), "sofia": defaultdict(list)}
        for line in lines.splitlines():
            parser, field, text = line.split("\t")
            fields[parser][field].append(canonical(field, bytes.fromhex(text)))
        if lines:
            yield message, fields["sipcheck"], fields["sofia"]


def message_with(line):
    """A valid message in which `line`, with its escapes, is the start line or a header."""
    named = {b"r": b"\r", b"n": b"\n", b"t": b"\t", b"\\": b"\\"}
    line = re.sub(rb"\\([rnt\\]|x\w\w)", lambda m: named.get(m[1]) or bytes([int(m[1][1:], 16)]), line)
    if not (header := re.match(rb"([\w.!%*+`'~-]+)[ \t]*:", line)):
        method = b"OPTIONS" if line.upper().startswith(b"SIP/") else line.split(b" ")[0]
        return line + b"\r\n" + request(method.decode("latin-1")).split(b"\r\n", 1)[1]
    compact = {b"v": b"via", b"f": b"from", b"t": b"to", b"i": b"call-id", b"l": b"content-length"}
    name = compact.get(header[1].lower(), header[1].lower())
    method = line.split()[-1].decode("latin-1") if name == b"cseq" else "OPTIONS"
    kept = [each for each in request(method).split(b"\r\n")[:-2] if not each.lower().startswith(name + b":")]
    return b"\r\n".join([*kept, line, b"", b""])


class AgreesWithSofia(unittest.TestCase):
    def check(self, messages, at_least):
        unexplained = []
        valid = list(readings(messages))
        for message, ours, theirs in valid:
            excuses = [fields for marker, fields, _ in EXPLAINED if re.search(marker, message)]
            unexplained += [
                f"{field}: we read {ours[field]}, Sofia-SIP {theirs[field]} in {message[:400]}"
                for field in sorted({*ours, *theirs})
                if ours[field] != theirs[field] and not any(re.match(each, field) for each in excuses)
            ]
        self.assertFalse(unexplained, "\n" + "\n".join(unexplained[:40]))
        self.assertGreaterEqual(len(valid), at_least)

    def test_examples_of_lines(self):
        text = b"".join(path.read_bytes() for path in sorted(Path("tests/headers").glob("*.txt")))
        self.check([message_with(line) for line in re.findall(rb"(?m)^[^#\s].*", text)], 300)

    def test_corpus(self):
        """Messages that stand whole in a file, be it a log or a capture. The parser finds their end."""
        start_line = rb"(?:INVITE|ACK|BYE|CANCEL|REGISTER|OPTIONS) \S+ SIP/2\.0\r\n|SIP/2\.0 \d{3} "
        files = [path.read_bytes() for path in sorted(Path("corpus").rglob("*")) if path.is_file()]
        self.check([data[found.start() :][:65536] for data in files for found in re.finditer(start_line, data)], 20)

    def test_workloads(self):
        for network in generate.NETWORKS.values():
            self.check(list(generate.play(network, 500, 1)), 500)

    def test_torture_messages(self):
        paths = [*shared_file("rfc4475").iterdir(), *shared_file("rfc5118").iterdir()]
        self.check([path.read_bytes() for path in sorted(paths) if path.suffix != ".tsv"], 30)

    def test_lines_from_the_field(self):
        rows = [row.split(b"\t") for row in shared_file("lines.tsv").read_bytes().splitlines()]
        lines = [row[1] for row in rows if row[0] == b"ok"]
        self.check([message_with(line) for line in lines], len(lines) * 9 // 10)

    @unittest.skipUnless(shutil.which("tshark"), "tshark takes the messages out of the captures")
    def test_captures(self):
        self.check(sorted(captured.extract(sorted(shared_file("captures").glob("*.*cap*")))), 300)

    @unittest.skipUnless(shutil.which("tshark"), "tshark takes the messages out of the captures")
    def test_captures_of_the_corpus(self):
        self.check(sorted(captured.extract(sorted(Path("corpus").rglob("*.pcap")))), 20)
