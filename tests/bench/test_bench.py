"""The workloads are what they claim to be, and the peers' run keeps its contract. No time is asserted."""

import os
import re
import subprocess
import sys
import unittest
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

sys.path.insert(0, "bench/workloads")
from generate import NETWORKS, write_workload
from traffic import play

from cli.program import run

PLAIN_BUILD_ONLY = True
PEERS = Path(os.environ["SIPCHECK_BUILD"], "bench/peers")
SAMPLES = {name: play(network, 2000, seed=1) for name, network in NETWORKS.items()}


def race(messages, *arguments):
    with TemporaryDirectory() as folder:
        write_workload(messages, Path(folder))
        return subprocess.run([PEERS, folder, *arguments], capture_output=True, text=True)


class Workloads(unittest.TestCase):
    def test_messages_are_distinct(self):
        for name, messages in SAMPLES.items():
            self.assertEqual(len(set(messages)), 2000, name)

    def test_the_seed_decides(self):
        network = NETWORKS["trunk"]
        self.assertEqual(play(network, 50, seed=1), play(network, 50, seed=1))
        self.assertFalse(set(play(network, 50, seed=1)) & set(play(network, 50, seed=2)))

    def test_sizes(self):
        for name, size, headers in [("trunk", 520, 10), ("ims", 1500, 18)]:
            lines = [message.partition(b"\r\n\r\n")[0].count(b"\r\n") for message in SAMPLES[name]]
            self.assertAlmostEqual(mean(map(len, SAMPLES[name])), size, delta=size * 0.05, msg=name)
            self.assertAlmostEqual(mean(lines), headers, delta=0.6, msg=name)

    def test_the_only_findings_are_expected_warnings(self):
        # Each line is drawn on its own, so some messages lack one that another asks for, as in the field.
        unpaired = "session-timer-require,session-expires-refresher,sec-agree-proxy-require,identity-date-omitted"
        habits = "digest-qop-omitted,via-keep-in-ack,outbound-unsupported"
        for name, messages in SAMPLES.items():
            result = run("--format", "jsonl", "--input", "stream", "--ignore", f"{unpaired},{habits}", "-", stdin=b"".join(messages))
            self.assertEqual((result.summary["messages"], result.summary["errors"]), (2000, 0), name)
            # An Identity has a PASSporT's size and alphabet, but random content, which no contender decodes.
            self.assertLessEqual(set(result.rules), {"header-not-for-method", "passport-form"}, name)


class Peers(unittest.TestCase):
    def test_a_refused_message_is_left_out_and_the_last_lines_follow_the_contract(self):
        result = race([b"hello", *(message for sample in SAMPLES.values() for message in sample[:200])])
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertIn("in 600 of 601 messages; 1 left out", result.stdout)
        self.assertRegex(result.stdout, r"sofia-sip refuses 1, first \S+/000000.sip")
        names = [re.fullmatch(r"(\S+) \d+\.\d", line)[1] for line in result.stdout.splitlines()[-6:]]
        self.assertEqual(names, ["index", "route", "validate", "sofia-sip", "osip2", "libre"])

    def test_a_peer_that_reads_another_tag_is_named(self):
        # libre finds the tag inside the quoted value.
        message = re.sub(rb"(\r\n(?:From|f): [^\r]*);tag=", rb'\1;x=";tag=decoy;";tag=', SAMPLES["ims"][0])
        result = race([message])
        self.assertIn("libre reads 1 differently, first the From tag", result.stdout)
        self.assertIn("no message is left", result.stderr)
        self.assertEqual(result.returncode, 1)

    def test_wrong_use_is_explained(self):
        for messages, arguments, expected in [
            ([], [], "holds no messages"),
            ([b"x"], ["pjsip"], "there is no contender 'pjsip'"),
            ([b"x"], ["index", "many"], "PASSES must be a number"),
        ]:
            result = race(messages, *arguments)
            self.assertIn(expected, result.stderr)
            self.assertEqual(result.returncode, 1)
