"""Nothing that a release has offered goes away, and each public header stands by itself."""

import re
import subprocess
import unittest
from pathlib import Path

from cli.program import run
from interface import BUILD, INCLUDE_FOLDERS, commands, facts, options, public_headers

PLAIN_BUILD_ONLY = True
STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-Wundef", "-Werror", "-fsyntax-only"]
LANGUAGES = [["gcc", "-xc", "-std=c11"], ["g++", "-xc++", "-std=c++11"], ["g++", "-xc++", "-std=c++20"]]


class Interface(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.facts = facts()

    def test_nothing_pinned_is_gone(self):
        pinned = Path(__file__).with_name("interface.txt").read_text().splitlines()
        self.assertTrue(pinned)
        self.assertEqual([fact for fact in pinned if fact not in self.facts], [], "see docs/compatibility.md")

    def test_the_options_in_the_help_are_accepted(self):
        for command in commands():
            for name, _ in options(command):
                self.assertNotIn("unknown", run(command, name, "1", "--help").stderr, name)

    def test_the_shared_libraries_export_the_declared_functions_and_no_more(self):
        exported = [
            line.split()[-1]
            for library in BUILD.glob("libsipcheck*.so.*")
            for line in subprocess.check_output(["nm", "-D", "--defined-only", library], text=True).splitlines()
        ]
        declared = [fact.split()[1] for fact in self.facts if fact.startswith("function ")]
        self.assertCountEqual(exported, declared)
        self.assertEqual([name for name in exported if not name.startswith("sipcheck_")], [])

    def test_each_header_compiles_alone_with_its_initializers(self):
        for header in public_headers():
            source = f"#include <sipcheck/{header.name}>\n" * 2
            for index, name in enumerate(re.findall(r"#define (\w+)_INIT\b", header.read_text())):
                source += f"{name.lower()} options_{index} = {name}_INIT;\n"
            for compiler in LANGUAGES:
                with self.subTest(header=header.name, language=compiler[-1]):
                    command = [*compiler, *STRICT, *(f"-I{folder}" for folder in INCLUDE_FOLDERS), "-"]
                    result = subprocess.run(command, input=source, capture_output=True, text=True)
                    self.assertEqual(result.returncode, 0, result.stderr)

    def test_the_debian_packages_have_the_version(self):
        version = run("--version").stdout.split()[1]
        self.assertRegex(Path("debian/changelog").read_text(), rf"\Asipcheck \({re.escape(version)}\)")
