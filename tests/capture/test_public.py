"""The public captures: every message is found, with the findings that findings.tsv pins.

Each kind of finding there was read against its RFC (model-labelled). After a change to a rule, run
this file as a program to rewrite the table, and judge the difference.
"""

import csv
import functools
import unittest
from collections import Counter
from pathlib import Path

from cli.program import Run, check, shared_file

PINNED = Path(__file__).with_name("findings.tsv")


@functools.cache
def runs() -> dict[str, tuple[int, Run]]:
    index = shared_file("captures/expected.tsv")
    with index.open() as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    return {row["file"]: (int(row["messages"]), check(index.with_name(row["file"]))) for row in rows}


def findings_table() -> str:
    lines = ["file\trule\tseverity\tcount\n"]
    for name, (_, result) in sorted(runs().items()):
        counts = Counter((each["rule"], each["severity"]) for each in result.findings)
        lines += [f"{name}\t{rule}\t{severity}\t{count}\n" for (rule, severity), count in sorted(counts.items())]
    return "".join(lines)


class PublicCaptures(unittest.TestCase):
    maxDiff = None

    def test_message_counts(self):
        found = {name: result.summary["messages"] for name, (_, result) in runs().items()}
        self.assertEqual(found, {name: count for name, (count, _) in runs().items()})

    def test_findings(self):
        self.assertEqual(findings_table(), PINNED.read_text())

    def test_keep_alives(self):
        for name, count in (("sngrep-aaa.pcap", 21), ("ndpi-sip_hello.pcapng", 22)):
            self.assertEqual(runs()[name][1].summary["skipped"]["keep-alive"], count)

    def test_captures_without_sip_are_decoded_down_to_their_payload(self):
        for name, (count, result) in runs().items():
            if count == 0:
                reasons = set(result.summary["skipped"])
                self.assertEqual(result.status, 3, name)
                self.assertLessEqual(reasons - {"not-ip", "no-payload", "duplicate"}, {"not-sip", "other-protocol", "tls-no-key"}, name)
                self.assertNotEqual(reasons, {"not-ip"}, name)


class FieldCaptures(unittest.TestCase):
    def test_each_row_holds(self):
        index = shared_file("field/captures/expected.tsv")
        with index.open() as file:
            rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
        for row in rows:
            with self.subTest(row["file"]):
                path = index.with_name(row["file"])
                keys = ["--keylog", path.with_suffix(".keys")] if path.with_suffix(".keys").exists() else []
                result = check(path, "--ignore", "exchange-*", *keys)
                self.assertEqual(result.summary["messages"], int(row["messages"]))
                self.assertEqual(result.status, int(row["verdict"] == "error"))
                self.assertEqual(bool(result.rules), row["verdict"] == "error")


if __name__ == "__main__":
    PINNED.write_text(findings_table())
