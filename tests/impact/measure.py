"""Gives each example and its control to real receivers, and writes rules/receivers.tsv."""

import re
import tempfile
from collections import Counter
from pathlib import Path
from urllib.parse import unquote

from impact.receivers import Reading, receivers
from impact.table import COLUMNS, NO_CONTROL, NOT_ASKED, TABLE, Trial, trials

PREFACE = """\
# What real receivers do with each wrong example. `make impact` writes this; README.md explains it.
"""
# Each routing field, and the line of a message that holds it.
LINE_WITH = {
    "uri-user": r"\A\S+ +<?sips?:[^@\s]+@.*",
    "uri-host": r"\A\S+ +<?sips?:.*",
    "via-host": r"^Via:.*",
    "via-port": r"^Via: \S+ (\[.*\]|[^:;]+):\d+.*",
    "branch": r"^Via:.*;branch=[^;\s].*",
    "from-tag": r"^From:.*;tag=[^;\s].*",
    "to-tag": r"^To:.*;tag=[^;\s].*",
    "call-id": r"^Call-ID:.*",
    "cseq": r"^CSeq:.*",
    "contact-host": r"^Contact:.*sips?:.*@.*",
    "route-host": r"^(Record-)?Route:.*sips?:.*",
}


def plain(value: str) -> str:
    return unquote(value).strip('[]"').lower()


def is_misread(name: str, message: bytes, reading: Reading, others: list[Reading]) -> bool:
    """The field is lost, is not what its line says, or is not what most receivers make of it."""
    line = re.search(LINE_WITH[name], re.sub(r"[^\r\n -~]", "?", message.decode("latin-1")), re.MULTILINE)
    if line is None:
        return False
    if name not in reading:
        return True
    value = plain(reading[name])
    if not re.search(rf'[\s<:@=,"\[]{re.escape(value)}([\s>;:@,?"\]]|$)', unquote(line[0]).lower()):
        return True
    votes = Counter(plain(other[name]) for other in others if name in other)
    return 2 * max(votes.values()) > votes.total() and 2 * votes[value] < votes.total()


def is_refused(reading: Reading) -> bool:
    return reading.get("taken") != "1" or reading.get("body") == "refused"


def header_names(message: bytes) -> list[bytes]:
    return sorted(re.findall(rb"^[\w-]+:", message.split(b"\r\n\r\n")[0], re.MULTILINE))


def verdict(trial: Trial, wrong: Reading, right: Reading, others: list[Reading]) -> str:
    if is_refused(right):
        return NO_CONTROL
    if is_refused(wrong):
        return "refuses"
    if trial.is_about_body and "body" not in right:
        return NOT_ASKED
    # A field counts only if this receiver is seen to tell it, and tells it rightly in the control.
    misread = [
        name
        for name in LINE_WITH
        if (name in right or name in wrong) and is_misread(name, trial.wrong.content, wrong, others)
        if not is_misread(name, trial.right.content, right, [right])
    ]
    if misread:
        return "misreads " + " ".join(misread)
    is_comparable = header_names(trial.wrong.content) == header_names(trial.right.content)
    knows_fewer = is_comparable and int(wrong.get("known", 0)) < int(right.get("known", 0))
    return "discards" if knows_fewer or wrong.get("discarded", "0") > right.get("discarded", "0") else "accepts"


def main() -> None:
    asked, examples = receivers(), trials()
    messages = sorted({sample.content for trial in examples for sample in (trial.wrong, trial.right)})
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, str(number)) for number in range(len(messages))]
        for path, message in zip(paths, messages):
            path.write_bytes(message)
        readings = [dict(zip(messages, receiver.read(paths))) for receiver in asked]
    rows = []
    for trial in examples:
        wrongs = [each[trial.wrong.content] for each in readings]
        rows.append([verdict(trial, wrong, each[trial.right.content], wrongs) for wrong, each in zip(wrongs, readings)])
    names = [f"{receiver.name} {receiver.version}" for receiver in asked]
    lines = [COLUMNS + names] + [trial.labels + row for trial, row in zip(examples, rows)]
    TABLE.write_text(PREFACE + "".join("\t".join(line) + "\n" for line in lines))
    print(f"{TABLE}: {len(rows)} examples")
    for name, column in zip(names, zip(*rows)):
        counts = Counter(cell.split()[0] for cell in column if cell != NOT_ASKED)
        print(f"  {name:20}", ", ".join(f"{word} {count}" for word, count in sorted(counts.items())))


if __name__ == "__main__":
    main()
