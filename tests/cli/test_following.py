"""The program's side of following calls and ranking findings: records, copies, filters and shares."""

import json
import struct
import unittest
from collections import Counter
from pathlib import Path

from capture.packets import Pcap, datagram, ip, pcap
from cli.program import request, run, scratch_folder, shared_file
from cli.samples import BAD_CONTACT, BAD_DATE, CLEAN, COSMETIC_ERROR, FAULTY, IDLE_HEADER, invite, response

A, PROXY, B = "192.0.2.1", "192.0.2.5", "192.0.2.2"
DEMO = Path("corpus/demo/failed-calls.txt")


def jsonl(content, *options):
    path, stdin = (content, b"") if isinstance(content, Path) else ("-", content)
    return run("--format", "jsonl", *options, path, stdin=stdin)


def forwarded(message):
    via = b"Via: SIP/2.0/UDP 192.0.2.5;branch=z9hG4bKp\r\nVia: "
    return message.replace(b"Via: ", via, 1).replace(b"Forwards: 70", b"Forwards: 69")


def unanswered(call_id="c1", src=A):
    return [datagram(invite(call_id=call_id), src, B)] * 7


def answered(call_id, status="200 OK"):
    message = request(call_id=call_id)
    return [datagram(message, A, B), datagram(response(message, status), B, A)]


class Calls(unittest.TestCase):
    maxDiff = None

    def test_records(self):
        result = jsonl(DEMO, "--calls")
        rejected, dropped = result.records("call")
        (error,) = [finding for finding in result.findings if finding["severity"] == "error"]
        expected = {
            "call_id": "7f3a91@192.0.2.10",
            "method": "INVITE",
            "from": "sip:alice@example.com",
            "to": "sip:+15555550123@example.com",
            "outcome": "rejected",
            "status": 488,
            "reason": "Not Acceptable Here",
            "cause": 'ended by the callee: 305 203.0.113.5 "Incompatible media format"',
            "messages": 7,
            "errors": 0,
            "start": "2026-03-02T09:15:00.000000Z",
        }
        self.assertEqual({key: rejected[key] for key in expected}, expected)
        self.assertEqual([dropped[key] for key in ("errors", "ringing_delay", "answer_delay")], [1, 0.902, 3.202])
        self.assertEqual((dropped["finding"]["rule"], dropped["finding"]["message"]), (error["rule"], 15))
        self.assertEqual([earlier["message"] for earlier in error["related"]], [14])
        self.assertEqual(+Counter(result.summary["calls"]), {"succeeded": 1, "rejected": 1})
        self.assertEqual(jsonl(DEMO).records("call"), [])

    def test_a_late_finding_names_its_own_message(self):
        capture = Pcap(step=4).of(unanswered() + answered("other") * 20)
        result = jsonl(capture, "--calls")
        (finding,) = [each for each in result.findings if each["call_id"] == "c1"]
        facts = [finding[key] for key in ("rule", "message", "frame", "src")]
        self.assertEqual(facts, ["exchange-no-response", 7, 7, A + ":5060"])
        self.assertEqual(finding["related"], [{"file": "-", "message": 1, "frame": 1}])
        (call,) = [each for each in result.records("call") if each["call_id"] == "c1"]
        self.assertEqual((call["outcome"], call["warnings"]), ("unanswered", 1))

    def test_an_icmp_error(self):
        packet = datagram(invite(), A, B)
        capture = pcap([packet, ip(1, struct.pack("!BBHI", 3, 3, 0, 0) + packet, B, A)])
        (finding,) = jsonl(capture).findings
        self.assertEqual([finding[key] for key in ("rule", "message", "frame")], ["exchange-unreachable", 0, 2])
        self.assertEqual(jsonl(capture, "--method", "BYE").findings, [])
        self.assertIn('<details class="breaks"', run("--format", "html", "-", stdin=capture).stdout)

    def test_a_call_id_that_comes_again_is_one_call_but_each_file_starts_afresh(self):
        folder = scratch_folder(self)
        for name in "ab":
            (folder / name).write_bytes(Pcap(step=300).of(answered("c1") * 3))
        self.assertEqual([call["messages"] for call in jsonl(folder, "--calls").records("call")], [6, 6])

    def test_ignoring_the_rules_leaves_the_outcomes(self):
        result = jsonl(DEMO, "--calls", "--ignore", "exchange-*")
        self.assertEqual((result.status, result.summary["ignored"], len(result.records("call"))), (0, 0, 2))
        self.assertNotIn("Calls:", run("--ignore", "exchange-*", DEMO).stdout)
        self.assertEqual(jsonl(DEMO, "--ignore", "exchange-remote-*").summary["ignored"], 1)

    def test_a_filter_adds_no_finding(self):
        def exchanges(*options):
            findings = jsonl(DEMO, *options).findings
            return [(each["rule"], each["message"]) for each in findings if "related" in each]

        self.assertEqual(exchanges("--method", "ACK"), exchanges())
        for option in (("--method", "INVITE"), ("--method", "BYE"), ("--address", "203.0.113.5")):
            self.assertEqual(exchanges(*option), [], option)
        self.assertEqual(len(jsonl(DEMO, "--calls", "--method", "BYE").records("call")), 1)
        self.assertEqual(jsonl(Pcap(step=4).of(unanswered()), "--method", "BYE").findings, [])

    def test_what_is_not_followed_is_counted(self):
        packets = [datagram(request(call_id=f"n{i}")) for i in range(500)] + [datagram(CLEAN.replace(b"Call-ID", b"X"))]
        result = jsonl(pcap(packets), "--max-memory", "64K", "--calls")
        self.assertEqual((result.summary["unfollowed"], len(result.records("call"))), (1, 500))
        self.assertGreater(result.summary["evicted"], 400)
        self.assertEqual([rule for rule in result.rules if rule.startswith("exchange-")], [])
        self.assertIn("Not followed: 1 message", run("--max-memory", "64K", "-", stdin=pcap(packets)).stdout)

    def test_secrets_in_a_call_are_masked(self):
        message = request().replace(b"sip:alice@", b"sip:alice:SECRET@")
        refusal = response(message, "403 No sip:a:SECRET@b").replace(b"CSeq", b'Warning: 399 x "sip:a:SECRET@b"\r\nCSeq')
        for name in ("text", "jsonl", "html"):
            report = run("--format", name, "--calls", "-", stdin=pcap([datagram(message, A, B), datagram(refusal, B, A)]))
            self.assertIn("399 x", report.stdout)
            self.assertNotIn("SECRET", report.stdout)

    def test_the_closing_lines_name_the_first_failures(self):
        packets = [packet for i in range(8) for packet in answered(f"n{i}", "404 Not Found")] + unanswered() + answered("ok")
        lines = run("-", stdin=Pcap(step=4).of(packets)).stdout.splitlines()
        self.assertEqual(lines[-8], "What breaks: exchange-no-response")
        self.assertRegex(lines[-7], "^Calls: 1 succeeded, 8 rejected, 1 unanswered. The first 5 of 9 ")
        self.assertRegex(lines[-6], r"^  -:frame 17: INVITE .* unanswered: frame 23: .*\[exchange-no-response\]$")
        self.assertEqual([line.split(":")[1] for line in lines[-5:-1]], [f"frame {n}" for n in (1, 3, 5, 7)])


