"""Reads the manual's pages, and their code blocks with the marks that README.md describes."""

import re
from dataclasses import dataclass
from pathlib import Path

PAGES = [Path("README.md"), Path("bench/README.md"), *sorted(Path("docs").glob("*.md"))]
MARK = re.compile(r"<!-- ([a-z ]+):\s((?:(?!-->).)*?)\s*-->\n", re.DOTALL)
FENCED = re.compile(
    rf"^(?P<marks>(?:{MARK.pattern})*)```(?P<language>\w*)\n(?P<text>.*?)^```$", re.DOTALL | re.MULTILINE
)
STRAY = re.compile(r"(?<=\n\n)(?: {4}|\t)|^ *(?:```|~~~)", re.MULTILINE)


@dataclass
class Block:
    line: int
    language: str
    text: str
    marks: dict[str, str]


def line_at(page: str, offset: int) -> int:
    return page.count("\n", 0, offset) + 1


def blocks(page: str) -> list[Block]:
    found = []
    for match in FENCED.finditer(page):
        marks: dict[str, str] = {}
        for name, value in MARK.findall(match["marks"]):
            marks[name] = f"{marks[name]}\n{value}" if name in marks else value
        found.append(Block(line_at(page, match.start("language")), match["language"], match["text"], marks))
    return found


def prose(page: str) -> str:
    """The page with its blocks blanked out, so that each line keeps its number."""
    return FENCED.sub(lambda match: "\n" * match[0].count("\n"), page)


def stray_blocks(page: str) -> list[int]:
    """The lines at which code starts that `blocks` does not find."""
    text = prose(page)
    return [line_at(text, match.start()) for match in STRAY.finditer(text)]


def make_goals() -> set[str]:
    makefiles = "".join(path.read_text() for path in [Path("Makefile"), *Path("mk").glob("*.mk")])
    return set(" ".join(re.findall(r"^\.PHONY:(.*)", makefiles, re.MULTILINE)).split())
