"""An ignored edit draws a warning, but only in a program that asks. PLAIN_BUILD_ONLY"""

import os
import subprocess
import unittest

BUILD = os.environ.get("SIPCHECK_BUILD", "build")
PROGRAM = "#include <sipcheck/edit.h>\nvoid f(sipcheck_edits *edits) { sipcheck_edit_pop_via(edits); }\n"


def compile_with(*flags):
    command = ["cc", "-Wall", "-Wextra", "-Werror", "-Ilib/include", f"-I{BUILD}/include", *flags]
    return subprocess.run([*command, "-xc", "-S", "-o", os.devnull, "-"], input=PROGRAM, capture_output=True, text=True)


class UnusedResult(unittest.TestCase):
    def test_an_old_program_still_builds(self):
        self.assertEqual(compile_with().returncode, 0)

    def test_a_program_that_asks_is_warned(self):
        self.assertIn("unused-result", compile_with("-DSIPCHECK_WARN_UNUSED_RESULT").stderr)
