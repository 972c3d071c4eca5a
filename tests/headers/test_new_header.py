"""Adding a header, here a private one, takes its rule and its examples, and no C. PLAIN_BUILD_ONLY"""

import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

RULE = """\
Coffee-Order = ( "Coffee-Order" / "q" ) HCOLON coffee *( COMMA coffee )
               ;@ header 250  ;@ list  ;@ ref "RFC 2324 section 2"
coffee       = token-value *( SEMI coffee-param )
coffee-param = "sugar" EQUAL lumps / generic-param  ;@ dispatch token  ;@ unique
lumps        = 1*DIGIT  ;@ range 0 5
"""

EXAMPLES = """\
Coffee-Order: espresso;sugar=2, latte
    main espresso | params ;sugar=2 | token espresso
    main latte | token latte
q: mocha;cup=tall
Coffee-Order: espresso;sugar=6
                             ^ coffee-order-range
"""


def run(*command, **environment):
    return subprocess.run(
        command,
        env={**os.environ, **environment},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


class NewHeader(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        rule = cls.folder / "coffee.abnf"
        rule.write_text(RULE)
        cls.build = cls.folder / "build"
        cls.runner = cls.build / "tests/lib/test_headers"
        settings = [f"BUILD={cls.build}", f"PRIVATE_ABNF={rule}", "CFLAGS=-O0"]
        made = run("make", *settings, str(cls.runner), MAKEFLAGS="")
        if made.returncode != 0:
            raise AssertionError(made.stdout)

    def run_examples(self, runner, added):
        examples = Path(tempfile.mkdtemp(dir=self.folder))
        shutil.copytree("tests/headers", examples, dirs_exist_ok=True)
        (examples / "coffee.txt").write_text(added)
        return run(runner, SIPCHECK_EXAMPLES=str(examples))

    def test_it_is_read_and_checked(self):
        result = self.run_examples(self.runner, EXAMPLES)
        self.assertEqual(result.returncode, 0, result.stdout)

    def test_it_has_an_identifier(self):
        identifiers = (self.build / "include/sipcheck/header_id.h").read_text()
        self.assertIn("SIPCHECK_HEADER_COFFEE_ORDER = 250,", identifiers)

    def test_a_private_file_must_take_private_numbers(self):
        taken = self.folder / "taken.abnf"
        taken.write_text(Path("examples/private.abnf").read_text().replace("header 224", "header 200"))
        result = run(self.build / "generate", self.folder, *sorted(Path("abnf").glob("*.abnf")), "--private", taken)
        self.assertEqual(result.stdout, f"{taken}:3: error: a private header's number lies from 224 to 255\n")

    def test_it_needs_its_examples(self):
        result = self.run_examples(self.runner, "")
        self.assertNotEqual(result.returncode, 0)
        self.assertIn("Coffee-Order has no valid example", result.stdout)

    def test_it_needs_its_rule(self):
        usual_runner = Path(os.environ["SIPCHECK_BUILD"]) / "tests/lib/test_headers"
        result = self.run_examples(usual_runner, EXAMPLES)
        self.assertNotEqual(result.returncode, 0)
        self.assertIn("no coffee-order-range at byte 29", result.stdout)
