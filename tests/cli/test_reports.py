"""The four formats: what they say, what they leave out, and what never gets through."""

import os
import pty
import re
import select
import subprocess
import unittest
from html.parser import HTMLParser
from xml.etree import ElementTree

from capture.packets import datagram, pcap
from cli.program import ENVIRONMENT, PROGRAM, check, request, run, scratch_folder
from cli.samples import BAD_CONTACT, BAD_DATE, CLEAN, FAULTY, SDP, WARNED, invite, response

FORMATS = ("text", "jsonl", "junit", "html")
IMPACT = check(FAULTY).findings[0]["impact"]


def report(name, content, *options):
    return run("--format", name, *options, "-", stdin=content).stdout


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        self.texts.append("")

    def handle_endtag(self, tag):
        self.handle_starttag("/" + tag, [])

    def handle_data(self, data):
        if self.texts:
            self.texts[-1] += data

    def find(self, name):
        return [(attributes, text) for (tag, attributes), text in zip(self.tags, self.texts) if tag == name]


class TextReport(unittest.TestCase):
    def test_a_finding(self):
        lines = report("text", pcap([datagram(CLEAN), datagram(FAULTY, "192.0.2.1", "192.0.2.2")])).splitlines()
        self.assertRegex(lines[0], r"^-:frame 2: error: .*'#'.* \[[a-z-]+\]$")
        self.assertEqual(lines[1], "  " + BAD_CONTACT)
        self.assertRegex(lines[2], r"^ {17}\^ .*\(RFC 3261 section [\d.]+\)$")
        self.assertEqual(lines[3], "  in OPTIONS sip:bob@example.com from 192.0.2.1:5060 to 192.0.2.2:5060, Call-ID c1")
        self.assertEqual(lines[-1], "2 messages, 1 invalid: 1 error, 0 warnings, 0 notes")

    def test_the_caret_stands_under_the_fault(self):
        for name, extra_columns in (("Zoë", 0), ("日本", 2), ("a\tb", 0), ("x" * 500, 0), ("\u202e", 0)):
            with self.subTest(name):
                line = f'Contact: "{name}" <sip:*#21@192.0.2.1>'.encode().decode("latin-1")
                lines = report("text", request("OPTIONS", line)).splitlines()
                self.assertEqual(lines[2].index("^"), lines[1].index("#") + extra_columns)
                self.assertLess(len(lines[1]), 130)

    def test_repeats_do_not_bury_the_rest(self):
        phone = request("OPTIONS", BAD_CONTACT, "User-Agent: Phone 1")
        capture = pcap([datagram(phone, "192.0.2.1")] * 300 + [datagram(request("OPTIONS", BAD_DATE), "192.0.2.9")])
        text = report("text", capture)
        self.assertEqual(text.count(BAD_CONTACT), 1)
        self.assertRegex(text, r"\n +300 +299  error +[a-z]+ +uri-user\n +1 +0  error ")
        self.assertRegex(text, r"\n +300 +0  192.0.2.1  Phone 1\n +1 +0  192.0.2.9\n")
        self.assertIn(f"--all shows {300 - text.count(BAD_DATE)} more", text)
        self.assertEqual(report("text", capture, "--all").count(BAD_CONTACT), 300)

    def test_senders_past_the_table_are_still_counted(self):
        capture = pcap(datagram(request("OPTIONS", BAD_CONTACT, call_id=f"n{i}"), f"10.0.{i // 250}.{i % 250}") for i in range(5000))
        self.assertRegex(report("text", capture), r"\n +4990 +0  \(all other senders\)\n")

    def on_terminal(self, stream, **environment):
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        streams = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL, stream: theirs}
        environment = {**ENVIRONMENT, "TERM": "xterm", "NO_COLOR": "", **environment}
        process = self.enterContext(subprocess.Popen([PROGRAM, "--input", "stream", "-"], env=environment, **streams))
        self.addCleanup(os.close, theirs)
        return process, ours

    def test_colour(self):
        for environment, is_coloured in (({}, True), ({"NO_COLOR": "1"}, False), ({"TERM": "dumb"}, False)):
            process, terminal = self.on_terminal("stdout", **environment)
            process.communicate(FAULTY)
            self.assertEqual(b"\033[" in os.read(terminal, 4096), is_coloured)
        self.assertNotIn("\033", report("text", FAULTY))
        self.assertIn("\033[1;31merror", report("text", FAULTY, "--color", "always"))

    def test_progress(self):
        process, terminal = self.on_terminal("stderr")
        for _ in range(600):
            os.write(process.stdin.fileno(), CLEAN)
            if select.select([terminal], [], [], 0.1)[0]:
                break
        process.communicate()
        os.set_blocking(terminal, False)
        self.assertRegex(os.read(terminal, 4096), rb"-: \d+ messages?, 0 errors")


