"""Real calls through Kamailio, from baresip and SIPp. sipcheck must stay quiet, and know each outcome.

baresip opens its media ports on every interface, so all of it runs in a network namespace that has
only loopback.
"""

import json
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from calls import sipp, wait_until_bound
from peers import BUILD, capturing, running
from rig import LOOPBACK, PATIENCE_SECONDS, free_ports

HERE = Path(__file__).resolve().parent
BARESIP_CONFIG = """
sip_listen {address}:{port}
net_interface {address}
module_path /usr/lib/baresip/modules
module g711.so
module aubridge.so
module_tmp account.so
module_app menu.so
module_app ctrl_tcp.so
ctrl_tcp_listen {address}:{control}
audio_source aubridge,in
audio_player aubridge,out
audio_alert aubridge,alert
"""
# Who called whom, and how it must end.
EXPECTED = [
    ("INVITE", "alice", "bob", "succeeded", 200),
    ("INVITE", "alice", "carol", "cancelled", 487),
    ("INVITE", "alice", "carol", "rejected", 486),
    ("INVITE", "alice", "nobody", "rejected", 404),
    ("INVITE", "alice", "team", "succeeded", 200),
    ("INVITE", "lossy", "bob", "succeeded", 200),
    ("INVITE", "sipp", "bob", "succeeded", 200),
    *[("REGISTER", user, user, "succeeded", 200) for user in ("alice", "bob", "carol", "team", "team")],
]


class Phone:
    """A baresip, driven through its control port."""

    def __init__(self, control: socket.socket) -> None:
        self.control = control
        self.stream = control.makefile("rb")

    def do(self, command: str, parameters: str = "") -> None:
        text = json.dumps({"command": command, "params": parameters})
        self.control.sendall(f"{len(text)}:{text},".encode())

    def wait_for(self, event: str) -> None:
        while True:
            size = b"".join(iter(lambda: self.stream.read(1) or b":", b":"))
            if json.loads(self.stream.read(int(size) + 1)[:-1]).get("type") == event:
                return


@contextmanager
def phone(folder: Path, user: str, proxy: int, port: int, answers: bool) -> Iterator[Phone]:
    home = folder / f"{user}{port}"
    home.mkdir()
    control = free_ports()
    (home / "config").write_text(BARESIP_CONFIG.format(address=LOOPBACK, port=port, control=control))
    mode = "auto" if answers else "manual"
    (home / "accounts").write_text(f"<sip:{user}@{LOOPBACK}:{proxy}>;auth_pass=right;answermode={mode}\n")
    with open(home / "log", "wb") as log, running("baresip", "-f", home, stdout=log, stderr=log, stdin=subprocess.DEVNULL):
        wait_until_bound("tcp", control)
        with socket.create_connection((LOOPBACK, control), PATIENCE_SECONDS) as connection:
            yield Phone(connection)


def make_calls(folder: Path, proxy: int, ports: range) -> None:
    users = [("alice", False), ("bob", True), ("carol", False), ("team", False), ("team", False)]
    with ExitStack() as stack:
        alice, bob, carol, first, second = (
            stack.enter_context(phone(folder, user, proxy, port, answers)) for (user, answers), port in zip(users, ports)
        )
        time.sleep(1)  # For the registrations.
        alice.do("dial", "bob")
        alice.wait_for("CALL_ESTABLISHED")
        for who, command in [(alice, "hold"), (alice, "resume"), (bob, "hold"), (bob, "resume"), (bob, "hangup")]:
            time.sleep(0.3)
            who.do(command)
        alice.wait_for("CALL_CLOSED")
        for who in (alice, carol):
            alice.do("dial", "carol")
            alice.wait_for("CALL_RINGING")
            who.do("hangup")
            alice.wait_for("CALL_CLOSED")
            carol.wait_for("CALL_CLOSED")
        alice.do("dial", "nobody")
        alice.wait_for("CALL_CLOSED")
        alice.do("dial", "team")
        first.wait_for("CALL_INCOMING")
        second.wait_for("CALL_INCOMING")
        second.do("accept")
        first.wait_for("CALL_CLOSED")
        alice.wait_for("CALL_ESTABLISHED")
        alice.do("hangup")
        second.wait_for("CALL_CLOSED")
        for caller in ("sipp", "lossy"):
            options = ["-m", "1", "-s", "bob", "-key", "caller", caller, "-au", caller, "-ap", "right"]
            options += ["-auth_uri", f"bob@{LOOPBACK}:{proxy}", f"{LOOPBACK}:{proxy}"]
            with sipp(HERE / "caller.xml", "udp", free_ports(), folder, *options) as process:
                if process.wait(3 * PATIENCE_SECONDS) != 0:
                    raise RuntimeError(f"SIPp's call as {caller} failed")
    time.sleep(0.5)  # For the phones to unregister.


def judge(capture: Path) -> bool:
    report = subprocess.run([BUILD / "sipcheck", "--format", "jsonl", "--calls", capture], capture_output=True, text=True)
    records: list[dict[str, Any]] = [json.loads(line) for line in report.stdout.splitlines()]
    alarms = [each for each in records if each.get("rule", "").startswith("exchange-")]
    outcomes = sorted(
        (each["method"], *(each[party][4:].split("@")[0] for party in ("from", "to")), each["outcome"], each.get("status"))
        for each in records
        if each["type"] == "call"
    )
    for each in alarms:
        print(f"frame {each['frame']}: {each['text']} [{each['rule']}]")
    if outcomes != EXPECTED:
        print("the calls were:", *outcomes, sep="\n  ")
    print(f"calls: {records[-1]['messages']} messages in {len(outcomes)} calls, {len(alarms)} exchange findings")
    return not alarms and outcomes == EXPECTED


def main() -> int:
    if sys.argv[1:2] != ["--inside"]:
        return subprocess.call(["unshare", "--net", sys.executable, "-B", __file__, "--inside", *sys.argv[1:]])
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        capture = Path(sys.argv[2]) if sys.argv[2:] else folder / "calls.pcap"
        proxy = free_ports(12)
        command = ["kamailio", "-f", HERE / "kamailio.cfg", "-DD", "-E", "-Y", folder, "-w", folder, "--atexit=no"]
        with open(folder / "kamailio.log", "wb") as log, running(*command, "-l", f"udp:{LOOPBACK}:{proxy}", stdout=log, stderr=log):
            wait_until_bound("udp", proxy)
            with capturing(capture, proxy):
                # Each baresip also takes the next port, for TLS.
                make_calls(folder, proxy, range(proxy + 2, proxy + 12, 2))
        return 0 if judge(capture) else 1


if __name__ == "__main__":
    sys.exit(main())
