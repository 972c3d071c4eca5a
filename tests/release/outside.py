"""`make release-test`: each way to get sipcheck, from a folder outside the checkout."""

import os
import shutil
from pathlib import Path

from cli.program import request, scratch_folder
from release.installed import BUILD, CHECKOUT, EXAMPLE, InstalledTree, files_under, shell

JOBS = os.environ.get("JOBS", str(os.cpu_count()))
# The marks show that each variable reaches the compiler or the linker.
SETTINGS = {"CC": "gcc -DMARK_CC", "CFLAGS": "-O0 -DMARK_CFLAGS", "CPPFLAGS": "-DMARK_CPPFLAGS", "LDFLAGS": "-Wl,-z,now"}
PROGRAM_HEADERS = ["pcap.h", "pcap/pcap.h", "zlib.h", "zstd.h", "jansson.h", "openssl/evp.h"]


class Outside(InstalledTree):
    def unpack(self) -> Path:
        folder = scratch_folder(self)
        tarball = max(BUILD.glob("sipcheck-*.tar.gz"), key=os.path.getmtime)
        shell("tar", "-xf", tarball, "-C", folder)
        (source,) = folder.iterdir()
        return source

    def make(self, source: Path, *arguments: str, **env: str) -> str:
        return shell("make", f"-j{JOBS}", "V=1", "LDCONFIG=true", *arguments, cwd=source, **env)

    def check_settings(self, log: str, prefix: Path) -> None:
        self.assertNotRegex(log, "-Werror|warning:")
        compiled = [line for line in log.splitlines() if " -c lib/" in line or " -c cli/" in line]
        self.assertTrue(compiled)
        for line in compiled:
            self.assertRegex(line, "MARK_CC .*MARK_CPPFLAGS .*MARK_CFLAGS ")
        for linked in [prefix / "bin/sipcheck", *prefix.glob("lib/*.so")]:
            self.assertIn("BIND_NOW", shell("readelf", "-d", linked))

    def check_all(self, prefix: Path, root: Path | None = None) -> None:
        self.check_pkg_config(prefix, root)
        self.check_cmake(prefix)
        self.check_program(prefix)

    def test_tarball(self) -> None:
        """With no re2c; first the library, with the program's headers spoilt, and then the rest."""
        source, prefix, spoilt = self.unpack(), scratch_folder(self), scratch_folder(self)
        for name in PROGRAM_HEADERS:
            (spoilt / name).parent.mkdir(exist_ok=True)
            (spoilt / name).write_text("#error the library must do without this\n")
        log = self.make(source, "install-lib", f"PREFIX={prefix}", "RE2C=false", CPATH=str(spoilt), **SETTINGS)
        self.check_pkg_config(prefix, with_json=False)
        log += self.make(source, "install", f"PREFIX={prefix}", "RE2C=false", **SETTINGS)
        self.check_settings(log, prefix)

        # Prebuilt lexers must not stand in for a grammar that has changed.
        grammar = source / "abnf/date.abnf"
        grammar.write_text(grammar.read_text().replace('"GMT"', '"UTC"'))
        self.assertIn("careful.inc", shell("make", "build/generated/careful.inc", "RE2C=false", cwd=source, status=2))
        shutil.rmtree(source)
        self.check_all(prefix)

    def test_clone(self) -> None:
        """With clang, and the settings on make's command line."""
        source, prefix = scratch_folder(self), scratch_folder(self)
        shell("git", "clone", CHECKOUT.as_uri(), source)
        settings = ["CC=clang -DMARK_CC", *(f"{name}={SETTINGS[name]}" for name in ["CPPFLAGS", "CFLAGS", "LDFLAGS"])]
        self.check_settings(self.make(source, "install", f"PREFIX={prefix}", *settings), prefix)
        self.assertEqual(shell("git", "status", "--porcelain", cwd=source), "")
        self.check_all(prefix)
        self.make(source, "uninstall", f"PREFIX={prefix}")
        self.assertEqual(files_under(prefix), [])

    def test_packages(self) -> None:
        source, root = self.unpack(), scratch_folder(self)
        log = shell("dpkg-buildpackage", "--no-sign", f"-J{JOBS}", cwd=source)
        self.assertNotRegex(log, r"warning: .*\[-W")
        shell("lintian", "--fail-on", "error,warning", *source.parent.glob("*.changes"))
        packages = sorted(source.parent.glob("*.deb"))
        shell("apt-get", "install", "--simulate", *packages)
        shutil.rmtree(source)
        for package in packages:
            shell("dpkg-deb", "--extract", package, root)
        self.check_all(root / "usr", root)
        self.assertTrue((root / "usr/share/man/man1/sipcheck.1.gz").exists())

    def test_cross(self) -> None:
        """The library for AArch64, with nothing said but the compiler's name."""
        source, root, compiler = self.unpack(), scratch_folder(self), "aarch64-linux-gnu-gcc"
        self.make(source, "install-lib", f"CC={compiler}", "CFLAGS=-O0", "PREFIX=/usr", f"DESTDIR={root}")
        program, libraries = root / "program", root / "usr/lib"
        shell(compiler, EXAMPLE, f"-I{root}/usr/include", f"-L{libraries}", "-lsipcheck", "-o", program)
        emulator = ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu", "-E", f"LD_LIBRARY_PATH={libraries}"]
        self.assertIn("from sip:alice@example.com\n", shell(*emulator, program, stdin=request()))
