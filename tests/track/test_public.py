"""The tracker on public captures, on the shared samples, and on the call flows of the RFCs."""

import csv
import re
import unittest

from cli.program import TESTDATA, run, shared_file
from flows import Call, Packet, as_capture


def rows(folder):
    with shared_file(f"{folder}/expected.tsv").open() as file:
        return list(csv.DictReader(file, delimiter="\t"))


def exchange_findings(done):
    return [each for each in done.findings if each["rule"].startswith("exchange-") and each["severity"] != "note"]


def sections(number):
    """The numbered sections of an RFC, without its page breaks."""
    text = shared_file(f"../spec/rfc/rfc{number}.txt").read_text()
    text = re.sub(r"\n+[^\n]*\[Page \d+\]\n+\f?\n*RFC[^\n]*\n+", "\n", text)
    parts = re.split(r"^(\d+\.\d+)\.? .*\n", text, flags=re.M)
    return dict(zip(parts[1::2], parts[2::2]))


def printed_message(block):
    """The SIP message in an RFC's text, with the sender and receiver that its heading names."""
    heading, _, text = block.partition("\n")
    ends = re.search(r"((?:Proxy|N?GW|SIP|Redirect|Music|Park|Ent\.|Network) ?\w*|\w+)\s*->\s*(.*?)\s*$", heading)
    start = re.search(r"^( *)(?:[A-Z]+ \S+\s+SIP/2\.0|SIP/2\.0 \d\d\d.*)$", text, re.M)
    if not ends or not start:
        return None
    lines = [line[len(start[1]) :] for line in text[start.start() :].split("\n")]
    head, body = [" ".join(start[0].split())], []
    for line in lines[start[0].count("\n") + 1 :]:
        if re.match(r"[a-z]=", line):
            body.append(line + "\n")
        elif not body and re.match(r"[A-Za-z-]+ ?:| +\S|;", line) and not line.strip().startswith("/*"):
            head.append(" " + line if line[0] == ";" else line)
        elif body or line:
            break
    has_other_body = not body and any(line.lower().startswith("content-type") for line in head)
    head = [line for line in head if not re.match("content-length|content-type: application/sdp", line, re.I)]
    return ends[1], ends[2], "\n".join(head) + "\n\n" + ("other" if has_other_body else "".join(body))


def printed_flow(section, text):
    packets, addresses = [], {}
    for block in re.split(r"^ *F\d+ ", text, flags=re.M)[1:]:
        if found := printed_message(block):
            ends = [addresses.setdefault(name.replace(" ", ""), f"203.0.113.{len(addresses) + 1}") for name in found[:2]]
            packets.append(Packet(len(packets) * 0.3, *ends, re.sub(r"(?m)^(Call-ID: *)", rf"\g<1>{section}/", found[2])))
    return packets


class Samples(unittest.TestCase):
    def test_each_exchange_is_named(self):
        for row in rows("field/exchanges"):
            with self.subTest(row["file"]):
                done = run("--format", "jsonl", TESTDATA / "field/exchanges" / row["file"])
                self.assertEqual((len(exchange_findings(done)), done.summary["messages"]), (1, int(row["messages"])))

    def test_each_call_has_its_verdict_and_outcome(self):
        for row in rows("calls"):
            with self.subTest(row["file"]):
                done = run("--format", "jsonl", "--calls", TESTDATA / "calls" / row["file"])
                found = exchange_findings(done)
                if row["verdict"] == "quiet":
                    self.assertEqual([each for each in found if each["severity"] == "error"], [])
                elif row["verdict"] == "exchange":
                    first, last = map(int, row["frames"].split("-"))
                    self.assertTrue(any(first <= each["frame"] <= last for each in found), found)
                if row["outcome"]:
                    outcomes = [f"{call['outcome']} {call.get('status') or ''}".strip() for call in done.records("call")]
                    self.assertIn(row["outcome"], outcomes)


class Examples(unittest.TestCase):
    maxDiff = None

    def errors_in(self, calls, least_messages):
        done = run("--format", "jsonl", "-", stdin=as_capture(calls))
        self.assertGreater(done.summary["messages"], least_messages)
        errors = [each for each in exchange_findings(done) if each["severity"] == "error"]
        return {(each["call_id"].split("/")[0], each["rule"].removeprefix("exchange-")) for each in errors}

    def test_they_have_only_their_known_misprints(self):
        """Each row of misprints.tsv was compared with the RFC's text by a model."""
        with open("tests/track/misprints.tsv") as file:
            known = list(csv.DictReader(file, delimiter="\t"))
        for number in (3665, 3666, 5359, 4317):
            with self.subTest(number):
                flows = {section: printed_flow(section, text) for section, text in sections(number).items()}
                expected = {(row["section"], row["rule"]) for row in known if row["rfc"] == str(number)}
                self.assertEqual(self.errors_in(offer_answer_calls() if number == 4317 else flows, 70), expected)


def offer_answer_calls():
    calls = {}
    for section, text in sections(4317).items():
        blocks = re.split(r"\[(?:Second-)?(?:Offer|Answer)\]", text)[1:]
        bodies = ["".join(f"{line}\n" for line in re.findall(r"^ +([a-z]=.*)", block, re.M)) for block in blocks]
        call = Call()
        for number, (offer, answer) in enumerate(zip(bodies[::2], bodies[1::2])):
            sender = call.ann if offer.split()[1] == bodies[0].split()[1] else call.ben
            call.accept(call.send(sender, "INVITE", body=offer, opens=number == 0), body=answer)
        calls[section] = call.packets
    return calls
