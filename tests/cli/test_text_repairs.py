"""What a logger or a poster did is repaired with a note, and what the sender did is still found."""

import codecs
import json
import re
import unittest
from collections import defaultdict
from pathlib import Path

from cli.program import check, scratch_folder, shared_file
from cli.samples import with_body
from cli.text_forms import CALL, EDITED, FORMS, JOURNAL, LOSSLESS, MASKS, PEER, SDP, asterisk, lf, logged, stamped

ALONE = ("--ignore", "exchange-*")
# The message, and a change in it.
FAULTS = [
    (0, "Max-Forwards: 70", "Max-Forwards: xxx"),
    (0, "Max-Forwards: 70", "Max-Forwards 70"),
    (0, "Max-Forwards: 70\r\n", "Max-Forwards: 70\r\nFoobar roobar\r\n"),
    (0, "CSeq: 20 INVITE", "CSeq: 20 BYE"),
    (0, "<sip:carol@", "<sip:*#21@"),
    (0, ":5062>", ":5062"),
    (0, ";branch=", ";;branch="),
    (0, ";transport=udp SIP", ";;transport=udp SIP"),
    (0, f"Length: {len(SDP)}", "Length: 999"),
    (0, "m=audio 49170", "m=audio 4917o"),
    (0, "o=carol 28", "o=carol z8"),
    (1, "CSeq: 20 INVITE\r\n", ""),
    (1, "SIP/2.0 100", "SIP/2.0 10"),
    (2, "Call-ID: 38", "Call-ID: 3 8"),
    (2, "Content-Length: 0", "Content-Length: -1"),
]
SAVED = {
    "CRLF": lambda text: lf(text).replace("\n", "\r\n").encode(),
    "LF": lambda text: lf(text).encode(),
    "CR": lambda text: lf(text).replace("\n", "\r").encode(),
    "CRLF, then LF": lambda text: lf(text).replace("\n", "\r\n", lf(text).partition("a=rtpmap")[0].count("\n")).encode(),
    "BOM": lambda text: codecs.BOM_UTF8 + text.encode(),
    "UTF-16 and CRLF": lambda text: lf(text).replace("\n", "\r\n").encode("utf-16"),
    "no last line end": lambda text: text.rstrip("\r\n").encode(),
}


def planted(index, old, new):
    assert old in CALL[index]
    return [message.replace(old, new, 1) if at == index else message for at, message in enumerate(CALL)]


class Case(unittest.TestCase):
    maxDiff = None

    def read(self, texts, *options):
        """One run over all texts. For each: its messages, and its findings."""
        folder = scratch_folder(self)
        for number, text in enumerate(texts.values()):
            (folder / str(number)).write_bytes(text if isinstance(text, bytes) else text.encode())
        run = check(folder, *options)
        names = list(texts)
        messages, findings = defaultdict(list), defaultdict(list)
        for records, into in ((run.messages, messages), (run.findings, findings)):
            for record in records:
                into[names[int(Path(record["file"]).name)]].append(record)
        return messages, findings

    def blame(self, findings):
        return [finding["rule"] for finding in findings if finding["severity"] != "note"]

    def assert_all(self, found, expected):
        wrong = [f"{name}: {value}, not {expected(name)}" for name, value in found.items() if value != expected(name)]
        self.assertFalse(bool(wrong), "\n".join(["", *wrong]))


