"""Our SDP reader and Sofia-SIP's read the same from every SDP in the public captures."""

import subprocess
import unittest

from cli.program import ENVIRONMENT, PROGRAM, shared_file


class Sofia(unittest.TestCase):
    maxDiff = None

    def test_the_readers_agree(self):
        captures = sorted(shared_file("captures").glob("*cap*"))
        output = subprocess.check_output([PROGRAM.parent / "tests/bodies/sofia", *captures], env=ENVIRONMENT)
        lines = output.decode("latin-1").split("\n")[:-1]
        agreed = 0
        for ours, theirs in zip(lines[::2], lines[1::2], strict=True):
            warnings, ours = ours.split("\t", 1)
            with self.subTest(ours=ours[:80]):
                if theirs.startswith("refused"):
                    self.assertNotEqual(warnings, "0", theirs)
                else:
                    self.assertEqual(ours, theirs)
                    agreed += 1
        self.assertGreater(agreed, 100)
