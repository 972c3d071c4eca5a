"""Reads the entries and the base messages of rules/, which rules/README.md describes."""

import json
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from cli.program import Record, run

WRONG, RIGHT = "-", "+"


@dataclass(frozen=True)
class Line:
    sign: str  # Empty for a keyword that stands without one.
    text: str


@dataclass
class Base:
    like: str | None
    lines: list[Line] = field(default_factory=list)


@dataclass
class Entry:
    place: str
    rule: str
    impact: str
    headers: list[str]
    why: str = ""
    options: tuple[str, ...] = ()
    lines: list[Line] = field(default_factory=list)

    @property
    def key(self) -> tuple[str, str]:
        return self.rule, " ".join(self.headers) or "-"

    def example(self, side: str) -> list[Line]:
        """Its own lines, or the one from tests/headers that the program shows."""
        if self.headers or any(line.sign for line in self.lines):
            return [line for line in self.lines if line.sign in ("", "=", side)]
        shown = explanations()[self.rule]["cases"][0].get("wrong" if side == WRONG else "right")
        return [] if shown is None else [*self.lines, Line(side, shown.split("\n")[-1])]


@cache
def explanations() -> dict[str, Record]:
    records = map(json.loads, run("--explain", "*", "--format", "jsonl").stdout.splitlines())
    return {record["rule"]: record for record in records}


@cache
def catalog() -> tuple[list[Entry], dict[str, Base]]:
    entries: list[Entry] = []
    bases: dict[str, Base] = {}
    current: Entry | Base = Base(None)
    for path in sorted(Path("rules").glob("*.txt")):
        for number, text in enumerate(path.read_text("ascii").splitlines(), 1):
            word, _, rest = text.partition(" ")
            words = rest.split()
            if word == "rule":
                entries.append(current := Entry(f"{path}:{number}", words[0], words[1], words[3:]))
            elif word == "base":
                if words[0] in bases:
                    raise ValueError(f"{path}:{number}: there is a base {words[0]} already")
                bases[words[0]] = current = Base(words[2] if len(words) > 2 else None)
            elif word == "why" and isinstance(current, Entry):
                current.why += rest
            elif word == "options" and isinstance(current, Entry):
                current.options = tuple(words)
            elif word in ("=", WRONG, RIGHT):
                current.lines.append(Line(word, rest))
            elif text and word != "topic" and not text.startswith("#"):
                current.lines.append(Line("", text))
    return entries, bases
