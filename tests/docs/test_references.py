"""What the manual names is there: pages, headings, files and make goals."""

import re
import unittest
from pathlib import Path

from docs.pages import PAGES, make_goals, prose

PLAIN_BUILD_ONLY = True


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page.read_text()))
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


class References(unittest.TestCase):
    def test_the_readme_lists_every_page(self):
        readme = Path("README.md").read_text()
        self.assertEqual([page for page in Path("docs").glob("*.md") if f"({page})" not in readme], [])

    def test_links_lead_to_files_and_headings(self):
        for page in PAGES:
            for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", prose(page.read_text())):
                target = page.parent / file if file else page
                self.assertTrue(target.exists(), f"{page} links to {file}")
                if anchor:
                    self.assertIn(anchor, anchors(target), f"{page} links to {file}#{anchor}")

    def test_paths_exist(self):
        folders = "abnf|bench|cli|corpus|docs|examples|fuzz|gen|lib|mk|packaging|tests"
        for page in PAGES:
            paths = re.findall(rf"`((?:{folders})/[a-z0-9_./*-]*)`", page.read_text())
            self.assertEqual([path for path in paths if not any(Path().glob(path))], [], page)

    def test_make_goals_exist(self):
        for page in PAGES:
            named = re.findall(r"(?m)(?:`|^(?:\$ |sudo )?)make((?: [a-z][a-z0-9-]+(?=[ `\n]))+)", page.read_text())
            self.assertEqual(set(" ".join(named).split()) - make_goals(), set(), page)
