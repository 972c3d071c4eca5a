"""The tracker through sipcheck: correct calls stay quiet whatever is lost, and each fault is found."""

import os
import random
import unittest
from collections import defaultdict
from dataclasses import replace

from cli.program import run
from faults import faults
from flows import NETWORKS, OUTCOMES, as_capture, as_log, callee_hangs_up, cancelled, challenged, busy, forks, play, repeated
from samples import SAMPLES

SEED = int(os.environ.get("SIPCHECK_SEED", 1))
ROUNDS = int(os.environ.get("SIPCHECK_ROUNDS", 25))
CORRECT = {f"{flow.__name__}-{network}": play(flow, network) for flow in OUTCOMES for network in NETWORKS}


def follow(data):
    """Each Call-ID's exchange findings, and its record."""
    done = run("--format", "jsonl", "--calls", "-", stdin=data)
    findings = defaultdict(list)
    for finding in done.findings:
        if finding["rule"].startswith("exchange-"):
            findings[finding["call_id"]].append(finding)
    return findings, {record["call_id"]: record for record in done.records("call")}


def damaged(packets, chance):
    """As a capture might have it: with retransmissions and duplicates, and with parts missing."""
    if chance.random() < 0.3:
        late = [copy for each in packets if chance.random() < 0.2 for copy in repeated(each, chance.randint(1, 2))]
        packets = sorted(packets + late, key=lambda each: each.time)
    how = chance.randrange(6)
    node = chance.choice(packets).source
    if how == 0:
        packets = [each for each in packets if each.source != node]
    elif how == 1:
        packets = [each for each in packets if node in (each.source, each.destination)]
    elif how == 2:
        start = chance.randrange(len(packets))
        packets = packets[:start] + packets[start + chance.randint(1, 12) :]
    elif how == 3:
        packets = packets[chance.randrange(len(packets)) :]
    loss = chance.choice([0, 0.1, 0.3, 0.5])
    return [each for each in packets if chance.random() >= loss for _ in range(chance.choice([1, 1, 1, 3]))]


class Calls(unittest.TestCase):
    maxDiff = None

    def assert_quiet(self, findings, severities=("error", "warning")):
        found = [(name, each["rule"], each["text"]) for name, some in findings.items() for each in some if each["severity"] in severities]
        self.assertEqual(found, [])

    def test_correct_calls_are_quiet_and_have_their_outcome(self):
        tripled = {name: [each for each in packets for _ in range(3)] for name, packets in CORRECT.items()}
        for data in (as_capture(CORRECT), as_capture(tripled), as_log(CORRECT), as_log(tripled)):
            findings, calls = follow(data)
            self.assert_quiet(findings)
            for flow, outcome in OUTCOMES.items():
                for network in NETWORKS:
                    call = calls[f"{flow.__name__}-{network}"]
                    self.assertEqual((call["outcome"], call["status"]), outcome, call)

    def test_one_direction_or_one_node_is_quiet(self):
        views = {}
        for name, packets in CORRECT.items():
            for node in {each.source for each in packets}:
                views[f"{name}-from-{node}"] = [each for each in packets if each.source == node]
                views[f"{name}-at-{node}"] = [each for each in packets if node in (each.source, each.destination)]
        self.assert_quiet(follow(as_capture(views))[0])

    def test_no_loss_gives_an_error(self):
        chance = random.Random(SEED)
        calls = {f"{name}-{round}": damaged(packets, chance) for round in range(ROUNDS) for name, packets in CORRECT.items()}
        self.assert_quiet(follow(as_capture(calls))[0], ["error"])
        self.assert_quiet(follow(as_log(calls))[0], ["error"])

    def test_each_fault_is_found_alone(self):
        planted = {f"{rule}-{number}": (rule, packets) for number, (rule, packets) in enumerate(faults())}
        for copies in (1, 3):
            calls = {name: [each for each in packets for _ in range(copies)] for name, (_, packets) in planted.items()}
            findings, _ = follow(as_capture(calls))
            wrong = {
                name: [(each["rule"], each["text"]) for each in findings[name]]
                for name, (rule, _) in planted.items()
                if [each["rule"] for each in findings[name]] != [f"exchange-{rule}"]
            }
            self.assertEqual(wrong, {})
            for name in planted:
                self.assertLess(findings[name][0]["related"][0]["message"], findings[name][0]["message"], name)

    def test_every_rule_has_a_fault(self):
        rules = {each["rule"] for each in run("--list-rules", "--format", "jsonl").records("rule")}
        untested = {name for name in rules if name.startswith("exchange-")} - {f"exchange-{rule}" for rule, *_ in [*faults(), *SAMPLES.values()]}
        # These need an ICMP error or --credentials, and are tested with them.
        self.assertEqual({name for name in untested if not name.startswith("exchange-digest-")}, {"exchange-unreachable"})

    def test_a_jump_of_the_clock_proves_nothing(self):
        packets = play(challenged)
        for jump in (-3e8, 3e8, 5e4):
            calls = {f"at-{at}": packets[:at] + [replace(each, time=each.time + jump) for each in packets[at:]] for at in range(len(packets))}
            for name, each in calls.items():
                self.assert_quiet(follow(as_capture({name: each}))[0])

    def test_a_record_has_the_cause(self):
        _, calls = follow(as_capture({flow.__name__: play(flow, "two") for flow in (callee_hangs_up, cancelled, busy, forks)}))
        self.assertRegex(calls["callee_hangs_up"]["cause"], "RTP timeout")
        self.assertRegex(calls["busy"]["cause"], "on the phone")
        self.assertRegex(calls["cancelled"]["cause"], "caller")
        self.assertRegex(calls["forks"]["cause"], "callee")
