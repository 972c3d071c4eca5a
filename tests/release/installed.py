"""What a user does with an installed tree."""

import os
import shlex
import subprocess
import unittest
from pathlib import Path

from cli.program import request, scratch_folder

CHECKOUT = Path.cwd()
BUILD = Path(os.environ.get("SIPCHECK_BUILD", "build"))
EXAMPLE = CHECKOUT / "examples/parse_and_print.c"
CONSUMER = CHECKOUT / "tests/release/consumer"
# The make that runs the tests must not pass its settings to one that a test runs.
INHERITED = {"MAKEFLAGS", "MFLAGS", "MAKELEVEL", "BUILD", "ONLY", "PREFIX", "DESTDIR"}
INHERITED |= {"BINDIR", "LIBDIR", "INCLUDEDIR", "DATADIR", "MANDIR", "DOCDIR"}


def shell(*command: str | Path, cwd: Path | None = None, stdin: bytes = b"", status: int = 0, **env: str) -> str:
    environment = {name: value for name, value in os.environ.items() if name not in INHERITED} | env
    process = subprocess.run(
        command, cwd=cwd, input=stdin, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    )
    output = process.stdout.decode(errors="replace")
    typed = shlex.join(map(str, command))
    assert process.returncode == status, f"{typed} ended with {process.returncode}:\n{output[-4000:]}"
    return output


def make_here(*arguments: str, status: int = 0) -> str:
    """Makes a goal with the build at hand, and leaves the system's linker cache alone."""
    return shell("make", f"BUILD={BUILD}", "LDCONFIG=true", *arguments, status=status)


def files_under(root: Path) -> list[Path]:
    return [path for path in root.rglob("*") if not path.is_dir()]


class InstalledTree(unittest.TestCase):
    """`prefix` is where the tree now is. `root` is the folder that stands for / if it was staged."""

    def check_example(self, program: Path, is_shared: bool, **env: str) -> None:
        self.assertIn("from sip:alice@example.com\n", shell(program, stdin=request(), **env))
        faulty = request().replace(b"CSeq: 1", b"CSeq: x")
        self.assertIn("[cseq", shell(program, stdin=faulty, status=1, **env))
        self.assertEqual("[libsipcheck.so.0]" in shell("readelf", "-d", program), is_shared)

    def check_json_user(self, program: Path, is_shared: bool, **env: str) -> None:
        config = '{"phone-number": "+15551234567", "provider-domain": "example.com"}'
        self.assertEqual(shell(program, "https://example.com/.well-known/ripp/trunk", config, **env), "")
        self.assertRegex(shell(program, "no URI", "{}", status=1, **env), r"^ripp-.*\nrue-")
        self.assertEqual("[libsipcheck-json.so.0]" in shell("readelf", "-d", program), is_shared)

    def check_pkg_config(self, prefix: Path, root: Path | None = None, with_json: bool = True) -> None:
        (found,) = prefix.rglob("sipcheck.pc")
        program = scratch_folder(self) / "program"
        env = {"PKG_CONFIG_PATH": str(found.parent), "PKG_CONFIG_SYSROOT_DIR": str(root or "")}
        users = [("sipcheck", EXAMPLE, self.check_example)]
        if with_json:
            users.append(("sipcheck-json", CONSUMER / "json_main.c", self.check_json_user))
        for package, source, check in users:
            for linking, static in (("", ""), ("-static", "--static")):
                flags = shell("pkg-config", *static.split(), "--cflags", "--libs", package, **env)
                shell("sh", "-c", f'cc {linking} "$0" -o "$1" {flags}', source, program)
                check(program, not static, LD_LIBRARY_PATH=str(found.parents[1]))

    def check_cmake(self, prefix: Path) -> None:
        build = scratch_folder(self)
        shell("cmake", "-S", CONSUMER, "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}", f"-DEXAMPLE={EXAMPLE}")
        shell("cmake", "--build", build)
        self.check_example(build / "shared", True)
        self.check_example(build / "static", False)
        self.check_json_user(build / "json_shared", True)
        self.check_json_user(build / "json_static", False)

    def check_program(self, prefix: Path) -> None:
        capture = (CHECKOUT / "corpus/demo/calls.pcap").read_bytes()
        self.assertIn("12 messages, 0 invalid", shell(prefix / "bin/sipcheck", "-", cwd=prefix, stdin=capture))
