"""Real clients and servers talk over WebSocket and TLS. In a capture of each run, sipcheck must
find the messages that tshark finds, in the same frames, and no error."""

import argparse
import os
import select
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from calls import sipp, wait_until_bound
from cli.program import check, request
from peers import BUILD, HERE, capturing, deflate_relay, jssip, kamailio, make_certificate, run, running
from rig import LOOPBACK, PATIENCE_SECONDS, free_ports, running_proxy

TLS12_CIPHER = "ECDHE-ECDSA-{}".format
# The name of a capture, the options of both ends, and what the client does between two requests.
TLS_RUNS = [
    ("tls12-aes128", ["-tls1_2", "-cipher", TLS12_CIPHER("AES128-GCM-SHA256")], None),
    ("tls12-aes256-renegotiation", ["-tls1_2", "-cipher", TLS12_CIPHER("AES256-GCM-SHA384")], b"R\n"),
    ("tls12-chacha20", ["-tls1_2", "-cipher", TLS12_CIPHER("CHACHA20-POLY1305")], None),
    ("tls12-cbc-encrypt-then-mac", ["-tls1_2", "-cipher", TLS12_CIPHER("AES256-SHA384")], None),
    ("tls12-cbc-renegotiation", ["-tls1_2", "-no_etm", "-cipher", TLS12_CIPHER("AES128-SHA")], b"R\n"),
    ("tls12-null", ["-tls1_2", "-cipher", TLS12_CIPHER("NULL-SHA:@SECLEVEL=0")], None),
    ("tls13-ccm8", ["-ciphersuites", "TLS_AES_128_CCM_8_SHA256"], None),
    ("tls13-aes128-padding", ["-ciphersuites", "TLS_AES_128_GCM_SHA256", "-record_padding", "64"], None),
    ("tls13-aes256-key-update", ["-ciphersuites", "TLS_AES_256_GCM_SHA384"], b"K\n"),
    ("tls13-chacha20", ["-ciphersuites", "TLS_CHACHA20_POLY1305_SHA256"], None),
    ("tls13-hello-retry", ["-groups", "X25519:P-256"], None),
]


@dataclass
class Capture:
    path: Path
    port: int
    layers: tuple[str, ...]  # What tshark is to read on that port, outermost first.
    count: int  # Of the messages that were sent.

    @property
    def keys(self) -> Path:
        return self.path.with_suffix(".keys")


def jssip_through_proxy(folder: Path) -> Capture:
    callee_port = free_ports()
    port = free_ports()
    capture = Capture(folder / "jssip-proxy-sipp.pcap", port, ("http",), 32)
    options = ["--next-hop", f"{LOOPBACK}:{callee_port}", "--websocket", f"{LOOPBACK}:{port}"]
    with (
        running_proxy(*options, "--origin", "https://app.example.com"),
        sipp(HERE / "callee.xml", "udp", callee_port, folder, "-m", "4") as callee,
        capturing(capture.path, port, callee_port),
    ):
        wait_until_bound("udp", callee_port)
        jssip(folder, f"ws://{LOOPBACK}:{port}", "message", "call", "call-and-be-hung-up-on")
        if callee.wait(PATIENCE_SECONDS) != 0:
            raise RuntimeError("SIPp failed a call")
    return capture


def with_kamailio(folder: Path) -> Iterator[Capture]:
    with kamailio(folder) as port:
        capture = Capture(folder / "client-kamailio.pcap", port, ("http",), 2)
        with capturing(capture.path, port):
            run(BUILD / "tests/interop/websocket/register", port)
        yield capture

        for version in ("1.2", "1.3"):
            capture = Capture(folder / f"jssip-kamailio-wss-tls{version.replace('.', '')}.pcap", port + 1, ("tls", "http"), 6)
            options = (f"--tls-max-v{version}", f"--tls-keylog={capture.keys}")
            with capturing(capture.path, port + 1):
                jssip(folder, f"wss://{LOOPBACK}:{port + 1}", "message", node_options=options)
            yield capture

        for name, resets in (("jssip-deflate", False), ("jssip-deflate-no-takeover", True)):
            resetting = {"serverNoContextTakeover": True, "clientNoContextTakeover": True} if resets else {}
            with deflate_relay(port, **resetting) as relay_port:
                capture = Capture(folder / f"{name}.pcap", relay_port, ("http",), 6)
                with capturing(capture.path, relay_port):
                    jssip(folder, f"ws://{LOOPBACK}:{relay_port}", "message")
            yield capture


def say(speaker: subprocess.Popen[bytes], words: bytes) -> None:
    assert speaker.stdin is not None
    speaker.stdin.write(words)
    speaker.stdin.flush()


def hear(listener: subprocess.Popen[bytes], words: bytes) -> None:
    assert listener.stdout is not None
    heard = b""
    while words not in heard:
        is_ready = select.select([listener.stdout], [], [], PATIENCE_SECONDS)[0]
        if not is_ready or not (more := os.read(listener.stdout.fileno(), 65536)):
            raise RuntimeError(f"expected {words!r}, got {heard!r}")
        heard += more


