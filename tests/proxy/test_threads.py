"""Runs threads_main.c, which is built with the whole library under ThreadSanitizer."""

import os
import subprocess
import unittest

PLAIN_BUILD_ONLY = True
PROGRAM = os.path.join(os.environ["SIPCHECK_BUILD"], "tsan/tests/proxy/threads")


def run(*arguments):
    result = subprocess.run([PROGRAM, *arguments], capture_output=True, text=True)
    # GCC's runtime cannot start where addresses are randomised with more than 28 bits.
    if "unexpected memory mapping" in result.stderr or (result.returncode < 0 and not result.stdout):
        result = subprocess.run(["setarch", "-R", PROGRAM, *arguments], capture_output=True, text=True)
    return result


class Threads(unittest.TestCase):
    def test_sharing_is_clean(self):
        result = run()
        self.assertEqual((result.stderr, result.stdout, result.returncode), ("", "4 threads agree\n", 0))

    def test_a_race_inside_the_library_would_be_seen(self):
        self.assertRegex(run("race").stderr, r"(?s)data race.*sipcheck_edit_init")