class Shares(unittest.TestCase):
    def assert_adds_up(self, content, count):
        def numbers(summary, prefix=""):
            for key, value in summary.items():
                if isinstance(value, dict):
                    yield from numbers(value, key)
                elif key != "type":
                    yield f"{prefix} {key}", value

        def records(results):
            return sorted(line for each in results for line in each.stdout.splitlines()[:-1])

        whole = jsonl(content, "--calls")
        shares = [jsonl(content, "--calls", "--shard", f"{k + 1}/{count}") for k in range(count)]
        total = sum((Counter(dict(numbers(each.summary))) for each in shares), Counter())
        self.assertEqual(total, +Counter(dict(numbers(whole.summary))))
        self.assertEqual(records(shares), records([whole]))
        return shares

    def test_they_add_up(self):
        packets = [datagram(b"\r\n\r\n"), datagram(CLEAN.replace(b"Call-ID", b"X"))]
        for i in range(20):
            packets += answered(f"a{i}") + unanswered(f"u{i}", f"192.0.2.{100 + i}") + [datagram(FAULTY)]
        shares = self.assert_adds_up(Pcap(step=2).of(packets) + b"cut", 3)
        self.assertTrue(all(each.summary["messages"] > 20 for each in shares))

    def test_on_public_captures(self):
        self.assert_adds_up(shared_file("calls"), 2)

    def test_an_empty_share_passes(self):
        self.assertEqual([jsonl(CLEAN, "--shard", f"{k}/2").status for k in (1, 2)], [0, 0])
        self.assertEqual(jsonl(b"hello", "--shard", "2/2").status, 3)

    def test_wrong_shares(self):
        for share in ("0/2", "3/2", "1", "1/", "a/b", "1/2/3", "1/0", "-1/2"):
            result = jsonl(CLEAN, "--shard", share)
            self.assertEqual((result.status, "takes K/N" in result.stderr), (2, True), share)


class Copies(unittest.TestCase):
    def copies(self, *hops):
        findings = jsonl(pcap(datagram(*hop) for hop in hops), "--ignore", "exchange-*").findings
        return [(each["message"], each.get("copied_from")) for each in findings if each["severity"] == "error"]

    def test_forwarded_echoed_and_retransmitted(self):
        message = CLEAN.replace(b"sip:alice@", b"sip:al#ce@")
        hops = [(message, A, PROXY), (forwarded(message), PROXY, B), (message, A, PROXY), (response(message), PROXY, A)]
        self.assertEqual(self.copies(*hops), [(1, None), (2, 1), (3, 1), (4, 1)])

    def test_a_uri_that_moves_and_gains_a_parameter(self):
        later = request("MESSAGE").replace(b"sip:bob@example.com SIP", b"sip:*#21@192.0.2.1;x=y SIP")
        self.assertEqual(self.copies((FAULTY, A, B), (later, B, A)), [(1, None), (2, 1)])

    def test_what_is_no_copy(self):
        message = request("OPTIONS", COSMETIC_ERROR)
        others = {
            "another call": (message.replace(b"ID: c1", b"ID: c2"), A, B),
            "a new request": (message.replace(b"CSeq: 1", b"CSeq: 2"), A, B),
            "a peer of the same make": (response(message), B, A),
        }
        for name, hop in others.items():
            self.assertEqual(self.copies((message, A, B), hop), [(1, None), (2, None)], name)
        self.assertEqual(self.copies((FAULTY,), (FAULTY.replace(b"#21", b"#22"),)), [(1, None), (2, None)])


