"""Unusual calls stay quiet, and short samples give their one finding, in each form of input."""

import itertools
import random
import unittest

from ladder import A, B, C, Ladder, P, bare_log, capture, node_logs, on_one_host
from samples import SAMPLES
from test_calls import ROUNDS, SEED, follow
from unusual import CALLS, challenge, credentials


def played(call):
    ladder = Ladder()
    return call(ladder) or ("succeeded", 200), ladder.messages


PLAYED = {call.__name__: played(call) for call in CALLS}
CORRECT = {name: messages for name, (_, messages) in PLAYED.items()}
CORRECT_ON_ONE_HOST = {name: on_one_host(messages) for name, messages in CORRECT.items()}


def listed(findings, severities=("error", "warning")):
    return [f"{name}: {each['rule']}: {each['text']}" for name, some in findings.items() for each in some if each["severity"] in severities]


def without(messages, gone):
    return [each for index, each in enumerate(messages) if index not in gone]


class Unusual(unittest.TestCase):
    maxDiff = None

    def test_they_are_quiet_and_have_their_outcome(self):
        doubled = {name: [each for each in messages for _ in range(2)] for name, messages in CORRECT.items()}
        for number, data in enumerate([capture(CORRECT), capture(doubled), capture(CORRECT_ON_ONE_HOST), bare_log(CORRECT)]):
            with self.subTest(number):
                findings, calls = follow(data)
                self.assertEqual(listed(findings), [])
                outcomes = {name: (call["outcome"], call.get("status")) for name, call in calls.items()}
                self.assertEqual(outcomes, {name: outcome for name, (outcome, _) in PLAYED.items()})

    def test_the_log_of_each_node_is_quiet(self):
        self.assertEqual(listed(follow(node_logs(CORRECT))[0]), [])

    def test_no_loss_of_two_messages_or_of_a_run_gives_an_error(self):
        chance = random.Random(SEED)
        for form, calls in ((capture, CORRECT), (capture, CORRECT_ON_ONE_HOST), (bare_log, CORRECT)):
            damaged = {}
            for name, messages in calls.items():
                pairs = list(itertools.combinations_with_replacement(range(len(messages)), 2))
                for first, last in chance.sample(pairs, min(len(pairs), ROUNDS)):
                    damaged[f"{name}-{first}-and-{last}"] = without(messages, (first, last))
                    damaged[f"{name}-{first}-to-{last}"] = without(messages, range(first, last))
            with self.subTest(form.__name__):
                self.assertEqual(listed(follow(form(damaged))[0], ["error"]), [])


class Samples(unittest.TestCase):
    maxDiff = None

    def test_each_has_its_one_finding(self):
        for form in (capture, bare_log):
            chosen = {name: sample for name, sample in SAMPLES.items() if form is capture or not sample[1]}
            findings, _ = follow(form({name: messages for name, (_, _, messages) in chosen.items()}))
            found = {name: [each["rule"] for each in findings[name]] for name in chosen}
            with self.subTest(form.__name__):
                self.assertEqual({name: rules for name, rules in found.items() if rules != [f"exchange-{chosen[name][0]}"]}, {})


class Outcomes(unittest.TestCase):
    def record_of(self, messages):
        return follow(capture({"call": messages}))[1]["call"]

    def test_a_retry_that_was_missed_still_replaces_its_challenge(self):
        s = Ladder()
        invite = s.ask(A, B)
        s.refuse(invite, 401, "WWW-Authenticate: " + challenge("n"))
        s.in_dialog(s.reply(s.retry(invite, "Authorization: " + credentials("n")), 200, body=B.sdp()), "ACK", 2)
        self.assertEqual(self.record_of(without(s.messages, [3]))["outcome"], "succeeded")
        self.assertEqual(self.record_of(without(s.messages, [3, 4]))["outcome"], "unknown")

    def test_any_fork_may_succeed(self):
        s = Ladder()
        invite = s.ask(A, P)
        forks = s.forward(invite, B), s.forward(invite, C)
        s.refuse(forks[0], 486)
        s.reply(forks[1], 200, body=C.sdp())
        self.assertEqual(self.record_of(s.messages[1:])["outcome"], "succeeded")

    def test_the_delay_runs_through_a_challenge_but_not_through_a_redial(self):
        for status, delay in ((407, 3.08), (486, 0.02)):
            s = Ladder()
            invite = s.ask(A, B)
            s.refuse(invite, status)
            s.time += 3
            s.reply(s.retry(invite), 180)
            self.assertAlmostEqual(self.record_of(s.messages)["ringing_delay"], delay, places=3)
