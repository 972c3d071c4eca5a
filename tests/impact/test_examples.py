"""Every error and warning has an impact and an explanation, and its examples are what they claim."""

import unittest
from collections import Counter

from impact.catalog import catalog, explanations
from impact.inputs import checked_examples

# No input makes the program report these. Their entries say why.
UNSHOWN = {"sip3-out-of-memory", "message-empty", "alertmsg-error-range", "geolocation-error-range", "warning-range"}


def faults():
    return {name for name, rule in explanations().items() if rule["severity"] != "note"}


def described(findings):
    return [f"{each['rule']}: {each['text']}" for each in findings]


class Entries(unittest.TestCase):
    maxDiff = None

    def test_every_error_and_warning_has_one_entry_and_nothing_else_has(self):
        entries = catalog()[0]
        self.assertEqual({entry.rule for entry in entries if not entry.headers}, faults())
        self.assertEqual({entry.rule for entry in entries} - faults(), set())
        uses = Counter((entry.rule, header) for entry in entries for header in entry.headers or [None])
        self.assertEqual([key for key, count in uses.items() if count > 1], [])

    def test_every_rule_about_a_sender_has_an_example(self):
        shown = {entry.rule for entry, _, _ in checked_examples() if not entry.headers}
        self.assertEqual(faults() - shown, UNSHOWN)

    def test_headers_are_named_as_the_grammar_names_them(self):
        named = {header for entry in catalog()[0] for header in entry.headers} - {"other"}
        self.assertEqual({name for name in named if f"{name.lower()}-syntax" not in faults()}, set())


class Examples(unittest.TestCase):
    def test_the_wrong_example_draws_its_rule(self):
        for entry, wrong, _ in checked_examples():
            with self.subTest(entry.place, rule=entry.rule):
                found = [each.get("header", "other") for each in wrong.findings if each["rule"] == entry.rule]
                self.assertTrue(found, described(wrong.findings))
                siblings = [header for each in catalog()[0] if each.rule == entry.rule for header in each.headers]
                self.assertTrue(found[0] in entry.headers if entry.headers else found[0] not in siblings, found)

    def test_the_right_example_draws_neither_it_nor_an_error(self):
        for entry, _, right in checked_examples():
            with self.subTest(entry.place, rule=entry.rule):
                bad = [each for each in right.findings if each["rule"] == entry.rule or each["severity"] == "error"]
                self.assertEqual(described(bad), [])
