"""The check of `make lint` that keeps each folder on one floor."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

PLAIN_BUILD_ONLY = True
CHECK = Path("mk/check-layout").resolve()


def check(files):
    with tempfile.TemporaryDirectory() as folder:
        for name, included in files.items():
            path = Path(folder, "lib", name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(f'#include "{included}"\n')
        done = subprocess.run([sys.executable, CHECK, "lib"], cwd=folder, capture_output=True, text=True)
    return done.returncode, done.stderr


class Layout(unittest.TestCase):
    def test_floors_pass(self):
        self.assertEqual(check({"a/a.h": "b/b.h", "b/b.h": "b/c/c.h", "b/c/c.h": "generated.h"}), (0, ""))

    def test_a_circle_of_any_length_is_named(self):
        status, text = check({"a/a.h": "b/b.h", "b/b.h": "b/c/c.h", "b/c/c.h": "a/a.h"})
        self.assertEqual(status, 1)
        self.assertIn("lib/b/c/c.h includes lib/a/a.h", text)

    def test_a_full_folder_is_named(self):
        status, text = check({f"a/{number}.c": "generated.h" for number in range(17)})
        self.assertEqual(status, 1)
        self.assertIn("lib/a/ has 17 source files", text)