class Forms(Case):
    def test_a_sound_call_is_clean_however_the_text_is_saved(self):
        texts = {(name, how): save(form(CALL)) for name, form in FORMS.items() for how, save in SAVED.items()}
        texts |= {(name, "as it is"): form(CALL) for name, form in FORMS.items()}
        messages, findings = self.read(texts, "--ignore", "exchange-ack-*")
        self.assert_all({key: (len(messages[key]), self.blame(findings[key])) for key in texts}, lambda _: (3, []))

    def test_the_bytes_come_back(self):
        def facts(messages):
            return [re.sub(r"\s|\\[rn]", "", json.dumps([m["headers"], m.get("uri"), m["body_size"]])) for m in messages]

        messages, _ = self.read({"wire": "".join(CALL)} | {name: form(CALL) for name, form in LOSSLESS.items()})
        self.assert_all({name: facts(messages[name]) for name in LOSSLESS}, lambda _: facts(messages["wire"]))

    def test_a_planted_fault_is_found_alone(self):
        _, wire = self.read({fault: planted(*fault)[fault[0]] for fault in FAULTS}, "--input", "datagram", *ALONE)
        self.assertTrue(all(self.blame(wire[fault]) for fault in FAULTS))
        texts = {(name, fault): form(planted(*fault)) for name, form in FORMS.items() for fault in FAULTS}
        # A header that is missing may be among the lines left out.
        lacking = [fault for fault in FAULTS if any(rule.endswith("-missing") for rule in self.blame(wire[fault]))]
        texts = {key: text for key, text in texts.items() if not (key[0].startswith("elided") and key[1] in lacking)}
        messages, findings = self.read(texts, *ALONE)
        found = {key: (len(messages[key]), self.blame(findings[key])) for key in texts}
        self.assert_all(found, lambda key: (3, self.blame(wire[key[1]])))

    def test_a_finding_is_on_the_line_of_its_fault(self):
        forms = {name: form for name, form in FORMS.items() if name != "sofia, 23"}
        faults = [(0, "Max-Forwards: 70", "Max-Forwards: 7z"), (0, "a=ptime:20", "a=ptime 7z")]
        texts = {(name, fault): form(planted(*fault)) for name, form in forms.items() for fault in faults}
        _, findings = self.read(texts, *ALONE)
        found = {key: [f["line"] for f in findings[key] if f["severity"] != "note"] for key in texts}
        self.assert_all(found, lambda key: [texts[key][: texts[key].index("7z")].count("\n") + 1])

    def test_each_repair_has_its_note(self):
        notes = {
            "journal": "text-empty-line",
            "thread": "text-foreign-line",
            "other program": "text-foreign-line",
            "docker": "text-unwrapped",
            "wireshark": "text-unwrapped",
            "sofia, 150": "text-unwrapped",
            "sipp": "text-markup",
            "bold header": "text-markup",
            "bold start line": "text-markup",
            "written line ends": "text-markup",
            "cut at 64": "text-wrapped",
        } | {name: "text-elided" if name.startswith("elided") else "text-masked" for name in EDITED}
        _, findings = self.read({name: FORMS[name](CALL) for name in notes})
        self.assert_all({name: notes[name] in [f["rule"] for f in findings[name]] for name in notes}, lambda _: True)

    def test_times_and_peers(self):
        dated = ["journal, ISO", "kubernetes", "docker", "journal, JSON", "wireshark"]
        undated = ["journal", "logcat", "rsyslog", "audiocodes", "sofia, 150"]
        with_peer = ["kubernetes", "docker", "wireshark", "journal", "logcat", "audiocodes", "sofia, 150"]
        messages, _ = self.read({name: FORMS[name](CALL) for name in dated + undated})
        times = {name: messages[name][2].get("time") for name in messages}
        self.assert_all(times, lambda name: "2026-05-06T07:08:14.250000Z" if name in dated else None)
        self.assert_all({name: messages[name][2].get("src") for name in with_peer}, lambda _: PEER)

    def test_a_time_of_day_gives_intervals_across_midnight(self):
        call = [CALL[0], CALL[2].replace("486 Busy Here", "180 Ringing")]
        text = stamped(JOURNAL, asterisk)(call).replace("07:08:10", "23:59:59").replace("07:08:12", "00:00:02")
        (record,) = check(text.encode(), "--calls").records("call")
        self.assertEqual((record["ringing_delay"], record.get("start")), (3, None))


