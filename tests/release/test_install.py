"""`make install` and `make uninstall` of the build at hand, staged in a scratch folder."""

import tempfile
from pathlib import Path

from cli.program import scratch_folder
from compatibility.interface import commands, options, public_headers
from release.installed import CHECKOUT, InstalledTree, files_under, make_here, shell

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

    def test_the_example_builds_through_cmake(self):
        self.check_cmake(self.prefix)

    def test_pkg_config_follows_a_moved_tree(self):
        folder = str(self.prefix / "lib/pkgconfig")
        flags = shell("pkg-config", "--define-variable=prefix=/new", "--cflags", "--libs", "sipcheck", PKG_CONFIG_PATH=folder)
        self.assertEqual(flags.split(), ["-I/new/include", "-L/new/lib", "-lsipcheck"])

    def test_each_way_to_name_the_folders(self):
        for settings, prefix, libraries in [
            (["PREFIX=/it's a&b|c,d"], "/it's a&b|c,d", "/it's a&b|c,d/lib"),
            (["PREFIX=~/.local", "HOME=/users/me"], "/users/me/.local", "/users/me/.local/lib"),
            (["PREFIX=out"], f"{CHECKOUT}/out", f"{CHECKOUT}/out/lib"),
            (["PREFIX="], "", "/lib"),
            (["PREFIX=/opt/a", "LIBDIR=/opt/a64/opt/a/lib"], "/opt/a", "/opt/a64/opt/a/lib"),
        ]:
            with self.subTest(settings):
                root = scratch_folder(self)
                make_here("install-lib", f"DESTDIR={root}", *settings)
                self.assertTrue(Path(f"{root}{prefix}/include/sipcheck/sipcheck.h").exists())
                told = shell("pkg-config", "--variable=libdir", "sipcheck", PKG_CONFIG_PATH=f"{root}{libraries}/pkgconfig")
                self.assertEqual(told, libraries + "\n")
                make_here("uninstall", f"DESTDIR={root}", *settings)
                self.assertEqual(files_under(root), [])

    def test_a_relative_folder_is_refused(self):
        root = scratch_folder(self)
        told = make_here("install", f"DESTDIR={root}/", "LIBDIR=lib64", status=2)
        self.assertIn("LIBDIR must be an absolute path", told)
        self.assertEqual(files_under(root), [])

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

    def test_the_man_page_is_current(self):
        page = shell("mk/man-page", self.prefix / "bin/sipcheck")
        self.assertTrue(page == Path("packaging/sipcheck.1.in").read_text(), "run `make docs`")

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
