"""The README shows what the code does, and every link in the docs leads somewhere."""

import re
import unittest
from pathlib import Path

from cli.program import run

PLAIN_BUILD_ONLY = True
README = Path("README.md").read_text()


def code_block(language):
    return re.search(rf"^```{language}\n(.*?)^```", README, re.MULTILINE | re.DOTALL)[1]


class Docs(unittest.TestCase):
    def test_the_readme_quotes_the_example(self):
        self.assertEqual(code_block("c"), Path("examples/parse_and_print.c").read_text())

    def test_the_readme_shows_a_real_finding(self):
        self.assertIn(code_block("text"), run("corpus/demo/faults.txt").stdout)

    def test_the_readme_lists_every_page(self):
        for page in Path("docs").glob("*.md"):
            self.assertIn(f"({page})", README)

    def test_links_lead_to_files(self):
        for page in [Path("README.md"), *Path("docs").glob("*.md")]:
            for target in re.findall(r"\]\(([\w./-]+)(?:#[\w-]+)?\)", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page} links to {target}")

    def test_make_goals_in_the_docs_exist(self):
        makefiles = "".join(path.read_text() for path in [Path("Makefile"), *Path("mk").glob("*.mk")])
        goals = set(" ".join(re.findall(r"^\.PHONY:(.*)", makefiles, re.MULTILINE)).split())
        for page in [Path("README.md"), *Path("docs").glob("*.md")]:
            for named in re.findall(r"(?:`|^ {4})make((?: [a-z][a-z0-9-]+(?=[ `\n]))+)", page.read_text(), re.MULTILINE):
                self.assertLessEqual(set(named.split()), goals, page)
