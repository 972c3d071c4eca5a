"""Runs the GNU parallel recipe just as docs/reports.md gives it."""

import json
import os
import re
import subprocess
import unittest
from pathlib import Path

from capture.packets import datagram, pcap
from cli.program import PROGRAM, check, scratch_folder
from cli.samples import CLEAN, FAULTY, WARNED


class Recipe(unittest.TestCase):
    def test_the_summaries_add_up_to_that_of_one_run(self):
        folder = scratch_folder(self)
        (folder / "captures").mkdir()
        for number in range(1, 9):
            payloads = [CLEAN, FAULTY, WARNED, b"\r\n\r\n"][: number % 4 + 1] * number
            (folder / f"captures/day {number}.pcap").write_bytes(pcap(map(datagram, payloads)))
        recipe = re.search(r"```sh\n(find captures.*?)```", Path("docs/reports.md").read_text(), re.S)[1]
        environment = {**os.environ, "PATH": f"{PROGRAM.parent}:{os.environ['PATH']}", "HOME": str(folder)}
        total = subprocess.check_output(["sh", "-c", recipe], cwd=folder, env=environment)
        self.assertEqual(json.loads(total), check(folder / "captures").summary)