class Jsonl(unittest.TestCase):
    maxDiff = None

    def test_records(self):
        result = check(pcap([datagram(response(CLEAN)), datagram(FAULTY, "2001:db8::1", "2001:db8::2")]))
        self.assertRegex(result.stdout, r'\n{"type":"summary",[^\n]*\n$')
        (finding,) = result.findings
        expected = {
            "severity": "error",
            "file": "-",
            "message": 2,
            "frame": 2,
            "offset": FAULTY.index(b"#"),
            "header": "Contact",
            "call_id": "c1",
            "src": "[2001:db8::1]:5060",
            "dst": "[2001:db8::2]:5060",
        }
        self.assertEqual({key: finding[key] for key in expected}, expected)
        self.assertRegex(finding["ref"], "^RFC ")
        self.assertRegex(finding["time"], r"^20\d\d-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{6}Z$")
        self.assertEqual([(m.get("status"), m.get("method")) for m in result.messages], [(200, None), (None, "OPTIONS")])
        counts = {"files": 1, "unreadable": 0, "documents": 0, "messages": 2, "invalid": 1, "errors": 1, "warnings": 0, "notes": 0}
        rest = {"type": "summary", "ignored": 0, "skipped": {}, "rules": {finding["rule"]: 1}}
        self.assertEqual(result.summary, counts | rest)

    def test_parsed_headers(self):
        headers = check(request("OPTIONS", "m: <sip:a@b:5>;q=1, sip:c", "X-A: b", BAD_DATE)).messages[0]["headers"]
        first = {"text": "<sip:a@b:5>;q=1", "uri": "sip:a@b:5", "user": "a", "host": "b", "port": 5}
        values = [first | {"params": [{"name": "q", "value": "1"}]}, {"text": "sip:c", "uri": "sip:c", "host": "c"}]
        self.assertEqual(headers[5]["values"], [{"text": "1 OPTIONS", "number": 1, "method": "OPTIONS"}])
        self.assertEqual(headers[6], {"name": "Contact", "value": "<sip:a@b:5>;q=1, sip:c", "values": values})
        self.assertEqual(headers[7], {"name": "X-A", "value": "b"})
        self.assertEqual(headers[8]["values"], [{"text": "yesterday", "malformed": True}])

    def test_nothing_is_left_out_and_messages_must_be_asked_for(self):
        result = run("--format", "jsonl", "--input", "stream", "-", stdin=FAULTY * 50)
        self.assertEqual((len(result.findings), result.messages), (50, []))


class Junit(unittest.TestCase):
    def test_cases(self):
        folder = scratch_folder(self)
        for name, content in {"a": CLEAN, "b": b"".join(request("OPTIONS", BAD_CONTACT, call_id=f"n{i}") for i in range(7)), "c": WARNED, "d": b"hello"}.items():
            (folder / name).write_bytes(content)
        for options, warned in (((), "system-out"), (("--fail-on", "warning"), "failure")):
            suite = ElementTree.fromstring(run("--format", "junit", *options, folder, folder / "e").stdout)[0]
            cases = [[part.tag for part in case] for case in suite.iter("testcase")]
            self.assertEqual(cases, [[], ["failure"], [warned], ["skipped"], ["error"]])
            counts = [int(suite.get(key)) for key in ("tests", "failures", "errors", "skipped")]
            self.assertEqual(counts, [5, 1 + (warned == "failure"), 1, 1])
        error = suite.find("testcase/error")
        self.assertEqual((error.text, error.get("message")), ("No such file or directory",) * 2)
        failure = suite.find("testcase/failure")
        self.assertEqual(failure.text.count(BAD_CONTACT), 5)
        self.assertIn("and 6 more", failure.get("message"))

    def test_no_sip_does_not_pass(self):
        self.assertEqual(ElementTree.fromstring(report("junit", b"hello")).get("errors"), "1")

    def test_a_long_report_is_whole(self):
        failure = ElementTree.fromstring(report("junit", FAULTY * 3000, "--all")).find(".//failure")
        self.assertEqual(re.findall(r"^-:(\d+)", failure.text, re.M), [str(10 * i + 8) for i in range(3000)])


