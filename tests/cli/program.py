"""Runs the sipcheck program for the end-to-end tests: `from cli.program import ...`."""

import json
import os
import subprocess
import tempfile
import unittest
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

PROGRAM = Path(os.environ.get("SIPCHECK_BUILD", "build")).resolve() / "sipcheck"
TESTDATA = Path(os.environ.get("SIPCHECK_TESTDATA", "../shared/testdata"))
# Sanitizers end a program with status 1 by default, which would pass for a finding.
ENVIRONMENT = {**os.environ, "ASAN_OPTIONS": "exitcode=99", "UBSAN_OPTIONS": "exitcode=99"}

Record = dict[str, Any]


@dataclass
class Run:
    status: int
    stdout: str
    stderr: str

    def records(self, kind: str) -> list[Record]:
        records = [json.loads(line) for line in self.stdout.split("\n")[:-1]]
        return [record for record in records if record["type"] == kind]

    @property
    def findings(self) -> list[Record]:
        return self.records("finding")

    @property
    def messages(self) -> list[Record]:
        return self.records("message")

    @property
    def summary(self) -> Record:
        (summary,) = self.records("summary")
        return summary

    @property
    def rules(self) -> list[str]:
        return [finding["rule"] for finding in self.findings]


def run(*arguments: str | Path, stdin: bytes = b"", env: dict[str, str] | None = None) -> Run:
    """Fails on a crash, a hang, or output that is not UTF-8."""
    process = subprocess.run(
        [PROGRAM, *arguments],
        input=stdin,
        capture_output=True,
        env={**ENVIRONMENT, **(env or {})},
        timeout=120,
    )
    assert process.returncode in range(4), (process.returncode, process.stderr)
    return Run(process.returncode, process.stdout.decode(), process.stderr.decode())


def check(content: bytes | Path, *options: str | Path) -> Run:
    """Checks a file, or bytes on standard input, with `--format jsonl --messages`."""
    options = ("--format", "jsonl", "--messages", *options)
    return run(*options, content) if isinstance(content, Path) else run(*options, "-", stdin=content)


def request(method: str = "OPTIONS", *extra: str, body: bytes = b"", call_id: str = "c1", branch: str = "") -> bytes:
    """A valid request with `extra` header lines, in which each character stands for one byte."""
    # Requests that differ are different transactions, or they would be faulty retransmissions.
    if not branch:
        branch = f"{zlib.crc32(repr((method, extra, body)).encode()) % 0x1000:03x}"
    lines = [
        f"{method} sip:bob@example.com SIP/2.0",
        f"Via: SIP/2.0/UDP 192.0.2.1:5060;branch=z9hG4bK{branch}",
        "Max-Forwards: 70",
        "From: <sip:alice@example.com>;tag=1928",
        "To: <sip:bob@example.com>",
        f"Call-ID: {call_id}",
        f"CSeq: 1 {method}",
        *extra,
        f"Content-Length: {len(body)}",
    ]
    return "".join(line + "\r\n" for line in lines).encode("latin-1") + b"\r\n" + body


def shared_file(name: str) -> Path:
    """A path under SIPCHECK_TESTDATA; skips the test if it is not there."""
    if not (TESTDATA / name).exists():
        raise unittest.SkipTest(f"{TESTDATA / name} is absent")
    return TESTDATA / name


def scratch_folder(test: unittest.TestCase) -> Path:
    return Path(test.enterContext(tempfile.TemporaryDirectory()))
