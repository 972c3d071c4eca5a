"""`make install` and `make uninstall` of the build at hand, staged in a scratch folder."""

import tempfile
from pathlib import Path

from cli.program import scratch_folder
from compatibility.interface import commands, options, public_headers
from installed import InstalledTree, files_under, make_here, shell

PLAIN_BUILD_ONLY = True
COMPLETE = """
source /usr/share/bash-completion/bash_completion
source "$0"
COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)) COMP_LINE="$*"
COMP_POINT=${#COMP_LINE}
_sipcheck "$1" 2>/dev/null
printf '%s\\n' "${COMPREPLY[@]}"
"""


def make(goal, root):
    make_here(goal, f"DESTDIR={root}", "PREFIX=/opt/sip check")


class Install(InstalledTree):
    @classmethod
    def setUpClass(cls):
        cls.root = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.prefix = cls.root / "opt/sip check"
        make("install", cls.root)

    def complete(self, *words):
        script = self.prefix / "share/bash-completion/completions/sipcheck"
        return shell("bash", "-c", COMPLETE, script, self.prefix / "bin/sipcheck", *words).split()

    def test_the_example_builds_through_pkg_config(self):
        self.check_pkg_config(self.prefix, self.root)

    def test_the_program_runs(self):
        self.check_program(self.prefix)

    def test_every_header_is_there(self):
        installed = [path.name for path in files_under(self.prefix / "include/sipcheck")]
        self.assertCountEqual(installed, [header.name for header in public_headers()])

    def test_the_man_page_is_sound_and_has_every_option(self):
        page = self.prefix / "share/man/man1/sipcheck.1"
        self.assertEqual(shell("groff", "-man", "-ww", "-z", page), "")
        text = shell("groff", "-man", "-Tascii", "-P-cbou", page)
        for command in [[], *([name] for name in commands())]:
            for name, _ in options(*command):
                self.assertRegex(text, rf"(?m)^ {{7}}(-\S+, )?{name}\b")

    def test_completion(self):
        long_options = [name for name, _ in options() if name.startswith("--")]
        self.assertCountEqual(self.complete("--"), long_options)
        for words, expected in [
            (["--format", "j"], ["jsonl", "junit"]),
            (["--input", "ripp-e"], ["ripp-events"]),
            (["--ignore", "uri-user,capture-cu"], ["uri-user,capture-cut"]),
            (["--max-size", ""], []),
            (["--all", "LICEN"], ["LICENSE"]),
            (["enc"], ["encode"]),
            (["encode", "--t"], ["--table-size"]),
            (["encode", "--input", "cap"], ["capture"]),
            (["ripp", "req"], ["request"]),
            (["decode", "-o", "LICEN"], ["LICENSE"]),
        ]:
            self.assertEqual(self.complete(*words), expected, words)

    def test_uninstall_takes_away_all_of_it_and_nothing_else(self):
        root = scratch_folder(self)
        make("install", root)
        foreign = root / "opt/sip check/include/sipcheck/local.h"
        foreign.touch()
        make("uninstall", root)
        self.assertEqual(files_under(root), [foreign])
