"""Tests the pipeline: plants one fault at a time in a copy of the tree, and expects it caught."""

import re
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

COPIED = ["Makefile", "abnf", "cli", "corpus", "fuzz", "gen", "lib", "mk", "rules", "tests"]


class Fault(NamedTuple):
    name: str
    target: str
    file: str
    sound: str
    faulty: str


# The last rebuilds the lexers.
FAULTS = [
    Fault("a kernel loads one byte too far", "message", "lib/simd/index.h", "last_block = size - BLOCK;", "last_block = size - BLOCK + 1;"),
    Fault("a kernel ends a value one byte late", "header", "lib/simd/index.h", "starts[index + 1] - 2;", "starts[index + 1] - 1;"),
    Fault("a static index has no bound", "qpack_decoder", "lib/qpack/decoder/decode.c", "index >= decoder->statics.count", "false"),
    Fault(
        "a failed allocation loses its block",
        "qpack_encoder",
        "lib/qpack/buffer.c",
        "if (data == NULL) {",
        "if (data == NULL) {\n*buffer = (byte_buffer){0};",
    ),
    Fault("markup is not escaped", "report", "cli/base/escape.c", "['<'] = \"&lt;\"", "['<'] = \"<\""),
    Fault(
        "a character class takes ':' for a digit",
        "header",
        "gen/lower/lower.c",
        "byteset_range(e->min, e->max)",
        "byteset_range(e->min, e->max + (e->min == '1' && e->max == '9'))",
    ),
]


def is_caught(tree: Path, fault: Fault) -> bool:
    path = tree / fault.file
    sound = path.read_text()
    if sound.count(fault.sound) != 1:
        print(f"FAIL {fault.name}: {fault.file} no longer holds '{fault.sound}' once")
        return False
    path.write_text(sound.replace(fault.sound, fault.faulty))
    command = ["make", "-s", "fuzz-smoke", "BUILD=build", f"ONLY=/{fault.target}.c"]
    smoke = subprocess.run(command, cwd=tree, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    path.write_text(sound)
    report = re.search(r"^FAIL (.*)\n +input of (\d+) bytes", smoke.stdout, re.MULTILINE)
    if smoke.returncode == 0 or report is None:
        print(f"FAIL {fault.name}: not caught\n{smoke.stdout[-2000:]}")
        return False
    print(f"ok   {fault.name}: caught with {report[2]} bytes by\n     {report[1]}", flush=True)
    return True


def catch_planted_faults(build: Path) -> bool:
    """The copy keeps the files' times, so that it builds only what a fault changes."""
    tree = build / "planted"
    shutil.rmtree(tree, ignore_errors=True)
    (tree / "build/fuzz").mkdir(parents=True)
    subprocess.run(["cp", "-a", *COPIED, tree], check=True)
    subprocess.run(["cp", "-a", build / "libfuzzer", tree / "build/fuzz"], check=True)
    return all([is_caught(tree, fault) for fault in FAULTS])
