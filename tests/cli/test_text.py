"""Saved, pasted and logged messages give the same result as the bytes of the wire."""

import codecs
import json
import random
import re
import unittest
from pathlib import Path

from cli.program import check, request, scratch_folder, shared_file
from cli.samples import BAD_CONTACT, BAD_DATE, CLEAN, FAULTY, SDP, invite, response, with_body

MULTIPART = b"--b\r\nContent-Type: application/sdp\r\n\r\n" + SDP + b"\r\n--b--\r\n"
MESSAGES = {
    "clean": CLEAN,
    "faulty": FAULTY,
    "response": response(CLEAN),
    "no reason phrase": response(CLEAN, "200 "),
    "SDP": invite(BAD_DATE),
    "folded": request("OPTIONS", "Subject: lunch", "\tat noon", "Accept: text/plain,", "  text/html"),
    "UTF-8": request("OPTIONS", "Subject: " + "Zoë 𝄞".encode().decode("latin-1")),
    "no last line end": with_body("text/plain", b"hello"),
    "paragraphs": with_body("text/plain", b"one\r\n\r\ntwo\r\n"),
    "sipfrag": with_body("message/sipfrag", b"SIP/2.0 200 OK\r\n"),
    "message in a message": with_body("message/sip", CLEAN),
    "multipart": with_body("multipart/mixed;boundary=b", MULTIPART),
    "length too great": invite().replace(b"Length: %d" % len(SDP), b"Length: 900"),
    "length too small": invite().replace(b"Length: %d" % len(SDP), b"Length: 20"),
    "no length": invite().replace(b"Content-Length: %d\r\n" % len(SDP), b""),
    "no version": CLEAN.replace(b" SIP/2.0\r\n", b"\r\n", 1),
    "line with no colon": request("OPTIONS", "Foobar roobar"),
}


def lf(data):
    return data.replace(b"\r\n", b"\n")


def prefixed(margin):
    return lambda data: b"".join(margin + line for line in data.splitlines(keepends=True))


def encoded(name, mark=b""):
    return lambda data: mark + data.decode().encode(name)


FORMS = {
    "as it is": lambda data: data,
    "LF": lf,
    "CRLF, then LF": lambda data: data[: data.index(b"Call-ID")] + lf(data[data.index(b"Call-ID") :]),
    "CR": lambda data: data.replace(b"\r\n", b"\r"),
    "CR CR LF": lambda data: data.replace(b"\r\n", b"\r\r\n"),
    "^M": lambda data: data.replace(b"\r\n", b"^M\n"),
    "BOM": lambda data: codecs.BOM_UTF8 + data,
    "UTF-16LE": encoded("utf-16-le", codecs.BOM_UTF16_LE),
    "UTF-16BE": encoded("utf-16-be", codecs.BOM_UTF16_BE),
    "UTF-16 with no BOM": encoded("utf-16-le"),
    "UTF-32": encoded("utf-32-le", codecs.BOM_UTF32_LE),
    "blank lines around": lambda data: b"\r\n\r\n" + data + b"\r\n\r\n",
    "title": lambda data: b"The request: as it failed\n\n" + lf(data),
    "title right above": lambda data: b"Trace\r\n" + data,
    "fence": lambda data: b"See:\n\n```sip\n" + lf(data).rstrip(b"\n") + b"\n```\nThanks\n",
    "indented": lambda data: prefixed(b"    ")(lf(data)),
    "indented with CRLF": prefixed(b"\t"),
    "quoted": lambda data: prefixed(b"> ")(lf(data)).replace(b"> \n", b">\n"),
    "time stamps": lambda data: prefixed(b"[Mar 30 13:35:51] ")(lf(data)),
    "padded": lambda data: lf(data).replace(b"\n", b"   \n"),
    "double spaced": lambda data: data.replace(b"\r\n", b"\n\n"),
    "rsyslog": lambda data: b"May  1 10:00:00 pbx kamailio: " + data.replace(b"\r\n", b"#015#012"),
    "in a JSON log": lambda data: b"received " + json.dumps({"sip": data.decode(), "n": 1}).encode(),
}
# With a prefix that is not mere indentation, only a sound start line tells where the prefix ends.
NEED_A_START_LINE = {"time stamps", "rsyslog", "in a JSON log"}


def results(run):
    """For each file, what was read and what its senders are blamed for."""
    found = {}
    for message in run.messages:
        keys = ("method", "status", "uri", "headers", "body_size")
        found.setdefault(Path(message["file"]).name, []).append([message.get(key) for key in keys])
    for finding in run.findings:
        if finding["severity"] != "note":
            found[Path(finding["file"]).name].append((finding["rule"], finding["offset"]))
    return found


