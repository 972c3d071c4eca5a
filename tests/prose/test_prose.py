"""The requirements that RFCs state in prose, and what is said of common slips."""

import datetime
import unittest
from pathlib import Path

from cases import build, read_cases

from cli.program import Record, check, scratch_folder, shared_file

# Those are about the other lines of a case's message, its body, or the cases around it.
LEFT_OUT = "header-not-for-*,exchange-*,passport-*"


def unescape(text: str) -> str:
    return text.encode("latin-1").decode("unicode_escape")


class Prose(unittest.TestCase):
    def findings_of(self, messages: list[bytes]) -> list[list[Record]]:
        folder = scratch_folder(self)
        for number, message in enumerate(messages):
            (folder / str(number)).write_bytes(message)
        result = check(folder, "--input", "datagram", "--all", "--ignore", LEFT_OUT)
        self.assertEqual(len(result.messages), len(messages))
        found = [[] for _ in messages]
        for finding in result.findings:
            found[int(Path(finding["file"]).name)].append(finding)
        return found

    def test_each_case_gives_its_rule_alone_whether_screened_or_not(self):
        cases = read_cases()
        for filler in (0, 63):
            messages = [build(case.kind, case.changes, filler=filler) for case in cases]
            for case, found in zip(cases, self.findings_of(messages)):
                with self.subTest(case=case, filler=filler):
                    self.assertEqual([f["rule"] for f in found], [case.rule] * case.is_wrong)

    def test_slips_are_named_with_their_fix(self):
        text = Path(__file__).with_name("slips.txt").read_text()
        lines = [line for line in text.splitlines() if line and not line.startswith("#")]
        messages = [build("OPTIONS", unescape(line)) for line in lines[::2]]
        for message, said, found in zip(messages, lines[1::2], self.findings_of(messages)):
            rule, marked, sentence, fix = unescape(said[4:]).split(" | ")
            with self.subTest(said=said, found=[(f["text"], f.get("fix")) for f in found]):
                self.assertEqual([f["rule"] for f in found], [rule])
                at = found[0]["offset"]
                self.assertEqual(message[at : at + found[0]["size"]].decode("latin-1"), marked)
                self.assertIn(sentence, found[0]["text"])
                self.assertIn(fix, found[0].get("fix") or "")

    def test_a_finding_on_a_response_names_the_method(self):
        changes = ["-Contact", "To: <sip:bob@example.com>", "Min-SE: 90", "Max-Forwards: 70"]
        messages = [build("200 INVITE", change) for change in changes]
        for message in messages:
            (finding,) = check(message, "--ignore", "exchange-*").findings
            self.assertIn("the 200 response to INVITE", finding["text"])

    def test_a_stray_line_end_is_not_called_a_body(self):
        message = build("OPTIONS", "Subject: a").replace(b"Length: 0", b"Length: 2") + b"\r\n"
        (found,) = self.findings_of([message])
        self.assertEqual([f["rule"] for f in found], ["content-type-missing"])
        self.assertIn("a stray line end", found[0]["text"])

    def test_the_weekday_follows_the_calendar(self):
        days = [datetime.date(1899, 12, 1) + datetime.timedelta(days=n * 701) for n in range(120)]
        lines = [f"Date: Mon, {day:%d %b %Y} 10:00:00 GMT" for day in days]
        for day, found in zip(days, self.findings_of([build("OPTIONS", line) for line in lines])):
            said = [f"{day:%d %b %Y} is a {day:%a}, not a Mon"] * (day.weekday() != 0)
            self.assertEqual([f["text"] for f in found], said)

    def test_only_so_many_digest_uris_are_compared(self):
        lines = ['Authorization: Digest {credentials}, response="{32}"'] * 9
        (found,) = self.findings_of([build("OPTIONS", " | ".join(["@sip:cy@example.com", *lines]))])
        self.assertEqual([f["rule"] for f in found], ["digest-uri"] * 8)

    def test_the_shared_messages_have_their_findings(self):
        folder = shared_file("field/messages")
        rows = [row.split("\t") for row in (folder / "expected.tsv").read_text().splitlines()]
        names = [row[0] for row in rows if row[2] == "finding" and not row[0].startswith("sdp-")]
        found = check(folder / names[0], "--ignore", LEFT_OUT, *(folder / name for name in names[1:]))
        self.assertEqual({Path(f["file"]).name for f in found.findings}, set(names))

    def test_the_shared_lines_have_their_verdicts(self):
        rows = [row.split("\t") for row in shared_file("field/lines.tsv").read_text().splitlines()]
        rows = [row for row in rows[1:] if not row[1][1:].startswith("=")]
        changes = ["@" + line.split()[1] if line.endswith(" SIP/2.0") else line for _, line, _ in rows]
        for row, found in zip(rows, self.findings_of([build("OPTIONS", c) for c in changes])):
            with self.subTest(row=row):
                self.assertEqual(bool(found), row[0] == "finding")


if __name__ == "__main__":
    unittest.main()
