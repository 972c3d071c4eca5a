"""The table of what receivers did, and which examples belong in it."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from impact.catalog import Entry
from impact.inputs import Sample, checked_examples

TABLE = Path("rules/receivers.tsv")
COLUMNS = ["rule", "in", "header", "example"]
NOT_ASKED, NO_CONTROL = "-", "no-control"
# No receiver here verifies a PASSporT or opens such bodies, so its consent would say nothing.
UNREAD_BY_ALL = ("passport-", "cid-", "sipfrag")
MAX_DATAGRAM = 65507


@dataclass
class Trial:
    entry: Entry
    wrong: Sample
    right: Sample

    @property
    def finding(self) -> dict[str, str]:
        return next(each for each in self.wrong.findings if each["rule"] == self.entry.rule)

    @property
    def is_about_body(self) -> bool:
        return self.entry.rule.startswith(("sdp-", "multipart-"))

    @property
    def labels(self) -> list[str]:
        digest = hashlib.sha256(self.wrong.content + self.right.content).hexdigest()[:8]
        return [*self.entry.key, self.finding.get("header", "other"), digest]


def trials() -> list[Trial]:
    """The examples that are one datagram."""
    found = [
        Trial(entry, wrong, right)
        for entry, wrong, right in checked_examples()
        if wrong.is_datagram and right.is_datagram and len(wrong.content) <= MAX_DATAGRAM
        if not entry.rule.startswith(UNREAD_BY_ALL) and any(each["rule"] == entry.rule for each in wrong.findings)
    ]
    return sorted(found, key=lambda trial: trial.entry.key)


def read_table() -> list[dict[str, str]]:
    names, *rows = (line.split("\t") for line in TABLE.read_text().splitlines() if not line.startswith("#"))
    return [dict(zip(names, row, strict=True)) for row in rows]
