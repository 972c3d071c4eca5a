"""The generator names the file and line of each fault, and its output is reproducible."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

PLAIN_BUILD_ONLY = True
GENERATOR = Path(os.environ.get("SIPCHECK_BUILD", "build")).resolve() / "generate"
BASE = 'HCOLON = ":"\nDIGIT = %x30-39\nword = 1*%x61-7A\n'
NOTES = ';@ header 1 ;@ single ;@ ref "r"'
HEADER = f'A = "A" HCOLON v word DIGIT {NOTES}\n'

FAULTS = [
    (HEADER + 'v = "x"\nV = "y"\n', "3: error: duplicate rule 'V', first defined at test.abnf:2"),
    (HEADER + 'v = "x"\n  / nothing\n', "3: error: undefined rule 'nothing'"),
    (HEADER + 'v = "x"\n\nidle = "y" idle\n', "4: error: unused rule 'idle'"),
    (HEADER + 'v = "x"\nw =/ "y"\n', "3: error: '=/' adds to the undefined rule 'w'"),
    (HEADER + 'v = ( "x"\n', "2: error: expected ')'"),
    (HEADER + 'v = "x\n', "2: error: the string has no closing quote"),
    (HEADER + "v = <prose>\n", "2: error: prose in <> cannot be compiled"),
    (HEADER + "v = %x100\n", "2: error: a number here is at most 255"),
    (HEADER + "v = %x39-30\n", "2: error: expected a rising range such as %x30-39"),
    (HEADER + 'v = 3*2"x"\n', "2: error: the repetition allows no count"),
    (HEADER + "v = " + "(" * 99 + "\n", "2: error: groups are nested too deeply"),
    (HEADER + 'v = v "x"\n', "2: error: recursive rule 'v' must open with a string"),
    (HEADER + 'v = "x" ;@ quick\n', "2: error: unknown annotation 'quick'"),
    (HEADER + 'v = "x" ;@ range 1\n', "2: error: expected ';@ range MIN MAX'"),
    (HEADER + 'v = "x" ;@ range 1 2\n', "2: error: rule 'v' has a range, so it must be digits"),
    (HEADER + 'v = "x"\n;@ rare\n', "3: error: the annotation has no rule; indent it under one"),
    (HEADER + 'v = "x" ;@ capture size\n', "2: error: 'size' is no field of a header's value"),
    (
        HEADER + 'v = "x" ;@ entry ;@ part v "v" ;@ ref "r" ;@ capture token\n',
        "2: error: 'v' stores token, which the entry 'v' does not have",
    ),
    (HEADER + 'v = "x" ;@ checked\n', "2: error: rule 'v' has 'checked', which needs ';@ capture FIELD'"),
    (HEADER + 'v = "x" ;@ usual ;@ rare\n', "2: error: rule 'v' cannot have both 'usual' and 'rare'"),
    (HEADER + 'v = "x" ;@ unique\n', "2: error: rule 'v' has 'unique', which needs ';@ dispatch KEY'"),
    (
        HEADER + 'v = "a=" DIGIT / word ;@ dispatch word\n',
        "2: error: an alternative of 'v' starts with more than a 'word'; put its name apart",
    ),
    (HEADER + f'v = "x"\nB = "B" HCOLON v {NOTES}\n', "3: error: header 1 is already 'A'"),
    (
        HEADER.replace("header 1", "header 224") + 'v = "x"\n',
        "1: error: a header's number lies from 1 to 223",
    ),
    (
        HEADER.replace("header 1", "header 2") + 'v = "x"\n',
        "1: error: no header has the number 1; take the next free one",
    ),
    (
        HEADER.replace("single", "list") + 'v = "x"\n',
        "1: error: a list's value is 'x *( SEPARATOR x )', or that in brackets",
    ),
]


def generate(folder, files):
    for name in ("include/sipcheck", "generated"):
        (folder / name).mkdir(parents=True)
    process = subprocess.run([GENERATOR, ".", *files], cwd=folder, capture_output=True, text=True)
    outputs = {path.name: path.read_bytes() for path in folder.glob("*/**/*.*")}
    return process, outputs


class Generator(unittest.TestCase):
    def run_on(self, grammar):
        with tempfile.TemporaryDirectory() as name:
            Path(name, "base.abnf").write_text(BASE)
            Path(name, "test.abnf").write_text(grammar)
            return generate(Path(name), ["base.abnf", "test.abnf"])

    def test_names_each_fault_and_writes_nothing(self):
        for grammar, error in FAULTS:
            with self.subTest(grammar):
                process, outputs = self.run_on(grammar)
                self.assertEqual(process.stderr.splitlines()[:1], [f"test.abnf:{error}"])
                self.assertEqual((process.returncode, outputs), (1, {}))

    def test_takes_all_of_abnf(self):
        grammar = HEADER + 'v = %s"x" %i"y" %d65.66 ; a comment\n    2*3%b1000001 [ v2 ]\nv =/ "z"\nv2 = ""\n'
        process, outputs = self.run_on(grammar.replace("\n", "\r\n"))
        self.assertEqual((process.returncode, process.stderr), (0, ""))
        self.assertIn(b"SIPCHECK_HEADER_A = 1,", outputs["header_id.h"])

    def test_is_reproducible(self):
        files = sorted(Path("abnf").resolve().glob("*.abnf"))
        with tempfile.TemporaryDirectory() as name:
            _, outputs = generate(Path(name), files)
        self.assertEqual(outputs["fast.re"], (GENERATOR.parent / "generated/fast.re").read_bytes())
        self.assertEqual(outputs["names.inc"], (GENERATOR.parent / "generated/names.inc").read_bytes())
