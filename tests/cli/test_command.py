"""The command line's contract: options, inputs that go wrong, and exit statuses."""

import bz2
import fcntl
import gzip
import io
import lzma
import json
import os
import random
import re
import signal
import subprocess
import sys
import tarfile
import termios
import time
import unittest
from pathlib import Path

from capture.packets import datagram, pcap
from cli.program import ENVIRONMENT, PROGRAM, check, request, run, scratch_folder
from cli.samples import BAD_CONTACT, BAD_DATE, CLEAN, FAULTY, WARNED, invite, response, with_body


def zstd(data):
    return subprocess.check_output(["zstd", "-c"], input=data)


def tar(data):
    archive = io.BytesIO()
    with tarfile.open(fileobj=archive, mode="w") as writer:
        member = tarfile.TarInfo("a.txt")
        member.size = len(data)
        writer.addfile(member, io.BytesIO(data))
    return archive.getvalue()


def unread(pipe):
    return int.from_bytes(fcntl.ioctl(pipe, termios.FIONREAD, bytes(4)), sys.byteorder)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def is_asleep(process):
    return Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()[0] in "SZ"


class Statuses(unittest.TestCase):
    def test_fail_on(self):
        noted = CLEAN.replace(b"\r\n", b"\n")
        table = {"error": [0, 0, 0, 1], "warning": [0, 0, 1, 1], "note": [0, 1, 1, 1], "never": [0, 0, 0, 0]}
        for level, expected in table.items():
            with self.subTest(level):
                statuses = [run("--fail-on", level, "-", stdin=m).status for m in (CLEAN, noted, WARNED, FAULTY)]
                self.assertEqual(statuses, expected)
        self.assertEqual([run("-", stdin=m).status for m in (WARNED, FAULTY)], [0, 1])

    def test_wrong_usage(self):
        table = {
            (): "name a file",
            ("--colour", "-"): "unknown option '--colour'",
            ("--form", "jsonl", "-"): "unknown option '--form'; did you mean --format?",
            ("--form=jsonl", "-"): "did you mean --format?",
            ("encode", "--table", "0", "-"): "did you mean --table-size?",
            ("encode", "--keylog", "/no/such", "-"): "No such file",
            ("decode", "--raw", "-"): "unknown option '--raw'",
            ("decode", "-o"): "--output needs a value",
            ("--keylog", "/", "-"): "Is a directory",
            ("-i", "lo", "--input", "text"): "-i reads packets",
            ("-x",): "'-x'",
            ("--format",): "--format needs a value",
            ("--all=1", "-"): "--all takes no value",
            ("--format", "xml", "-"): "text|jsonl|junit|html",
            ("--input", "pcap", "-"): "auto|capture",
            ("--fail-on", "all", "-"): "error|warning|note|never",
            ("--max-size", "0", "-"): "--max-size takes",
            ("--max-size", "9G", "-"): "--max-size takes",
            ("--max-size", "1x", "-"): "--max-size takes",
            ("--address", "example.com", "-"): "--address takes",
            ("--address", "192.0.2.0/33", "-"): "--address takes",
            ("--ignore", "no-such-rule", "-"): "no rule matches 'no-such-rule'",
            ("--ignore-file", "/no/such", "-"): "No such file",
            ("--keylog", "/no/such", "-"): "No such file",
            ("--explain", "no-such-rule"): "no rule matches",
            ("--bpf", "udp", "-"): "needs -i",
            ("-i", "lo", "udp"): "--bpf",
        }
        for arguments, complaint in table.items():
            with self.subTest(arguments):
                result = run(*arguments, stdin=CLEAN)
                self.assertEqual((result.status, result.stdout), (2, ""))
                self.assertIn(complaint, result.stderr)

    def test_no_sip_has_a_reason(self):
        table = [
            (b"", (), "empty-file"),
            (b"", ("--input", "datagram"), "empty-file"),
            (b"\r\n\r\n", ("--input", "datagram"), "keep-alive"),
            (b"\r\n\r\n", ("--input", "stream"), "keep-alive"),
            (b"\n \n", (), "blank-file"),
            (b"hello\n", (), "text-line"),
            (b"x" * 5_000_000, (), "text-line"),
            (random.Random(1).randbytes(100_000), (), "binary-file"),
            (bytes(100_000), (), "binary-file"),
            (CLEAN, ("--method", "BYE"), "filtered"),
        ]
        for content, options, reason in table:
            with self.subTest(content=content[:10], options=options):
                result = check(content, *options)
                self.assertEqual((result.status, list(result.summary["skipped"])), (3, [reason]))
                self.assertIn(reason, result.stderr)

    def test_an_unreadable_input_loses_no_other(self):
        result = run("--format", "jsonl", "/no/such\033", "/proc/self/mem", "-", stdin=FAULTY)
        self.assertEqual((result.status, result.summary["unreadable"], result.summary["invalid"]), (2, 2, 1))
        self.assertIn("/no/such\\x1B: No such file", result.stderr)

    def test_formats_that_are_not_read_are_named(self):
        for pack, advice in ((lzma.compress, "xz -dc"), (bz2.compress, "bzip2 -dc"), (tar, "unpack")):
            result = check(pack(CLEAN))
            self.assertEqual(result.status, 2)
            self.assertIn(advice, result.stderr)