class Html(unittest.TestCase):
    def test_a_faulty_call_is_drawn_whole(self):
        there, back = ("192.0.2.1", "192.0.2.2"), ("192.0.2.2", "192.0.2.1")
        other = request(call_id="other")
        packets = [(CLEAN, there), (other, there), (response(CLEAN), back), (FAULTY, there), (response(CLEAN), back)]
        page = Page(report("html", pcap(datagram(message, *ends) for message, ends in packets)))
        self.assertEqual([text for _, text in page.find("h3")], ["Call-ID c1"])
        self.assertEqual([a["class"] for a, _ in page.find("details")], ["clean", "clean", IMPACT])
        arrows = [a["class"] for a, _ in page.find("span") if "arrow" in a.get("class", "")]
        self.assertEqual(arrows, ["arrow right", "arrow left", "arrow right"])
        self.assertEqual([text for _, text in page.find("i")], ["×2"])
        self.assertEqual(page.find("mark"), [({"class": IMPACT}, "#")])

    def test_an_arrow_is_marked_only_where_its_fault_began(self):
        hops = [datagram(FAULTY, f"192.0.2.{i}", f"192.0.2.{i + 1}") for i in range(1, 13)]
        page = Page(report("html", pcap(hops)))
        self.assertEqual([a["class"] for a, _ in page.find("details")], [IMPACT] + ["clean"] * 11)
        self.assertEqual(len(page.find("mark")), 12)

    def test_it_opens_on_the_calls_and_all_links_lead_somewhere(self):
        page = Page(run("--format", "html", "corpus/demo/failed-calls.txt").stdout)
        self.assertRegex(page.find("h1")[0][1], "^1 of 2 calls failed, and 1 more went wrong")
        links = [a["href"] for a, _ in page.find("a")]
        self.assertEqual(links[:3], ["#call-1", "#call-2", "#rule-exchange-remote-target"])
        self.assertLessEqual(set(links), {"#" + a["id"] for _, a in page.tags if "id" in a})
        self.assertEqual([text for _, text in page.find("b")], ["compare", "breaks"])
        marked = ["<sip:gateway@203.0.113.5>", "sip:+15555550123@example.com"]
        self.assertEqual([text for _, text in page.find("mark")], marked)

    def test_sound_calls_are_drawn_on_request(self):
        capture = pcap([datagram(CLEAN), datagram(response(CLEAN))])
        self.assertEqual([len(Page(report("html", capture, *asked)).find("section")) for asked in ((), ("--calls",))], [0, 1])

    def test_the_page_is_bounded_and_says_so(self):
        common = [request("OPTIONS", BAD_CONTACT, call_id=f"n{i}") for i in range(2000)]
        long_call = [request("OPTIONS", BAD_DATE, "Subject: " + "<" * 30_000)] + [FAULTY] * 229 + [CLEAN] * 300
        for options, calls in (((), 11), (("--all",), 101)):
            source = report("html", b"".join(common[:50] + long_call + common[50:]), "--ignore", "exchange-*", *options)
            self.assertEqual(len(Page(source).find("section")), calls)
            self.assertLess(len(source), 600_000)
            self.assertRegex(source, r"Left out: \d+ of the 2230 messages with findings")
            self.assertRegex(source, r"Left out: \d+ more messages of this call")
            self.assertRegex(source, r"Left out: the last \d+ bytes")

    def test_long_calls_share_a_limit(self):
        calls = [request("OPTIONS", BAD_DATE, f"X-A: {j}" + "<" * 3000, call_id=f"n{i}") for i in range(10) for j in range(100)]
        source = report("html", b"".join(calls), "--input", "stream")
        self.assertEqual((source.count("<section"), source.split("<section")[1].count("<details")), (10, 100))
        self.assertLess(len(source), 7_000_000)

    def test_a_forgotten_start_is_owned_up_to(self):
        self.assertIn("may be left out", report("html", request(call_id="old") * 33_000 + FAULTY, "--input", "stream"))
        self.assertNotIn("left out", report("html", CLEAN + FAULTY).lower())