class Text(unittest.TestCase):
    maxDiff = None

    def folder(self, files):
        folder = scratch_folder(self)
        for name, content in files.items():
            (folder / name).write_bytes(content)
        return folder

    def assert_same(self, text, messages):
        wire = check(self.folder({f"{i:02}": data for i, data in enumerate(messages)}), "--input", "datagram")
        run = check(text)
        self.assertEqual([m["headers"] for m in run.messages], [m["headers"] for m in wire.messages])
        self.assertEqual([m["body_size"] for m in run.messages], [m["body_size"] for m in wire.messages])
        self.assertEqual([f["rule"] for f in run.findings if f["severity"] != "note"], wire.rules)
        return run

    def test_every_form_of_every_message(self):
        expected = results(check(self.folder(MESSAGES), "--input", "datagram"))
        for form, change in FORMS.items():
            folder = self.folder({name: change(data) for name, data in MESSAGES.items()})
            found = results(check(folder))
            for name in MESSAGES:
                if not (name == "no version" and form in NEED_A_START_LINE):
                    with self.subTest(form=form, message=name):
                        self.assertEqual(found.get(name), expected[name])

    def test_several_messages_in_a_file(self):
        messages = list(MESSAGES.values())
        for between in (b"\r\n", b"\r\n\r\n\r\n", b"\r\n-----\r\n", b"\r\n```\r\n\r\nThen:\r\n\r\n```\r\n"):
            for change in (FORMS["as it is"], lf, FORMS["indented"]):
                with self.subTest(between=between):
                    self.assert_same(change(between.join(messages)), messages)

    def test_messages_with_nothing_between(self):
        messages = [CLEAN, invite(), MESSAGES["no last line end"], response(CLEAN), FAULTY]
        self.assert_same(b"".join(messages), messages)

    def test_every_string_of_a_json_line_is_read(self):
        entries = [{"status": "SIP/2.0 200 OK", "raw": m.decode()} for m in (CLEAN, FAULTY, response(CLEAN), invite())]
        result = check(json.dumps(entries).encode())
        self.assertEqual([m["size"] for m in result.messages], [len(entry["raw"]) for entry in entries])
        self.assertEqual([(f["message"], f["rule"]) for f in result.findings], [(2, "uri-user")])

    def test_no_final_empty_line(self):
        for message in (CLEAN, invite()):
            for text in (message[:-2], message.rstrip(), lf(message).rstrip()):
                with self.subTest(text=text[-20:]):
                    self.assertIn("text-final-line-end", self.assert_same(text, [message]).rules)

    def test_lost_line_ends_are_noted_once(self):
        self.assertEqual(check(lf(CLEAN * 3)).rules, ["text-line-ends"])
        self.assertEqual(check(CLEAN * 3).rules, [])

    def test_a_lone_bare_lf_is_the_senders(self):
        self.assertEqual(check(CLEAN.replace(b"70\r\n", b"70\n")).status, 1)

    def test_a_body_sent_with_lf(self):
        message = with_body("application/xml", b"<a>\n<b/>\n</a>\n")
        self.assert_same(message, [message])
        self.assert_same(lf(message), [message])

    def test_a_body_with_both_line_ends_cannot_be_measured(self):
        run = check(lf(with_body("text/plain", b"a\nb\nc\nd\ne\nf\r\ng\r\nh\r\ni\r\n")))
        self.assertEqual(run.rules, ["text-line-ends", "text-length-unknown"])

    def test_findings_give_the_line(self):
        lines = {"LF": 8, "title": 10, "fence": 11, "UTF-16BE": 8, "double spaced": 15, "rsyslog": 1}
        for form, line in lines.items():
            with self.subTest(form):
                errors = [f for f in check(FORMS[form](FAULTY)).findings if f["severity"] == "error"]
                self.assertEqual([f["line"] for f in errors], [line])

    def test_other_lines_are_counted(self):
        self.assertEqual(check(FORMS["fence"](CLEAN)).summary["skipped"], {"text-line": 2})

    def test_headers_with_no_start_line_are_not_blamed(self):
        run = check(CLEAN.split(b"\r\n", 3)[3] + CLEAN)
        self.assertEqual((run.rules, run.summary["messages"]), (["text-no-start-line"], 1))

    def test_text_that_is_not_sip(self):
        for text in (
            b"HTTP/1.1 200 OK\r\nServer: x\r\nContent-Length: 0\r\n\r\n",
            b"OPTIONS rtsp://example.com RTSP/1.0\r\nCSeq: 1\r\nVia: 1.0 a\r\n\r\n",
            b"From: a@example.com\nTo: b@example.com\nSubject: SIP/2.0 200 OK\n\nhello\n",
            b"10:00 got SIP/2.0 200 OK\n10:01 sent ACK sip:a@example.com SIP/2.0\n",
        ):
            with self.subTest(text):
                self.assertEqual(check(text).status, 3)

    def test_long_input_is_read_across_buffers(self):
        run = check(lf(b"noise\n" + invite(BAD_DATE)) * 2000, "--ignore", "text-*", "--ignore", "exchange-*")
        self.assertEqual((run.summary["messages"], run.summary["errors"]), (2000, 2000))
        self.assertEqual(run.findings[-1]["line"], 1999 * 19 + 10)

    def test_wrong_lengths_that_lead_far_spoil_no_other_message(self):
        far = b"x\na=1 OPTIONS sip:a SIP/2.0\nl: 900000\n\n\n"
        result = check((far * 50 + invite().replace(b"\r\n", b"\n")) * 20, "--ignore", "exchange-*")
        right = {m["message"] for m in result.messages if m["body_size"] == len(SDP)}
        self.assertEqual(len(right), 20)
        self.assertEqual([f for f in result.findings if f["message"] in right], [])

    def test_damaged_text_gets_a_result(self):
        generator = random.Random(4)
        files = {}
        for number in range(600):
            text = bytearray(generator.choice(list(FORMS.values()))(generator.choice(list(MESSAGES.values()))))
            for _ in range(generator.randrange(1, 6)):
                at = generator.randrange(len(text) + 1)
                text[at : at + generator.choice([0, 1, 30])] = generator.choice([b"", b"\n", b"\r", b" ", b"\0", b".."])
            files[str(number)] = text
        self.assertEqual(check(self.folder(files)).summary["files"], 600)