def over_tls(folder: Path, name: str, options: list[str], command: bytes | None, is_resumed: bool = False) -> Capture:
    """Two transactions between OpenSSL's client and server. If resumed, the first is early data."""
    port = free_ports()
    capture = Capture(folder / f"{name}.pcap", port, ("tls", "sip"), 4)
    requests = [request(call_id=call_id).replace(b"/UDP", b"/TLS") for call_id in ("first", "second")]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "cwd": folder}
    server_command = ["openssl", "s_server", "-accept", f"{LOOPBACK}:{port}", "-key", "key.pem", "-cert", "certificate.pem"]
    server_command += ["-client_renegotiation", *options, *(["-early_data"] if is_resumed else [])]
    if "-groups" in options:  # Not the one for which the client sends a key share.
        server_command += ["-groups", "P-256"]
    client_command = ["openssl", "s_client", "-connect", f"{LOOPBACK}:{port}", "-CAfile", "certificate.pem", *options]
    with running(*server_command, **pipes) as server:
        wait_until_bound("tcp", port)
        if is_resumed:
            with running(*client_command, "-sess_out", "session.pem", **pipes) as client:
                hear(server, b"CIPHER is")
                say(server, b"after the tickets\n")
                hear(client, b"after the tickets")
                client.communicate()
            (folder / "early").write_bytes(requests[0])
            client_command += ["-sess_in", "session.pem", "-early_data", "early"]
        with capturing(capture.path, port), running(*client_command, "-keylogfile", capture.keys, **pipes) as client:
            for sent in requests:
                if sent is requests[1] and command is not None:
                    say(client, command)
                    hear(client, {b"R\n": b"RENEGOTIATING", b"K\n": b"KEYUPDATE"}[command])
                if sent is requests[1] or not is_resumed:
                    say(client, sent)
                hear(server, sent)
                time.sleep(0.1)  # s_server reads its input only once the handshake is over.
                head = sent[sent.index(b"\r\n") :].replace(b"\r\nCall-ID", b";tag=b\r\nCall-ID")
                response = b"SIP/2.0 200 OK" + head.replace(b"Max-Forwards: 70\r\n", b"")
                say(server, response)
                hear(client, response)
            client.communicate()
    return capture


def resumed_by_gnutls(folder: Path, name: str, priority: str) -> Capture:
    """GnuTLS makes a session of TLS 1.2, and sends a request once it has resumed that."""
    port = free_ports()
    capture = Capture(folder / f"{name}.pcap", port, ("tls", "sip"), 1)
    sent = request().replace(b"/UDP", b"/TLS")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "cwd": folder}
    server_command = ["openssl", "s_server", "-accept", f"{LOOPBACK}:{port}", "-key", "key.pem", "-cert", "certificate.pem"]
    client_command = ["gnutls-cli", "--resume", "--x509cafile", "certificate.pem", "--priority", priority, "-p", str(port), LOOPBACK]
    with running(*server_command, **pipes) as server:
        wait_until_bound("tcp", port)
        environment = {**os.environ, "SSLKEYLOGFILE": str(capture.keys)}
        with capturing(capture.path, port), running(*client_command, env=environment, **pipes) as client:
            say(client, sent)
            hear(server, sent)
            if b"This is a resumed session" not in client.communicate()[0]:
                raise RuntimeError("GnuTLS did not resume its session")
    return capture


def captures(folder: Path) -> Iterator[Capture]:
    make_certificate(folder)
    yield jssip_through_proxy(folder)
    yield from with_kamailio(folder)
    for name, options, command in TLS_RUNS:
        yield over_tls(folder, name, options, command)
    yield over_tls(folder, "tls13-early-data", [], None, is_resumed=True)
    yield resumed_by_gnutls(folder, "gnutls-ticket", "NORMAL:-VERS-TLS1.3:-CIPHER-ALL:+AES-256-CBC")
    yield resumed_by_gnutls(folder, "gnutls-session-id", "NORMAL:-VERS-TLS1.3:%NO_TICKETS")


def shown(element: ElementTree.Element, name: str) -> str:
    field = element.find(f".//field[@name='{name}']")
    return "" if field is None else field.attrib["show"]


def tshark_messages(capture: Capture) -> list[str]:
    command = ["tshark", "-n", "-r", str(capture.path), "-Y", "sip", "-T", "pdml"]
    for outer, inner in zip(("tcp", *capture.layers), capture.layers):
        command += ["-d", f"{outer}.port=={capture.port},{inner}"]
    if capture.keys.exists():
        command += ["-o", f"tls.keylog_file:{capture.keys}"]
    return [
        f"{shown(packet, 'frame.number')} {shown(sip, 'sip.Method') or shown(sip, 'sip.Status-Code')} {shown(sip, 'sip.Call-ID')}"
        for packet in ElementTree.fromstring(run(*command))
        for sip in packet.iterfind(".//proto[@name='sip']")
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--save", type=Path, help="keep the captures, keys and tshark's lists here")
    arguments = parser.parse_args()
    is_sound = True
    with tempfile.TemporaryDirectory() as folder:
        for capture in captures(Path(folder)):
            expected = tshark_messages(capture)
            report = check(capture.path, *(["--keylog", str(capture.keys)] if capture.keys.exists() else []))
            found = [f"{each['frame']} {each.get('method') or each['status']} {each['call_id']}" for each in report.messages]
            agrees = found == expected and len(found) == capture.count and report.status == 0
            is_sound &= agrees
            print(f"{'ok  ' if agrees else 'FAIL'} {capture.path.stem}: {capture.count} messages sent, sipcheck finds "
                  f"{len(found)}, tshark {len(expected)}; findings: {', '.join(sorted(set(report.rules))) or 'none'}")  # fmt: skip
            if arguments.save:
                capture.path.with_suffix(".expected").write_text("".join(f"{line}\n" for line in expected))
                for path in capture.path.parent.glob(f"{capture.path.stem}.*"):
                    shutil.copy(path, arguments.save)
    return 0 if is_sound else 1


if __name__ == "__main__":
    sys.exit(main())