class Inputs(unittest.TestCase):
    def test_directories_are_read_in_order(self):
        folder = scratch_folder(self)
        (folder / "b").mkdir()
        for name in ("c", "b/z", "a"):
            (folder / name).write_bytes(CLEAN)
        (folder / "b/loop").symlink_to(folder)
        (folder / "d").symlink_to("a")
        os.mkfifo(folder / "pipe")
        result = check(folder)
        self.assertEqual([os.path.relpath(m["file"], folder) for m in result.messages], ["a", "b/z", "c", "d"])
        self.assertEqual([m["message"] for m in result.messages], [1] * 4)
        self.assertEqual((result.status, result.summary["skipped"]), (0, {"special-file": 2}))

    def test_the_report_is_not_read_as_input(self):
        folder = scratch_folder(self)
        (folder / "a").write_bytes(CLEAN)
        with open(folder / "report", "w") as report:
            subprocess.run([PROGRAM, "--format", "jsonl", folder], stdout=report, check=True)
        self.assertIn('"files":1,', (folder / "report").read_text())

    def test_nor_is_it_when_it_is_named(self):
        folder = scratch_folder(self)
        (folder / "a").write_bytes(CLEAN)
        with open(folder / "report", "w") as report:
            command = [PROGRAM, "--format", "jsonl", folder / "a", folder / "report"]
            process = subprocess.run(command, stdout=report, stderr=subprocess.PIPE, check=True)
        self.assertIn(b"it is also the output", process.stderr)
        self.assertIn('"files":1,', (folder / "report").read_text())

    def test_an_option_s_file_over_the_limit_is_named_so(self):
        large = scratch_folder(self) / "large"
        large.write_bytes(b" " * (2**20 + 1))
        for option in ("--rue-config", "--advertisement", "--ignore-file"):
            result = check(CLEAN, option, large)
            self.assertEqual(result.status, 2)
            self.assertIn("1 MiB", result.stderr)

    def test_one_key_log_serves_all_captures_even_from_a_pipe(self):
        names = [Path("corpus/transports", name) for name in ("tls12-aes128", "tls13-chacha20")]
        captures = [name.with_suffix(".pcap") for name in names]
        first, second = (name.with_suffix(".keys") for name in names)
        expected = sum(len(name.with_suffix(".expected").read_text().splitlines()) for name in names)
        both = first.read_bytes() + second.read_bytes()
        for options in (("--keylog", "/dev/stdin"), ("--keylog", first, "--keylog", second)):
            summary = run("--format", "jsonl", *options, *captures, stdin=both).summary
            self.assertEqual(summary["messages"], expected)

    def test_compression_is_told_by_content(self):
        for pack in (gzip.compress, zstd):
            with self.subTest(pack.__name__):
                self.assertEqual(check(pack(CLEAN * 900) + pack(FAULTY)).summary["messages"], 901)
                self.assertEqual(check(pack(pcap([datagram(FAULTY)]))).summary["invalid"], 1)

    def test_cut_compression_is_a_note(self):
        numbers = random.Random(2)
        log = b"".join(invite(call_id=numbers.randbytes(40).hex()) for _ in range(1000))
        for pack in (gzip.compress, zstd):
            for kind in ("text", "stream"):
                with self.subTest(pack=pack.__name__, kind=kind):
                    packed = pack(log)
                    result = check(packed[: len(packed) * 3 // 4], "--input", kind)
                    self.assertEqual((result.status, result.rules[-1]), (0, "compression-damaged"))
                    self.assertGreater(result.summary["messages"], 500)
            self.assertEqual(check(pack(log)[:12]).status, 2)

    def test_a_datagram_is_the_exact_bytes(self):
        for content in (CLEAN[:-2], CLEAN.replace(b"\r\n", b"\n"), b"\0\1\2"):
            self.assertEqual(check(content, "--input", "datagram").status, 1)
        self.assertEqual(check(CLEAN + FAULTY, "--input", "datagram").summary["messages"], 1)

    def test_a_second_message_is_checked_unless_the_file_is_one_datagram(self):
        self.assertEqual(check(CLEAN + FAULTY).rules, check(FAULTY).rules)
        self.assertEqual(check(CLEAN + FAULTY, "--input", "datagram").rules, ["trailing-bytes"])

    def test_stray_bytes_on_a_stream_hide_no_message(self):
        short = with_body("text/plain", b"hello") + b" world"
        result = check(short + FAULTY + CLEAN, "--input", "stream")
        self.assertEqual(result.rules, ["stream-stray-bytes", *check(FAULTY).rules])
        self.assertEqual(result.summary["messages"], 3)

    def test_a_stream(self):
        result = check(b"\r\n\r\n" + invite() + FAULTY + b"\r\n\r\n" + CLEAN + b"\r\n", "--input", "stream")
        self.assertEqual([m["transport"] for m in result.messages], ["tcp"] * 3)
        self.assertEqual([(f["message"], f["line"]) for f in result.findings], [(2, 27)])
        self.assertEqual(result.summary["skipped"], {"keep-alive": 3})

    def test_a_stream_goes_on_after_bad_framing(self):
        unframed = invite().replace(b"Content-Length", b"X-Length")
        result = check(unframed + CLEAN + invite()[:-9], "--input", "stream")
        self.assertEqual([f["message"] for f in result.findings if f["severity"] == "error"], [1, 3])
        self.assertIn("stream-passed-over", result.rules)

    def test_limits_can_be_raised(self):
        large = with_body("text/plain", b"x" * 1_500_000)
        many = request("OPTIONS", *["X-A: b"] * 2000)
        for content, option in ((large, ("--max-size", "2M")), (many, ("--max-headers", "3000"))):
            for kind in ("auto", "datagram", "stream"):
                with self.subTest(option=option, kind=kind):
                    self.assertEqual(check(content, "--input", kind).summary["errors"], 1)
                    self.assertEqual(check(content, "--input", kind, *option).rules, [])

    def test_a_cut_message_is_blamed_only_for_what_is_there(self):
        for message in (invite("Accept: text/plain,\r\n text/html"), request("REGISTER", "Contact: *", "Expires: 0").replace(b"sip:bob@", b"sip:", 1)):
            packet = datagram(message)
            cuts = [pcap([packet[:size]])[24:] for size in range(80, len(packet))]
            wire_size = len(packet).to_bytes(4, "little")
            result = check(pcap([]) + b"".join(cut[:12] + wire_size + cut[16:] for cut in cuts))
            self.assertEqual(result.rules, ["message-cut"] * len(cuts))
        packet = datagram(invite(BAD_DATE))
        for size in (len(packet) - 5, packet.index(b"Content-Length")):
            capture = pcap([packet[:size]])
            result = check(capture[:36] + len(packet).to_bytes(4, "little") + capture[40:])
            self.assertEqual([f.get("header") for f in result.findings], ["Date", None])


class Choices(unittest.TestCase):
    def test_ignore(self):
        message = request("OPTIONS", BAD_CONTACT, BAD_DATE)
        first, second = check(message).rules
        self.assertEqual(check(message, "--ignore", first).rules, [second])
        for options in (("--ignore", f"{first},{second}"), ("--ignore", first, "--ignore", second[:-1] + "*")):
            result = check(message, *options)
            summary = [result.summary[key] for key in ("invalid", "errors", "ignored")]
            self.assertEqual((result.status, summary), (0, [0, 0, 2]))
        listing = scratch_folder(self) / "ignored"
        for encoding in ("utf-8", "utf-8-sig", "utf-16"):
            listing.write_text(f"# Known quirks\r\n{first}  # the phones\r\n\r\n {second}", encoding)
            self.assertEqual(check(message, "--ignore-file", listing).status, 0)
        listing.write_text(f"# Known quirks\r{first}\r{second}\r")
        self.assertEqual(check(message, "--ignore-file", listing).status, 0)
        listing.write_text(f"{first}\nslip\n")
        self.assertIn("ignored:2: no rule matches 'slip'", check(message, "--ignore-file", listing).stderr)

    def test_filters(self):
        bye = request("BYE", call_id="b,1")
        capture = pcap(
            [
                datagram(CLEAN, "192.0.2.1", "192.0.2.130"),
                datagram(bye, "192.0.2.1", "198.51.100.1", dport=5080),
                datagram(response(bye), "198.51.100.1", "192.0.2.1", sport=5080),
                datagram(CLEAN, "2001:db8::1", "2001:db8::2"),
            ]
        )
        table = {
            ("--call-id", "b,1"): [2, 3],
            ("--call-id", "b,1", "--call-id", "c1"): [1, 2, 3, 4],
            ("--method", "bye"): [2, 3],
            ("--method", "INVITE,OPTIONS"): [1, 4],
            ("--address", "198.51.100.1"): [2, 3],
            ("--address", "198.51.100.1:5060"): [],
            ("--address", "192.0.2.128/25"): [1],
            ("--address", "[2001:db8::2]:5060,192.0.2.130"): [1, 4],
            ("--address", "192.0.2.1", "--method", "OPTIONS"): [1],
        }
        for options, numbers in table.items():
            with self.subTest(options):
                result = check(capture, *options)
                self.assertEqual([m["message"] for m in result.messages], numbers)
                self.assertEqual(result.summary["skipped"].get("filtered", 0), 4 - len(numbers))


class Information(unittest.TestCase):
    def test_every_option_is_in_the_manual(self):
        options = set(re.findall(r"^  (?:-., )?(--[a-z-]+)", run("--help").stdout, re.M))
        self.assertLessEqual({"--input", "--keylog", "--explain"}, options)
        self.assertEqual(options - set(re.findall(r"--[a-z-]+", Path("docs/cli.md").read_text())), set())

    def test_version(self):
        self.assertRegex(run("--version").stdout, r"^sipcheck \d+\.\d+\.\d+")

    def test_rules_are_listed_once_and_explained(self):
        names = [line.split()[0] for line in run("--list-rules").stdout.splitlines()]
        self.assertEqual(names, sorted(set(names)))
        self.assertLessEqual({"message-cut", *check(FAULTY).rules}, set(names))
        self.assertRegex(run("--explain", "message-cut").stdout, r"^message-cut \(note\)\n  The capture")

    def test_the_rules_page_is_current(self):
        page = subprocess.check_output(["mk/rules-page", PROGRAM], text=True)
        self.assertTrue(page == Path("docs/rules.md").read_text(), "run `make docs`")

    def test_the_demo(self):
        real, faulty = check(Path("corpus/demo/calls.pcap")), check(Path("corpus/demo/faults.txt"))
        self.assertEqual((real.summary["messages"], real.summary["invalid"]), (12, 0))
        self.assertEqual((faulty.summary["messages"], faulty.summary["invalid"]), (3, 3))
        closing = run(*(f"corpus/demo/{name}" for name in ("calls.pcap", "faults.txt", "failed-calls.txt"))).stdout.splitlines()[-3:]
        self.assertRegex(closing[0], "rejected: 488 Not Acceptable Here.*Incompatible media format")
        self.assertRegex(closing[1], r"ACK timeout.*\[exchange-remote-target\]")


class Process(unittest.TestCase):
    def start(self, *arguments, **streams):
        pipes = {name: subprocess.PIPE for name in ("stdin", "stdout", "stderr")}
        process = self.enterContext(subprocess.Popen([PROGRAM, *arguments], env=ENVIRONMENT, **{**pipes, **streams}))
        self.addCleanup(process.kill)
        return process

    def test_a_full_disk(self):
        for arguments in (("--help",), *(("--format", name, "-") for name in ("text", "jsonl", "junit", "html"))):
            with self.subTest(arguments), open("/dev/full", "w") as full:
                process = self.start(*arguments, stdout=full)
                self.assertIn(b"No space left", process.communicate(FAULTY * 50)[1])
                self.assertEqual(process.returncode, 2)

    def test_a_closed_pipe_ends_the_run(self):
        process = self.start("--format", "jsonl", "--input", "stream", "-")
        process.stdout.close()
        os.write(process.stdin.fileno(), FAULTY * 2)
        self.assertEqual((process.wait(60), process.stderr.read()), (2, b""))

    def test_a_pipe_is_reported_as_it_comes_until_ctrl_c(self):
        for content in (pcap([datagram(FAULTY)]), b"log:\n" + FAULTY + b"more\n" * 4):
            process = self.start("--format", "jsonl", "-")
            os.write(process.stdin.fileno(), content)
            self.assertIn(b'"finding"', process.stdout.readline())
            process.send_signal(signal.SIGINT)
            self.assertIn(b'"messages":1,', process.stdout.read())
            self.assertEqual(process.wait(60), 1)

    def test_ctrl_c_inside_a_message_does_not_blame_the_sender(self):
        for kind in ("text", "stream"):
            process = self.start("--format", "jsonl", "--input", kind, "-")
            os.write(process.stdin.fileno(), invite()[:-20])
            wait_until(lambda: unread(process.stdin) == 0)
            process.send_signal(signal.SIGINT)
            rules = json.loads(process.stdout.readlines()[-1])["rules"]
            self.assertEqual((process.wait(60), rules), (0, {"message-cut": 1}))

    def test_a_signal_loses_nothing_that_waits_for_a_slow_reader(self):
        capture = scratch_folder(self) / "capture"
        capture.write_bytes(pcap([datagram(FAULTY)] * 5000))
        process = self.start("--format", "jsonl", capture)
        wait_until(lambda: unread(process.stdout) > 0 and is_asleep(process))
        process.terminate()
        wait_until(lambda: is_asleep(process))
        *findings, summary = map(json.loads, process.stdout)
        self.assertEqual((process.wait(60), summary["errors"]), (2, len(findings)))

    def test_a_pipe_that_does_not_block_is_waited_for(self):
        reader, writer = os.pipe()
        os.set_blocking(reader, False)
        process = self.start("-", stdin=reader)
        os.close(reader)
        with open(writer, "wb", buffering=0) as pipe:
            pipe.write(CLEAN[:50])
            wait_until(lambda: unread(pipe) == 0 and is_asleep(process))
            pipe.write(CLEAN[50:])
        self.assertEqual(process.wait(60), 0)

    def test_a_named_pipe_is_waited_for(self):
        path = scratch_folder(self) / "pipe"
        os.mkfifo(path)
        process = self.start(path)
        path.write_bytes(FAULTY)
        self.assertEqual(process.wait(60), 1)

    def test_closed_standard_streams(self):
        output = scratch_folder(self) / "output"
        table = {"- <&-": (2, b"Bad file"), "- >&-": (2, b"cannot write"), f"encode -o {output} - /no/such 2>&-": (2, b"")}
        for words, (status, complaint) in table.items():
            command = ["sh", "-c", f'"$0" {words}', PROGRAM]
            process = subprocess.run(command, input=CLEAN, capture_output=True, env=ENVIRONMENT)
            self.assertEqual(process.returncode, status)
            self.assertIn(complaint, process.stderr)
        self.assertNotIn(b"No such file", output.read_bytes())
