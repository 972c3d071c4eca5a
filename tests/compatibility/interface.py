"""Lists all that docs/compatibility.md promises to keep, but for the ABI: one fact a line."""

import gzip
import json
import os
import re
from collections.abc import Iterator
from pathlib import Path

from cli.program import request, run

BUILD = Path(os.environ.get("SIPCHECK_BUILD", "build"))
INCLUDE_FOLDERS = [Path("lib/include"), BUILD / "include"]
GROWING_MACROS = {"SIPCHECK_VERSION", "SIPCHECK_HEADER_ID_COUNT"}
JSON_TYPES = {str: "string", int: "number", bool: "boolean", list: "array", dict: "object"}
# Their keys are pinned as rules and skip reasons.
COUNT_OBJECTS = {"summary.rules", "summary.skipped"}

FAULTY = request("OPTIONS", "Contact: <sip:*#21@192.0.2.1>")
EVERY_VIEW = request(
    "OPTIONS",
    'Contact: "A" <sip:a@192.0.2.1:5060>',
    "RAck: 1 1 INVITE",
    "Supported: timer",
    "Content-Type: text/plain",
    'Authorization: Digest username="a"',
    "Expires: soon",
)
CUT_SHORT = gzip.compress(request())[:-12]
EXIT_CASES = {
    "a valid message": ([], request()),
    "an error": ([], FAULTY),
    "a warning": ([], request().replace(b"Max-Forwards: 70\r\n", b"")),
    "an error with --fail-on never": (["--fail-on", "never"], FAULTY),
    "an unknown option": (["--no-such-option"], request()),
    "a missing file": (["no-such-file"], FAULTY),
    "no SIP": ([], b"hello\n"),
}


def public_headers() -> list[Path]:
    return sorted(header for folder in INCLUDE_FOLDERS for header in folder.glob("sipcheck/*.h"))


def declarations(header: Path) -> Iterator[str]:
    text = re.sub(r"/\*.*?\*/|\\\n", "", header.read_text(), flags=re.DOTALL)
    yield f"header {header.name}"
    for name, value in re.findall(r"^#define (SIPCHECK_\w+)\b(.+)", text, re.MULTILINE):
        is_constant = re.fullmatch(r' +([\d *()]+|".*") *', value) and name not in GROWING_MACROS
        yield f"macro {name} = {value.strip()}" if is_constant else f"macro {name}"
    text = re.sub(r"^#.*|struct \{[^{}]*\} internal;|uint64_t reserved\[\d+\];", "", text, flags=re.MULTILINE)
    for name, value in re.findall(r"(SIPCHECK_\w+) = (\w+)", text):
        yield f"enumerator {name} = {value}"
    for name in re.findall(r"SIPCHECK_API[^(]*?(\w+)\(", text):
        yield f"function {name} in {header.name}"
    for name, members in re.findall(r"^typedef struct (\w+) \{(.*?)^\}", text, re.MULTILINE | re.DOTALL):
        members = re.sub(r"\(\*(\w+)\)\(.*?\)", r"\1", members, flags=re.DOTALL)
        for member in re.findall(r"(\w+)(?:\[\w+\])?[,;]", members):
            yield f"member {name}.{member}"


def commands() -> list[str]:
    return re.findall(r"^ +sipcheck ([a-z]+) ", run("--help").stdout, re.MULTILINE)


def options(*command: str) -> Iterator[tuple[str, str]]:
    """Each option's spellings in the help, with what stands for its argument."""
    help_text = re.sub(r"\|\n +", "|", run(*command, "--help").stdout)
    for names, argument in re.findall(r"^  (-[\w-]+(?:, -[\w-]+)*)(?: (\S+))?", help_text, re.MULTILINE):
        for name in names.split(", "):
            yield name, argument


def command_line() -> Iterator[str]:
    yield from (f"command {name}" for name in commands())
    for command in [[], *([name] for name in commands())]:
        for name, argument in options(*command):
            start = " ".join(["option", *command, name])
            if argument.islower():
                yield from (f"{start} {choice}" for choice in argument.split("|"))
            else:
                yield f"{start} VALUE" if argument else start
    for case, (arguments, content) in EXIT_CASES.items():
        yield f"status for {case} = {run(*arguments, '-', stdin=content).status}"


def fields(path: str, value: object) -> Iterator[str]:
    yield f"field {path}: {JSON_TYPES[type(value)]}"
    if isinstance(value, list):
        for element in value:
            yield from fields(f"{path}[]", element)
    elif isinstance(value, dict) and path not in COUNT_OBJECTS:
        for key, member in value.items():
            yield from fields(f"{path}.{key}", member)


def reports() -> Iterator[str]:
    jsonl = ("--format", "jsonl", "--messages")
    capture = Path("corpus/demo/calls.pcap").read_bytes()
    output = run(*jsonl, "--list-rules").stdout
    for content in (capture, FAULTY, EVERY_VIEW):
        output += run(*jsonl, "-", stdin=content).stdout
    output += run(*jsonl, "--input", "datagram", "-", stdin=CUT_SHORT).stdout
    for record in map(json.loads, output.splitlines()):
        yield from fields(record["type"], record)
        if record["type"] == "rule":
            yield f"rule {record['rule']}"


def skip_reasons() -> Iterator[str]:
    for source in Path("cli").rglob("*.c"):
        for table in re.findall(r"const skip_reason \w+(?:\[\w*\])? =(.*?)\};", source.read_text(), re.DOTALL):
            yield from (f"skipped {name}" for name in re.findall(r'\{\s*"([\w-]+)"', table))


def facts() -> set[str]:
    declared = (fact for header in public_headers() for fact in declarations(header))
    return {*declared, *command_line(), *reports(), *skip_reasons()}


if __name__ == "__main__":
    print(*sorted(facts()), sep="\n")
