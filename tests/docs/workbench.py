"""Tries code blocks as a reader would. README.md gives the rules."""

import os
import re
from pathlib import Path

from cli.program import request
from docs.pages import Block, make_goals
from release.installed import BUILD, CHECKOUT, shell

MARKS = {"setup", "status", "given", "from", "check", "run by", "not run"}
GAP = re.compile(r"\s*(\.\.\.|/\* \.\.\. \*/)")
COMPILE = "cc -std=c11 -D_DEFAULT_SOURCE -Wall -Wextra -Wpedantic -Wconversion -Werror"
SYSTEM_HEADERS = ["stdio.h", "stdlib.h", "string.h", "sys/socket.h", "sys/uio.h", "unistd.h"]


def pattern_of(lines: list[str]) -> str:
    return "".join(r"(?:.*\n)*" if GAP.fullmatch(line) else re.escape(line) + r"\n" for line in lines)


def unindented(text: str) -> list[str]:
    return [line.lstrip() for line in text.splitlines()]


def check_excerpt(block: Block, source: Path) -> None:
    if block.language == "c":
        is_built = source.parts[0] == "examples" and (BUILD / "obj" / source.with_suffix(".o")).exists()
        assert is_built or source.is_relative_to("lib/include"), f"{source} is no built example or public header"
    whole = "\n".join(unindented(source.read_text())) + "\n"
    assert re.search("(?m)^" + pattern_of(unindented(block.text)), whole), f"this is not what {source} says"


def commands_and_output(block: Block) -> tuple[list[str], list[str]]:
    if block.language == "sh":
        return re.findall(r"(?m)^[^\s#].*(?:\n[ \t].*)*", block.text), []
    command = re.compile(r"(?m)^\$ ((?:.*\\\n)*.*)\n")
    return command.findall(block.text), command.sub("", block.text).splitlines()


class Workbench:
    """The scratch folder of one page, and the tree that is installed under `prefix`."""

    def __init__(self, folder: Path, prefix: Path) -> None:
        self.folder, self.prefix = folder, prefix
        (folder / "build").symlink_to(BUILD.resolve())
        for name in ["bench", "corpus", "examples", "tests"]:
            (folder / name).symlink_to(CHECKOUT / name)
        for name in ["calls.pcap", "faults.txt"]:
            (folder / name).write_bytes((CHECKOUT / "corpus/demo" / name).read_bytes())

    def bash(self, script: str, stdin: bytes = b"", status: int = 0) -> str:
        return shell(
            *["timeout", "120", "bash", "-e", "-o", "pipefail", "-c", script],
            cwd=self.folder,
            stdin=stdin,
            status=status,
            HOME=str(self.folder),
            PATH=f"{self.prefix}/bin:{os.environ['PATH']}",
            PKG_CONFIG_PATH=f"{self.prefix}/lib/pkgconfig",
            LD_LIBRARY_PATH=f"{self.prefix}/lib",
            CMAKE_PREFIX_PATH=str(self.prefix),
            PYTHONDONTWRITEBYTECODE="1",
        )

    def run_commands(self, block: Block) -> None:
        commands, shown = commands_and_output(block)
        assert commands, "the block has no command"
        recorded = "".join(f"{command}\necho $? >&9\n" for command in commands)
        output = self.bash(f"set +e\nexec 9>.statuses\n{recorded}")
        statuses = (self.folder / ".statuses").read_text().split()
        expected = block.marks.get("status", "0 " * len(commands)).split()
        assert statuses == expected, f"the exit statuses are {' '.join(statuses)}:\n{output[-4000:]}"
        if block.language == "console":
            assert re.fullmatch(pattern_of(shown), output.replace("\r\n", "\n")), f"the output is:\n{output}"

    def compile(self, block: Block) -> None:
        flags = "$(pkg-config --cflags --libs sipcheck-json)"
        if re.search(r"(?m)^int main\(", block.text):
            self.bash(f"{COMPILE} -x c - -o .program {flags}", block.text.encode())
            self.bash("./.program", request(), int(block.marks.get("status", 0)))
            return
        headers = [*SYSTEM_HEADERS, *sorted(self.prefix.glob("include/sipcheck/*.h"))]
        source = "".join(f"#include <{header}>\n" for header in headers)
        source += f"{block.marks.get('given', '')}\nvoid piece(void) {{\n#line {block.line + 1}\n{block.text}}}\n"
        self.bash(f"{COMPILE} -Wno-unused -fsyntax-only -x c - {flags}", source.encode())

    def try_block(self, block: Block) -> None:
        marks = block.marks
        assert marks.keys() <= MARKS, f"unknown marks: {marks.keys() - MARKS}"
        if "setup" in marks:
            self.bash(marks["setup"])
        if "not run" in marks:
            assert marks["not run"], "give the reason"
            assert block.language != "c", "C can always be compiled"
        elif "run by" in marks:
            assert marks["run by"] in {f"make {goal}" for goal in make_goals()}, f"no such goal: {marks['run by']}"
        elif "from" in marks:
            check_excerpt(block, Path(marks["from"]))
        elif block.language in ("sh", "console"):
            self.run_commands(block)
        elif block.language == "c":
            self.compile(block)
        else:
            assert "check" in marks, "nothing tests this block: see tests/docs/README.md"
        if "check" in marks:
            self.bash(marks["check"], block.text.encode())
