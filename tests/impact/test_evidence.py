"""The impacts agree with what real receivers did, and the program tells no more than was measured."""

import json
import re
import unittest

from cli.program import run, shared_file
from impact.catalog import catalog, explanations
from impact.table import COLUMNS, NO_CONTROL, NOT_ASKED, read_table, trials

# RFC 3261 tells receivers to put up with these, and one alone does not. Their entries say so.
COSMETIC_DESPITE = {"max-forwards-missing": ["belle-sip"], "trailing-bytes": ["Kamailio"]}
MEMBERS = {"refused_by": "refuses", "misread_by": "misreads", "discarded_by": "discards", "accepted_by": "accepts"}


def verdicts(row):
    cells = {name.split()[0]: cell.split()[0] for name, cell in row.items() if name not in COLUMNS}
    return {name: word for name, word in cells.items() if word not in (NOT_ASKED, NO_CONTROL)}


def harmed(row):
    return [name for name, word in verdicts(row).items() if word in ("refuses", "misreads")]


class Evidence(unittest.TestCase):
    def test_the_table_is_of_these_examples(self):
        measured = {tuple(row[name] for name in COLUMNS) for row in read_table()}
        self.assertEqual(measured ^ {tuple(trial.labels) for trial in trials()}, set(), "run `make impact`")

    def test_impacts_agree_with_the_table(self):
        impacts = {entry.key: entry.impact for entry in catalog()[0]}
        for row in read_table():
            with self.subTest(row["rule"], headers=row["in"], harmed=harmed(row)):
                impact = impacts[row["rule"], row["in"]]
                if 2 * len(harmed(row)) > len(verdicts(row)):
                    self.assertEqual(impact, "breaks")
                if impact == "cosmetic":
                    self.assertEqual(harmed(row), COSMETIC_DESPITE.get(row["rule"], []))

    def test_the_program_names_the_receivers_of_the_table_and_no_others(self):
        table = {(row["rule"], row["in"]): verdicts(row) for row in read_table()}
        for name, rule in explanations().items():
            for case in rule.get("cases", []):
                told = {receiver: word for member, word in MEMBERS.items() for receiver in case.get(member, [])}
                self.assertEqual(told, table.get((name, " ".join(case.get("headers", "-"))), {}), name)

    def test_sound_calls_have_only_cosmetic_findings(self):
        folder = shared_file("calls")
        rows = (line.split("\t") for line in (folder / "expected.tsv").read_text().splitlines())
        sound = [folder / row[0] for row in rows if row[1] == "quiet"]
        findings = run("--format", "jsonl", *sound).findings
        self.assertEqual({each.get("impact") for each in findings if each["severity"] != "note"}, {"cosmetic"})


class Explanations(unittest.TestCase):
    def test_each_case_says_why(self):
        self.assertEqual([entry.place for entry in catalog()[0] if not entry.why.endswith(".")], [])

    def test_each_rule_has_a_summary_of_its_own(self):
        summaries = {name: rule["summary"] for name, rule in explanations().items()}
        self.assertEqual([name for name, text in summaries.items() if re.search(r"^The message follows|\.\.\.", text)], [])
        self.assertEqual(len(set(summaries.values())), len(summaries))

    def test_a_header_shows_its_abnf_without_the_faulty_forms(self):
        headers = [rule for name, rule in explanations().items() if name.endswith("-syntax") and name != "json-syntax"]
        for rule in headers:
            self.assertRegex(rule["abnf"], f'(?i)^{rule["rule"].removesuffix("-syntax")} = .*HCOLON')
        self.assertEqual(
            explanations()["min-se-syntax"]["abnf"].split("\n")[:2],
            ['Min-SE = "Min-SE" HCOLON interval *( SEMI generic-param )', "interval = 1*DIGIT  ; 90 to 4294967295"],
        )

    def test_the_text_has_each_part(self):
        text = run("--explain", "cseq-syntax").stdout
        for part in ("Impact: breaks. The message", "Wrong:   CSeq: 1OPTIONS\n", "Right:   CSeq: 1 OPTIONS\n", "Refused by Kamailio, ", "ABNF:    CSeq = "):
            self.assertIn(part, text)
        self.assertRegex(text, r"Versions: Kamailio \d")

    def test_no_receiver_is_named_where_none_was_asked(self):
        text = run("--explain", "exchange-*").stdout
        self.assertNotRegex(text, "Kamailio|Refused by|Versions")
        self.assertEqual(text.count("No receiver was asked"), text.count("Impact:"))

    def test_the_list_has_impacts(self):
        rows = {line.split()[0]: line for line in run("--list-rules").stdout.splitlines()}
        self.assertRegex(rows["via-syntax"], r"^via-syntax +error +RFC 3261 section 20.42 +breaks$")
        self.assertRegex(rows["host"], "risky, or by header$")
        for rule in map(json.loads, run("--list-rules", "--format", "jsonl").stdout.splitlines()):
            self.assertEqual("impact" in rule, rule["severity"] != "note", rule["rule"])

    def test_a_finding_has_the_impact_of_its_header(self):
        for trial in trials():
            self.assertEqual(trial.finding["impact"], trial.entry.impact, trial.entry.place)