class Impact(unittest.TestCase):
    BROKEN_VIA = request(call_id="c3").replace(b"192.0.2.1:5060;", b"192.0.2.1:x;")

    def text(self, content, *options):
        path = scratch_folder(self) / "input"
        path.write_bytes(content)
        return run(*options, path)

    def test_the_option_ignores_what_is_below_it(self):
        content = request("OPTIONS", COSMETIC_ERROR) + self.BROKEN_VIA
        self.assertEqual([each["impact"] for each in jsonl(content).findings], ["cosmetic", "breaks"])
        self.assertEqual(jsonl(content, "--impact", "cosmetic").stdout, jsonl(content).stdout)
        result = jsonl(content, "--impact", "risky")
        counts = [result.summary[key] for key in ("errors", "invalid", "ignored")]
        self.assertEqual((counts, list(result.summary["rules"])), ([1, 1, 1], result.rules))
        self.assertEqual(jsonl(request("OPTIONS", COSMETIC_ERROR), "--impact", "breaks").status, 0)
        self.assertEqual(jsonl(content, "--impact", "all").status, 2)

    def test_what_breaks_comes_first_and_cosmetic_findings_wait(self):
        content = request("OPTIONS", COSMETIC_ERROR) + self.BROKEN_VIA
        self.assertNotIn(COSMETIC_ERROR, self.text(content).stdout)
        self.assertRegex(self.text(content).stdout, r"\n +1 +0  error +cosmetic ")
        whole = self.text(content, "--all").stdout
        self.assertLess(whole.index("192.0.2.1:x"), whole.index(COSMETIC_ERROR))

    def test_the_reason_for_status_1_is_always_shown(self):
        cases = [(COSMETIC_ERROR, ()), (IDLE_HEADER, ("--fail-on", "warning"))]
        for line, options in cases:
            content = request("OPTIONS", line)
            for result in (self.text(content, *options), run(*options, "-", stdin=content)):
                self.assertEqual((result.status, line in result.stdout), (1, True))
        self.assertNotIn(IDLE_HEADER, self.text(request("OPTIONS", IDLE_HEADER)).stdout)

    def test_one_fault_is_shown_once_at_its_first_sender(self):
        calls = [request("OPTIONS", BAD_CONTACT, call_id=f"n{i}") for i in range(3)]
        packets = [hop for each in calls for hop in (datagram(each, A, PROXY), datagram(forwarded(each), PROXY, B))]
        report = self.text(pcap(packets)).stdout
        self.assertEqual(report.count(BAD_CONTACT), 1)
        self.assertIn("; copied 3 times; repeated 2 times", report)
        self.assertRegex(report, rf"sender\n +6 +0  {A}\n\n")

    def test_a_response_names_its_method(self):
        answer = response(request("OPTIONS", BAD_DATE))
        self.assertIn("in 200 OK (OPTIONS)", self.text(answer, "--all").stdout)
        self.assertEqual(jsonl(answer).findings[0]["method"], "OPTIONS")

    def test_public_captures(self):
        report = run(shared_file("captures/open5gs-ipsec_to_ipsec_call.pcapng")).stdout
        self.assertLessEqual(report.count("\n"), 2 * 30)
        for name in ("direct.pcapng", "prack.pcap", "through-proxy.pcapng", "cancelled.pcapng", "challenged.pcapng"):
            impacts = {each.get("impact") for each in jsonl(shared_file(f"calls/{name}")).findings}
            self.assertLessEqual(impacts, {None, "cosmetic"}, name)


class Escapes(unittest.TestCase):
    def test_each_odd_byte_at_each_place(self):
        sizes = [*range(1, 36), 8100, 16383, 40000]
        values = [
            ("x" * at + odd + "y" * (size - at - 1))
            for size in sizes
            for at in sorted({0, size // 2, size - 1})
            for odd in ('"', "\\", "\x7f", "\x01", "é", "z")
        ] + ['"' * 20000]
        content = b"".join(request("OPTIONS", "X-A: " + value.encode().decode("latin-1")) for value in values)
        lines = jsonl(content, "--messages", "--input", "stream").stdout.split("\n")[:-1]
        records = [record for record in map(json.loads, lines) if record["type"] == "message"]
        self.assertEqual([record["headers"][6]["value"] for record in records], values)
        self.assertNotIn("\x7f", "".join(lines))