class Safety(unittest.TestCase):
    def test_captured_text_stays_text(self):
        hostile = "\033[2J\a\0\x7f\xc2\x9b\xe2\x80\xae\xef\xbf\xbf\xff\xed\xa0\x80\xc0\xaf]]></pre><script>\"'&\\"
        lines = (f"User-Agent: {hostile}", f"{hostile}: x", f"Contact: {hostile}")
        message = request("OPTIONS", *lines, call_id=hostile, body=hostile.encode("latin-1"))
        folder = scratch_folder(self)
        with open(os.fsencode(folder) + b"/\033[2J\n<script>\"\xff", "wb") as file:
            file.write(message.replace(b"sip:bob", hostile.encode("latin-1"), 1))
        runs = {name: run("--format", name, "--messages", "--all", folder) for name in FORMATS}
        for name, result in runs.items():
            with self.subTest(name):
                self.assertEqual(result.status, 1)
                self.assertNotRegex(result.stdout, "[\0-\x08\x0b-\x1f\x7f-\x9f\u202e\uffff]")
        self.assertIn("</pre><script>", runs["jsonl"].findings[0]["call_id"])
        self.assertIn("</pre><script>", "".join(ElementTree.fromstring(runs["junit"].stdout).itertext()))
        page = Page(runs["html"].stdout)
        self.assertEqual(page.find("script"), [])
        self.assertEqual({a["href"][0] for a, _ in page.find("a")}, {"#"})
        self.assertLessEqual(
            {name for _, attributes in page.tags for name in attributes},
            {"class", "href", "style", "id", "lang", "charset", "http-equiv", "content", "name"},
        )

    def test_secrets_are_masked(self):
        secret = "5ec2e75ec2e75ec2e75ec2e75ec2e7aa"
        lines = [
            'Authorization: Digest username="a", response="%s" realm="r"',
            'Authorization: Digest response = "%s',
            'Authorization: Digest RESPONSE=\r\n "%sx",,',
            'Authorization: Digest response=""%s""',
            "Proxy-Authorization: Digest response=%s",
            "Authorization Bearer %s",
            "Authorization: Bearer %s{",
            "Authorization: Bearer\r\n {%s",
            "Authorization: Basic %s{",
            'Authentication-Info: rspauth="%s" x',
            'WWW-Authenticate: Digest ck="%s" x',
            "Reply-To: <sip:a:%s@b_>x",
            "Reply-To: <sip:a/b:(%s/)@b>",
            "Call-Info: <https://example.com/?access_token=%s>x",
        ]
        keys = ["a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:%s|2^20", "k=base64:%s", "a=ice-pwd:%s"]
        messages = [invite(line % secret) for line in lines]
        messages += [invite(BAD_DATE, body=SDP + (line % secret).encode() + b"\r\n") for line in keys]
        capture = pcap(datagram(m.replace(b"ID: c1", b"ID: c%d" % i)) for i, m in enumerate(messages))
        for name in FORMATS:
            with self.subTest(name):
                masked = report(name, capture, "--messages", "--all")
                self.assertNotIn(secret[:6], masked)
                self.assertIn("*" * len(secret), masked)
                self.assertIn(secret, report(name, capture, "--messages", "--all", "--show-secrets"))

    def test_what_is_no_secret_stays(self):
        lines = ('WWW-Authenticate: Bearer realm="a"', "Subject: Basic needs", "Reply-To: <sip:b:5060;x=y>")
        self.assertNotIn("*", report("jsonl", request("OPTIONS", *lines), "--messages"))