class RawMessages(unittest.TestCase):
    def test_torture_messages_need_no_option(self):
        for name in ("rfc4475", "rfc5118"):
            folder = shared_file(name)
            rows = [row.split("\t") for row in (folder / "expected.tsv").read_text().splitlines()[1:]]
            run = check(folder)
            read = {Path(message["file"]).name for message in run.messages}
            failed = {Path(f["file"]).name for f in run.findings if f["severity"] == "error"}
            self.assertEqual(read, {row[0] for row in rows})
            # dblreq.dat holds two messages. As text both are checked, and the second has no Contact.
            self.assertEqual(failed - {"dblreq.dat"}, {row[0] for row in rows if row[1] == "error"})

    def test_a_file_that_is_one_message_is_taken_as_it_is(self):
        rest = CLEAN.split(b"\r\n", 1)[1]
        lines = (b"hello", b"\xff\0\1", b" OPTIONS sip:a@b SIP/2.0", b"OPT IONS sip:a@b SIP/2.0", b"SIP/2.0 OK", b"a: b")
        messages = [line + b"\r\n" + rest for line in lines] + [
            with_body("application/octet-stream", bytes(range(256)) * 9 + b"\n```\n" * 40 + b"\r"),
            request("OPTIONS", "Subject: a", " "),
            request("OPTIONS", "-----"),
            request("OPTIONS", "Subject: a\rb", BAD_CONTACT),
            CLEAN.replace(b"Via", b" Via"),
            CLEAN + b"left over",
            b"OPTIONS sip:a@example.com SIP/2.0\r\n\r\n",
        ]
        for message in messages:
            with self.subTest(message[:40]):
                found, expected = check(message), check(message, "--input", "datagram")
                self.assertEqual((found.findings, results(found)), (expected.findings, results(expected)))


