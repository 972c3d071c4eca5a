"""`make release-test`: each way to get sipcheck, from a folder outside the checkout."""

import os
import shutil
from pathlib import Path

from cli.program import scratch_folder
from installed import BUILD, CHECKOUT, InstalledTree, files_under, shell

JOBS = os.environ.get("JOBS", str(os.cpu_count()))
# The marks show that each variable reaches the compiler or the linker.
SETTINGS = {"CC": "gcc -DMARK_CC", "CFLAGS": "-O0 -DMARK_CFLAGS", "CPPFLAGS": "-DMARK_CPPFLAGS", "LDFLAGS": "-Wl,-z,now"}
PROGRAM_HEADERS = ["pcap.h", "pcap/pcap.h", "zlib.h", "zstd.h", "jansson.h", "openssl/evp.h"]


class Outside(InstalledTree):
    def unpack(self) -> Path:
        folder = scratch_folder(self)
        (tarball,) = BUILD.glob("sipcheck-*.tar.gz")
        shell("tar", "-xf", tarball, "-C", folder)
        (source,) = folder.iterdir()
        return source

    def make(self, source: Path, *arguments: str, **env: str) -> str:
        return shell("make", f"-j{JOBS}", "V=1", "LDCONFIG=true", *arguments, cwd=source, **{**SETTINGS, **env})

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
        log = self.make(source, "install-lib", f"PREFIX={prefix}", "RE2C=false", CPATH=str(spoilt))
        self.check_pkg_config(prefix, with_json=False)
        log += self.make(source, "install", f"PREFIX={prefix}", "RE2C=false")

        self.assertNotIn("-Werror", log)
        compiled = [line for line in log.splitlines() if " -c lib/" in line or " -c cli/" in line]
        self.assertTrue(compiled)
        for line in compiled:
            self.assertRegex(line, "MARK_CC .*MARK_CPPFLAGS .*MARK_CFLAGS ")
        for linked in [prefix / "bin/sipcheck", *prefix.glob("lib/*.so")]:
            self.assertIn("BIND_NOW", shell("readelf", "-d", linked))

        # Prebuilt lexers must not stand in for a grammar that has changed.
        grammar = source / "abnf/date.abnf"
        grammar.write_text(grammar.read_text().replace('"GMT"', '"UTC"'))
        self.assertIn("careful.inc", shell("make", "build/generated/careful.inc", "RE2C=false", cwd=source, status=2))
        shutil.rmtree(source)
        self.check_all(prefix)

    def test_clone(self) -> None:
        source, prefix = scratch_folder(self), scratch_folder(self)
        shell("git", "clone", CHECKOUT.as_uri(), source)
        self.make(source, "install", f"PREFIX={prefix}")
        self.assertEqual(shell("git", "status", "--porcelain", cwd=source), "")
        self.check_all(prefix)
        self.make(source, "uninstall", f"PREFIX={prefix}")
        self.assertEqual(files_under(prefix), [])

    def test_packages(self) -> None:
        source, root = self.unpack(), scratch_folder(self)
        shell("dpkg-buildpackage", "--no-sign", f"-J{JOBS}", cwd=source, DEB_BUILD_OPTIONS="noopt")
        packages = sorted(source.parent.glob("*.deb"))
        shell("lintian", "--fail-on", "error", *packages)
        shutil.rmtree(source)
        for package in packages:
            shell("dpkg-deb", "--extract", package, root)
        self.check_all(root / "usr", root)
        self.assertTrue((root / "usr/share/man/man1/sipcheck.1.gz").exists())
