"""Every code block of the manual does what it shows."""

import tempfile
import unittest
from pathlib import Path

from cli.program import scratch_folder
from docs.pages import PAGES, blocks, stray_blocks
from docs.workbench import Workbench
from release.installed import make_here

PLAIN_BUILD_ONLY = True
WRONG_BLOCKS = [
    "```sh\nsipcheck --no-such-option calls.pcap\nsipcheck calls.pcap\n```",
    "```sh\nsipcheck absent.pcap | cat\n```",
    "<!-- status: 1 -->\n```sh\nsipcheck calls.pcap\n```",
    "<!-- setup: false -->\n```sh\ntrue\n```",
    "```console\n$ echo one; echo two\none\n```",
    "```console\n$ echo one; echo two\n...\none\n```",
    "```c\nsipcheck_no_such_function();\n```",
    "```c\nint main(void) { return 1; }\n```",
    "<!-- not run: too hard -->\n```c\nint i;\n```",
    "<!-- from: examples/parse_and_print.c -->\n```c\nint main(int argc) {\n```",
    "<!-- from: LICENSE -->\n```c\n...\n```",
    "<!-- check: grep two -->\n```text\none\n```",
    "<!-- run by: make believe -->\n```sh\ntrue\n```",
    "<!-- skip: it -->\n```sh\ntrue\n```",
    "```text\nunmarked\n```",
]


class Blocks(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.prefix = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        make_here("install", f"PREFIX={cls.prefix}")

    def test_the_manual(self):
        for page in PAGES:
            text = page.read_text()
            workbench = Workbench(scratch_folder(self), self.prefix)
            with self.subTest(str(page)):
                self.assertEqual(stray_blocks(text), [], "fence the blocks at these lines: see tests/docs/README.md")
            for block in blocks(text):
                with self.subTest(f"{page}:{block.line}"):
                    workbench.try_block(block)

    def test_a_wrong_block_fails(self):
        workbench = Workbench(scratch_folder(self), self.prefix)
        for text in WRONG_BLOCKS:
            (block,) = blocks(text)
            with self.subTest(text), self.assertRaises(AssertionError):
                workbench.try_block(block)

    def test_no_block_is_overlooked(self):
        self.assertEqual(stray_blocks("Text\n\n    code\n\n```sh\n\n    code\n```\n- Item\n  ```sh\n"), [3, 10])
