"""--merge: rotated files, several capture points, and logs."""

import gzip
import json
import os
import random
import resource
import subprocess
import threading
import time
from pathlib import Path

from capture.packets import EPOCH, Connection, Pcap, Pcapng, datagram, ethernet, fragments, pcapng
from capture.samples import TRANSPORTS, frames_of
from capture.traffic import CaptureTest, call_ids, message
from cli.program import ENVIRONMENT, PROGRAM, run, scratch_folder

LONG = b"a line of text\r\n" * 100


def talk(*names):
    tcp = Connection()
    return tcp.open() + [each for name in names for each in tcp.send(message(name, body=LONG), size=700)] + tcp.close()


def log(*entries):
    """As ngrep prints it. Each entry is a Call-ID and its second."""
    lines = []
    for name, second in entries:
        stamp = time.strftime("%Y/%m/%d %H:%M:%S", time.gmtime(EPOCH + second))
        lines.append(f"U {stamp}.000000 192.0.2.1:5060 -> 192.0.2.2:5060\n".encode() + message(name).replace(b"\r", b".") + b"\n")
    return b"".join(lines)


class Merge(CaptureTest):
    def setUp(self):
        self.folder = scratch_folder(self)

    def merged(self, *options, stdin=b"", **files):
        for name, content in files.items():
            (self.folder / name).write_bytes(content)
        paths = [self.folder / name for name in files]
        return run("--merge", "--format", "jsonl", "--messages", "--ignore", "exchange-*", *options, *paths, stdin=stdin)

    def places(self, records):
        return [(Path(each["file"]).name, each.get("frame") or each.get("line")) for each in records]

    def test_a_stream_and_a_datagram_go_on_in_the_next_file(self):
        whole = talk("a", "b") + fragments(datagram(message("c", body=LONG)), 800)
        for cut in range(1, len(whole)):
            first, second = Pcap().of(whole[:cut]), Pcap(1, ">", start=cut / 1000).of(map(ethernet, whole[cut:]))
            result = self.merged(second=gzip.compress(second), first=first)
            self.assertEqual((call_ids(result), result.rules, result.summary["files"]), (list("abc"), [], 2))
            expected = [("first", frame) if frame <= cut else ("second", frame - cut) for frame in (6, 9, 15)]
            self.assertEqual(self.places(result.messages), expected)

    def test_two_capture_points_fill_each_others_holes(self):
        whole = talk("a", "b", "c")
        for lag in (0, 0.0004, 0.5):
            near, far = Pcap().of(whole), Pcap(start=lag).of(whole)
            result = self.merged(near=near, far=far)
            self.assertEqual((call_ids(result), result.rules), (list("abc"), []))
            result = self.merged(near=Pcap().of(whole[:4] + whole[5:]), far=Pcap(start=lag).of(whole[:7] + whole[8:]))
            self.assertEqual((call_ids(result), result.rules), (list("abc"), []))

    def test_packets_dealt_out_at_random_come_in_order(self):
        chance, file = random.Random(1), Pcapng()
        hands = {f"f{n}": [file.section(), file.interface()] for n in range(7)}
        expected = []
        for number in range(500):
            name = chance.choice(list(hands))
            hands[name].append(file.packet(datagram(message(str(number))), 0, EPOCH * 10**6 + number))
            expected.append((name, len(hands[name]) - 2))
        result = self.merged(**{name: b"".join(blocks) for name, blocks in hands.items()})
        self.assertEqual(self.places(result.messages), expected)

    def test_a_finding_that_comes_late_names_its_own_file(self):
        tcp = Connection()
        held = tcp.open() + tcp.send(message("a")) + tcp.send(message("lost"))[1:] + tcp.send(message("b").replace(b": 70", b": x"))
        result = self.merged(first=Pcap().of(held), second=Pcap(start=1).of([datagram(message("c"))]))
        self.assertEqual(result.rules, ["capture-segment-lost", "max-forwards-syntax"])
        self.assertEqual(self.places(result.findings), [("first", 5)] * 2)

    def test_tls_with_its_secrets_in_another_file(self):
        whole = frames_of((TRANSPORTS / "tls13-chacha20.pcap").read_bytes())
        keys = pcapng([], key_log=(TRANSPORTS / "tls13-chacha20.keys").read_bytes())
        files = {"a": Pcap(1).of(whole[:7]), "b": Pcap(1, start=1).of(whole[7:]), "keys": keys}
        self.assertEqual(len(self.merged(**files).messages), 4)

    def test_damage_costs_only_its_own_file(self):
        a, b = (Pcap(start=start, step=1).of([datagram(message(name))] * 3) for name, start in (("a", 0), ("b", 0.5)))
        result = self.merged(self.folder / "absent", cut=a[:-9], packed=gzip.compress(b)[:-4], empty=b"")
        self.assertEqual((call_ids(result), result.status), (list("ababb"), 2))
        self.assertEqual(result.rules, ["capture-cut", "compression-damaged"])
        self.assertEqual(self.places(result.findings), [("cut", 3), ("packed", None)])

    def test_logs_and_captures(self):
        capture = Pcap(start=2.5).of([datagram(message("c"))])
        result = self.merged(one=log(("a", 1), ("d", 3), ("f", 5)), two=gzip.compress(log(("b", 2), ("e", 4))), three=capture)
        self.assertEqual(call_ids(result), list("abcdef"))
        self.assertEqual(self.places(result.messages)[:4], [("one", 2), ("two", 2), ("three", 1), ("one", 13)])

    def test_a_log_without_times_is_checked_by_itself(self):
        result = self.merged(timed=log(("b", 1)), pasted=message("a"))
        self.assertEqual((call_ids(result), result.status), (list("ab"), 0))
        self.assertRegex(result.stderr, "pasted: its messages have no times")

    def test_pipes(self):
        os.mkfifo(self.folder / "pipe")
        writer = threading.Thread(target=(self.folder / "pipe").write_bytes, args=[log(("b", 1), ("e", 4))], daemon=True)
        writer.start()
        piped = Pcap(step=3).of([datagram(message(name)) for name in "ad"])
        result = self.merged("-", self.folder / "pipe", stdin=piped, file=log(("c", 2)))
        self.assertEqual(call_ids(result), list("abcde"))

    def with_few_descriptors(self):
        process = subprocess.run(
            [PROGRAM, "--merge", "--format", "jsonl", "--messages", "--ignore", "exchange-*", self.folder],
            capture_output=True,
            env=ENVIRONMENT,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (24, 24)),
        )
        self.assertEqual((process.returncode, process.stderr), (0, b""))
        found = [json.loads(line) for line in process.stdout.splitlines()]
        return [each["call_id"] for each in found if each["type"] == "message"], [each["rule"] for each in found if each["type"] == "finding"]

    def test_a_directory_of_many_rotated_files(self):
        names = [str(n) for n in range(100)]
        for number, packet in enumerate(talk(*names)):
            (self.folder / f"part{number}").write_bytes(Pcap(start=number / 1000).of([packet]))
        self.assertEqual(self.with_few_descriptors(), (names, []))

    def test_more_files_overlap_than_can_be_open(self):
        for number in range(30):
            (self.folder / str(number)).write_bytes(Pcap(start=number / 100, step=1).of([datagram(message(str(number)))] * 2))
        names, rules = self.with_few_descriptors()
        self.assertEqual((sorted(map(int, names)), rules), (sorted([*range(30)] * 2), ["capture-merge-order"]))