class Limits(Case):
    EDITS = [("198.51.100.77:5062;", "x.x.x.77:5062;"), ("UDP 198", "UDP\r\n198"), ("\r\n\r\nv=0", "\r\nv=0"), ("Max-", "...\r\nMax-")]

    def test_exact_bytes_are_not_repaired(self):
        texts = {edit: CALL[0].replace(*edit) for edit in self.EDITS}
        (_, as_text), (_, wire) = self.read(texts), self.read(texts, "--input", "datagram")
        self.assertTrue(all(self.blame(wire[edit]) for edit in texts))
        self.assert_all({edit: self.blame(as_text[edit])[0] for edit in texts}, lambda edit: self.blame(wire[edit])[0])

    def test_a_logged_size_shows_that_the_sender_did_it(self):
        _, findings = self.read({edit: logged(asterisk)([CALL[0].replace(*edit)]) for edit in self.EDITS[1:]})
        self.assert_all({edit: bool(self.blame(findings[edit])) for edit in self.EDITS[1:]}, lambda _: True)

    def test_faults_that_look_like_masks(self):
        contacts = ["<carol>", "<sip:carol@my_host.example.com>", "<sip:carol@198.51.100.777>", "<sip:carol@[198.51.100.77]>"]
        _, findings = self.read({c: lf(CALL[0]).replace("<sip:carol@198.51.100.77:5062>", c) for c in contacts})
        self.assert_all({c: len(self.blame(findings[c])) for c in contacts}, lambda _: 1)

    def test_other_edits_are_not_blamed(self):
        edits = [
            ("Max-", "Authorization: Digest <redacted>\nMax-"),
            ("Max-", 'Authorization: Digest username="***", realm="a", nonce="…", uri="sip:dave@biloxi.example.com;transport=udp", response="***"\nMax-'),
            ("z9hG4bK5d0e2a77c1f04b6e", "xxxxxx"),
            ("carol@198.51.100.77:5062", "carol@[2001:db8:xxxx::xx]:XXXX"),
            ("<sip:carol@198.51.100.77:5062>", "<removed>"),
            ("biloxi.example.com;", "<provider>;"),
            (lf(SDP), "...\n"),
            (lf(SDP), "v=0\n[...]\na=ptime:20\n"),
            ("\n\n" + lf(SDP), "\n...\n"),
        ]
        messages, findings = self.read({edit: lf(CALL[0]).replace(*edit) for edit in edits})
        self.assert_all({edit: (len(messages[edit]), self.blame(findings[edit])) for edit in edits}, lambda _: (1, []))

    def test_a_mask_gets_one_stand_in_throughout(self):
        credentials = 'Authorization: Digest username="c", realm="r", nonce="n", response="%s", uri="%s"\nMax-'
        text = lf(CALL[0]).replace("Max-", credentials % ("0" * 32, CALL[0].split()[1]))
        _, findings = self.read({mask: text.replace("biloxi.example.com", mask) for mask, _ in MASKS})
        self.assert_all({mask: self.blame(findings[mask]) for mask, _ in MASKS}, lambda _: [])

    def test_the_sender_is_not_blamed_for_an_empty_line_lost_under_an_envelope(self):
        self.assertEqual(self.blame(check(logged(asterisk)(CALL).replace("\n\nv=0", "\nv=0").encode()).findings), [])

    def test_other_bodies_that_lost_the_empty_line(self):
        bodies = {
            "application/dtmf-relay": b"Signal=5\r\nDuration=160\r\n",
            "application/simple-message-summary": b"Messages-Waiting: yes\r\nVoice-Message: 1/0 (0/0)\r\n",
            "message/sipfrag": b"SIP/2.0 200 OK\r\n",
            "application/xml": b"<a>\r\n  <b/>\r\n</a>\r\n",
            "text/plain": b"hello",
        }
        journal = stamped(JOURNAL, asterisk, drops_empty_lines=True)
        texts = {kind: journal([with_body(kind, body).decode()] * 2) for kind, body in bodies.items()}
        messages, findings = self.read(texts)
        found = {kind: ([m["body_size"] for m in messages[kind]], self.blame(findings[kind])) for kind in texts}
        self.assert_all(found, lambda kind: ([len(bodies[kind])] * 2, []))

    def test_a_long_message_may_go_on_in_the_next_syslog_record(self):
        long = CALL[0].replace("Max-", "Subject: " + "lunch " * 60 + "now\r\nMax-")
        opening = FORMS["audiocodes"]([""]).split("#012")[0] + "#012"
        texts = {size: opening + long[:size].replace("\r\n", " #012") + " [Time:06-05@07:08:10.250]\n" for size in (860, 1100)}
        _, findings = self.read(texts)
        found = {size: (self.blame(findings[size]), findings[size][-1]["rule"]) for size in texts}
        self.assert_all(found, lambda _: ([], "message-cut"))

    def test_a_message_after_one_that_is_over_the_limit_is_read(self):
        run = check((CALL[1][:-2] + "a: b\r\n" * 50000 + "\r\n" + CALL[2]).encode(), "--max-size", "2000", *ALONE)
        self.assertEqual([(m.get("status"), m["line"]) for m in run.messages][1:], [(486, 50009)])


