"""sipcheck generate."""

import csv
import re
import unittest

from cli.program import run, scratch_folder


class Generate(unittest.TestCase):
    def generate(self, *options):
        folder = scratch_folder(self) / "new"
        done = run("generate", "-o", folder, *options)
        self.assertEqual((done.status, done.stderr), (0, ""))
        return folder, {path.name: path.read_bytes() for path in folder.glob("*.sip")}, done.stdout

    def test_valid_messages_are_distinct_and_use_the_grammar(self):
        folder, files, summary = self.generate("--count", "1000")
        self.assertEqual(len(set(files.values())), 1000)
        for kind in ("auto", "datagram", "stream"):
            done = run("--format", "jsonl", "--messages", "--fail-on", "warning", "--input", kind, folder)
            self.assertEqual((done.status, done.summary["messages"]), (0, 1000), done.findings[:3])
        headers, all_headers, used, alternatives = map(int, re.search(r"(\d+) of (\d+) h.* (\d+) of (\d+)", summary).groups())
        self.assertEqual(headers, all_headers)
        self.assertGreater(used, 0.9 * alternatives)
        names = {header["name"] for message in done.messages for header in message["headers"]}
        self.assertGreaterEqual(len(names), all_headers)

    def test_a_seed_decides_the_files(self):
        first, again, other = (self.generate("--count", "20", "--seed", seed)[1] for seed in ("7", "7", "8"))
        self.assertEqual(first, again)
        self.assertFalse(set(first.values()) & set(other.values()))

    def test_each_faulty_message_has_the_one_error_that_is_listed(self):
        folder, files, _ = self.generate("--count", "200", "--faulty")
        with open(folder / "faults.tsv") as file:
            listed = [(row["file"], row["rule"], int(row["offset"]), "error") for row in csv.DictReader(file, delimiter="\t")]
        self.assertGreater(len({rule for _, rule, _, _ in listed}), 80)
        for kind in ("auto", "datagram"):
            findings = run("--format", "jsonl", "--input", kind, *sorted(folder.glob("*.sip"))).findings
            found = [(each["file"][-10:], each["rule"], each["offset"], each["severity"]) for each in findings if each["severity"] != "note"]
            self.assertEqual(found, listed)

    def test_methods_and_headers_narrow_it(self):
        _, files, _ = self.generate("--count", "30", "--method", "REFER,FOO", "--header", "r,Reason")
        for text in files.values():
            self.assertRegex(text, rb"\nCSeq: \d+ (REFER|FOO)\r")
            self.assertRegex(text, rb"\n(r|Refer-To|Reason):")
            self.assertNotIn(b"\nP-", text)

    def test_wrong_usage_is_named(self):
        folder = scratch_folder(self)
        (folder / "file").touch()
        for options, cause in [
            ([], "usage"),
            (["-o", folder, "--count", "0"], "from 1 to"),
            (["-o", folder, "--seed", "-1"], "--seed"),
            (["-o", folder, "--header", "X-None"], "no header 'X-None'"),
            (["-o", folder, "--method", "A B"], "'A B'"),
            (["-o", folder, "--method", "ACK", "--header", "RSeq"], "do not go with"),
            (["-o", folder / "file"], "Not a directory"),
        ]:
            done = run("generate", *options)
            self.assertEqual(done.status, 2)
            self.assertIn(cause, done.stderr)
