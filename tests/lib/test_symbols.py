"""What the library's objects call and define: no allocation, no printing, no global state."""

import os
import subprocess
import unittest
from pathlib import Path

PLAIN_BUILD_ONLY = True
OBJECTS = Path(os.environ.get("SIPCHECK_BUILD", "build")) / "obj" / "lib"
# None of these allocates, prints, aborts or reads the locale.
PURE = r"(__)?(mem(chr|cmp|cpy|move|set)|bcmp|explicit_bzero|str(chr|cmp|cspn|len|ncmp|str)|getenv|inet_(pton|ntop))(_chk)?"
TOOLCHAIN = r"_GLOBAL_OFFSET_TABLE_|__cpu_\w+|__stack_chk_fail|__popcount\w+"
STATEFUL_CODECS = {"qpack", "sip3", "track", "websocket"}


def symbols(source):
    listing = subprocess.check_output(["nm", "--format=sysv", OBJECTS / source.with_suffix(".o")], text=True)
    rows = [[field.strip() for field in line.split("|")] for line in listing.splitlines() if "|" in line]
    return [(row[0], row[2], row[6]) for row in rows]


class Symbols(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        sources = [path.relative_to("lib") for path in Path("lib").rglob("*.c")]
        cls.objects = {source: symbols(source) for source in sources if source.parts[0] != "json"}

    def test_only_the_default_allocator_calls_into_the_heap(self):
        for source, listed in self.objects.items():
            # Unoptimised, xxHash's header leaves its unused allocator behind.
            unused = "|malloc|free" if any(name == "XXH_malloc" for name, _, _ in listed) else ""
            for name, kind, _ in listed:
                if kind == "U" and not name.startswith("sipcheck_"):
                    heap = "|realloc|free" if source == Path("base/memory.c") else unused
                    self.assertRegex(name, f"^({PURE}|{TOOLCHAIN}{heap})$", source)

    def test_only_stateful_codecs_take_an_allocator(self):
        users = {
            source.parts[0]
            for source, listed in self.objects.items()
            if ("sipcheck_allocator_or_default", "U", "*UND*") in listed
        }
        self.assertTrue(users)
        self.assertLessEqual(users, STATEFUL_CODECS)

    def test_every_global_has_the_prefix(self):
        for source, listed in self.objects.items():
            for name, kind, _ in listed:
                if kind.isupper() and kind != "U":
                    self.assertRegex(name, "^sipcheck_", source)

    def test_the_kernel_is_the_only_mutable_state(self):
        writable = [
            name
            for listed in self.objects.values()
            for name, _, section in listed
            if section.startswith((".bss", ".data", ".tbss", ".tdata")) and ".ro" not in section
        ]
        self.assertEqual(writable, ["sipcheck_kernel_in_use"])