class Documents(Case):
    CONFIG = '{"phone-number":"+15550100123","provider-domain":"example.net",%s}'

    def test_any_encoding(self):
        text = self.CONFIG % '"lifetime":"long"'
        names = ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32")
        _, findings = self.read({name: text.encode(name) for name in names})
        self.assertEqual(len(findings["utf-8"]), 1)
        self.assert_all({name: self.blame(findings[name]) for name in names}, lambda _: self.blame(findings["utf-8"]))

    def test_valid_json_is_no_syntax_error(self):
        valid = ["18446744073709551616", "-9223372036854775809", "1e999", r'"\u0000"', r'"\ud800"', r'{"\u0000":"\udc00\ud83d\ude00"}']
        invalid = ["[1e999,]", r'["\u0000","\u00"]', "[1e999,018446744073709551616]"]
        _, findings = self.read({value: self.CONFIG % f'"x":{value}' for value in valid + invalid})
        found = {value: self.blame(findings[value]) for value in valid + invalid}
        self.assert_all(found, lambda value: ["json-syntax"] * (value in invalid))


class FieldSamples(Case):
    def setUp(self):
        folder = shared_file("field/text")
        rows = [row.split("\t") for row in (folder / "expected.tsv").read_text().splitlines()[1:]]
        self.counts = {row[0]: int(row[1]) for row in rows}
        self.texts = {name: (folder / name).read_bytes().decode() for name in self.counts}

    def test_every_row_holds_however_it_is_saved(self):
        texts = {(name, how): save(text) for name, text in self.texts.items() for how, save in SAVED.items()}
        texts |= {(name, "as it is"): text for name, text in self.texts.items()}
        messages, findings = self.read(texts, *ALONE)
        found = {key: (len(messages[key]), self.blame(findings[key])) for key in texts}
        self.assert_all(found, lambda key: (self.counts[key[0]], []))

    def test_a_planted_fault_is_found_alone(self):
        faults = [
            ("Max-Forwards: 70", "Max-Forwards: 7x"),
            ("Max-Forwards: 70", "Max-Forwards: seventy"),
            ("Max-Forwards: 70", "Max-Forwards 70"),
            ("CSeq: 1 INVITE", "CSeq: 1 CANCEL"),
            ("sip:ann@example", "sip:a#n@example"),
            ("INVITE sip:ben@", "INVITE sip:b#n@"),
            (";branch=", ";;branch="),
            ("Content-Length: 166", "Content-Length: 966"),
            ("Content-Length: 166", "Content-Length: 108"),
            ("audio 40000", "audio 4000x"),
        ]
        texts = {(name, fault): text.replace(*fault, 1) for name, text in self.texts.items() for fault in faults}
        messages, findings = self.read(texts, *ALONE)
        found = {key: (len(messages[key]), self.blame(findings[key])) for key in texts}
        invite = self.texts["paste-elided.txt"].split("\nSIP/2.0")[0].replace("\n", "\r\n")
        _, wire = self.read({fault: invite.replace(*fault, 1) for fault in faults}, "--input", "datagram", *ALONE)
        self.assertTrue(all(self.blame(wire[fault]) for fault in faults))
        self.assert_all(found, lambda key: (3, self.blame(wire[key[1]])))

    def test_documents(self):
        for path in shared_file("field/messages").glob("json-*"):
            with self.subTest(path.name):
                run = check(path)
                self.assertEqual((run.status, run.summary["documents"]), (0, 1))