class Logs(unittest.TestCase):
    maxDiff = None
    assert_same = Text.assert_same
    folder = Text.folder

    def test_logs_of_real_programs_agree_with_the_capture(self):
        wire = check(Path("corpus/logs/calls.pcap")).messages
        known = {
            "baresip": ("src", "dst", "transport"),
            "ngrep": ("src", "dst", "transport", "time"),
            "ngrep-byline": ("src", "dst", "transport", "time"),
            "ngrep-single": ("src", "dst", "transport"),
            "sngrep": ("src", "dst", "time"),
            "tcpdump-A": ("src", "dst"),
            "tcpdump-v": ("src", "dst"),
            "sipp": ("transport",),
        }
        # SIPp logged the second call, and tcpdump decodes only the first, which is on port 5060.
        parts = {"sipp": wire[4:10], "tcpdump-v": wire[:4] + wire[10:]}
        for name, keys in known.items():

            def facts(messages):
                return sorted(json.dumps([m.get(key) for key in ("headers", "size", *keys)]) for m in messages)

            with self.subTest(name):
                run = check(Path(f"corpus/logs/{name}.txt"))
                self.assertEqual(facts(run.messages), facts(parts.get(name, wire)))

    def test_sipdump(self):
        run = check(Path("corpus/logs/sipdump.txt"), "--ignore", "exchange-*")
        first = [run.messages[0][key] for key in ("line", "src", "dst", "transport", "time")]
        self.assertEqual(first, [13, "127.0.0.1:5064", "127.0.0.1:5080", "udp", "2026-12-20T00:46:03.245827Z"])
        self.assertEqual((run.summary["messages"], run.summary["errors"]), (12, 0))

    def test_sofia(self):
        run = check(Path("corpus/logs/sofia.txt"))
        ends = [(m.get("src"), m.get("dst")) for m in run.messages]
        self.assertEqual((ends, run.summary["errors"]), ([(None, "127.0.0.1:5060"), ("127.0.0.1:5060", None)], 0))

    def test_envelopes(self):
        dashes = b"-" * 72 + b"\n"
        noise = b"2026-01-02 10:00:00.1 [DEBUG] sofia.c:7084 Channel entering state [calling]\n"
        forms = {
            "pjsip": lambda m: b"[Jan  2 10:00:00] VERBOSE[7] res_pjsip_logger.c: <--- Received SIP request (%d bytes) "
            b"from UDP:192.0.2.1:5062 --->\n%s\n    -- Executing [100@default:1] Dial\n" % (len(m), m),
            "chan_sip": lambda m: b"<--- SIP read from UDP:192.0.2.1:5062 --->\n%s\n<------------->\n" % m,
            "FreeSWITCH": lambda m: b"recv %d bytes from udp/[192.0.2.1]:5062 at 10:00:00.1:\n" % len(m)
            + dashes + m + b"\n"[: not m.endswith(b"\n")] + noise,
            "FreeSWITCH, indented": lambda m: b"recv %d bytes from udp/[192.0.2.1]:5062 at 10:00:00.1:\n" % len(m)
            + prefixed(b"   ")(dashes + m + b"\n"[: not m.endswith(b"\n")] + dashes) + noise,
            "sipdump": lambda m: b"=" * 20 + b"\ntag: rcv\nproto: udp ipv4\nsrcip: 192.0.2.1\nsrcport: 5062\n"
            + b"~" * 20 + b"\n" + m + b"|" * 20 + b"\n",
        }  # fmt: skip
        messages = list(MESSAGES.values())
        for name, wrap in forms.items():
            for change in (FORMS["as it is"], lf):
                with self.subTest(name):
                    run = self.assert_same(change(b"".join(map(wrap, messages))), messages)
                    self.assertEqual({m["src"] for m in run.messages}, {"192.0.2.1:5062"})

    def test_the_logged_size_excuses_edits_and_cuts(self):
        message = invite()
        log = b"<--- Transmitting SIP request (%d bytes) to TLS:[2001:db8::1]:5061 --->\n" % len(message) + message
        edited = check(log.replace(b"IP4 192.0.2.1", b"IP4 x.example") .replace(b"s=-", b"s=hidden") + b"\nnext\n")
        self.assertEqual((edited.rules, edited.messages[0]["dst"]), (["text-length-unknown"], "[2001:db8::1]:5061"))
        for size in (len(log) - 20, len(log) - 200):
            self.assertEqual(check(log[:size]).rules, ["message-cut"])

    def test_a_sniffers_packet_may_be_part_of_a_message(self):
        long = invite(*["Subject: " + "x" * 600] + ["X-Filler: " + "y" * 200] * 4).replace(b"\r\n", b".\n")
        short = invite().replace(b"\r\n", b".\n")
        table = [(b"U", long[:1472], 0), (b"T", short[:150], 0), (b"T", short[:-20], 0), (b"U", short[:-20], 1)]
        for letter, packet, status in table:
            with self.subTest(letter=letter, size=len(packet)):
                run = check(letter + b" 192.0.2.1:5060 -> 192.0.2.2:5060 #1\n" + packet + b"\n\nexit\n")
                self.assertEqual((run.status, "message-cut" in run.rules), (status, status == 0))

    def test_ngrep_dots_that_are_not_line_ends(self):
        message = invite('P-Asserted-Identity: "Zo.. ...." <sip:z@example.com>', call_id="abc..")
        dotted = re.sub(rb"[\r\n]", b".", message)
        for width in range(35, 80, 3):
            lines = [b"  " + dotted[at : at + width].rstrip() + b" " * (at % 3) for at in range(0, len(dotted), width)]
            with self.subTest(width):
                run = self.assert_same(b"U 192.0.2.1:5060 -> 192.0.2.2:5060 #1\n" + b"\n".join(lines) + b"\n#\n", [message])
                self.assertEqual(run.rules, ["text-dots"])
