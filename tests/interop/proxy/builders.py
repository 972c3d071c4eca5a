"""baresip and SIPp register with the example registrar, and Kamailio takes what the builders write."""

import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from calls import HERE, sipp, wait_until_bound
from rig import AGENTS, LOOPBACK, PATIENCE_SECONDS, free_ports, running_example

ACCOUNTS = "sip:sipp@example.invalid secret\nsip:baresip@example.invalid secret\n"
MATCHES = {
    "ACK of the challenge": 3,
    "CANCEL of cancelled": 1,
    "ACK of ended-by-caller": 1,
    "BYE of ended-by-caller": 1,
    "ACK of ended-by-callee": 1,
    "BYE of ended-by-callee": 1,
}


def statuses(trace: str) -> list[str]:
    """In the order in which each was first received."""
    return list(dict.fromkeys(re.findall(r"^SIP/2.0 (\d+)", trace, re.MULTILINE)))


def register_sipp(folder: Path, port: int, password: str) -> tuple[bool, list[str]]:
    options = ["-m", "1", "-au", "sipp", "-ap", password, "-default_behaviors", "abortunexp", "-trace_msg", "-message_file", "trace"]
    with sipp(HERE / "register.xml", "udp", free_ports(), folder, *options, f"{LOOPBACK}:{port}") as process:
        is_registered = process.wait(PATIENCE_SECONDS) == 0
    return is_registered, statuses((folder / "trace").read_text())


def register_baresip(folder: Path, port: int, password: str) -> tuple[bool, list[str]]:
    """It gets no module but those named here, and no name to look up."""
    settings = [f"sip_listen {LOOPBACK}:{free_ports(2)}", f"net_interface {LOOPBACK}", f"dns_server {LOOPBACK}:{free_ports()}"]
    settings += ["module_path /usr/lib/baresip/modules", "module g711.so", "module_tmp account.so"]
    (folder / "config").write_text("\n".join(settings) + "\n")
    (folder / "accounts").write_text(f'<sip:baresip@example.invalid>;auth_pass={password};outbound="sip:{LOOPBACK}:{port}"\n')
    command = ["baresip", "-4", "-s", "-t", "2", "-f", str(folder)]
    said = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=PATIENCE_SECONDS).stdout
    return "[1 binding]" in said, statuses(said)


def call_through_kamailio(folder: Path) -> Counter[str]:
    port = free_ports()
    command = ["kamailio", "-f", str(HERE / "kamailio.cfg"), "-DD", "-E", "-Y", str(folder), "-w", str(folder)]
    command += ["--atexit=no", "-l", f"udp:{LOOPBACK}:{port}"]
    log = folder / "kamailio.log"
    with log.open("wb") as output, subprocess.Popen(command, stdout=output, stderr=output) as process:
        try:
            wait_until_bound("udp", port)
            subprocess.run([AGENTS / "calls", str(port)], check=True, timeout=3 * PATIENCE_SECONDS)
        except (RuntimeError, subprocess.SubprocessError) as error:
            raise RuntimeError(log.read_text()) from error
        finally:
            process.terminate()
    return Counter(re.findall("(?:matched: |ERROR: |WARNING: )(.*)", log.read_text()))


def main() -> int:
    is_sound = True
    port = free_ports()
    with running_example("registrar", f"{LOOPBACK}:{port}", "example.invalid", given=ACCOUNTS):
        for name, register in (("SIPp", register_sipp), ("baresip", register_baresip)):
            for password, expected in (("secret", (True, ["401", "200"])), ("wrong", (False, ["401", "403"]))):
                with tempfile.TemporaryDirectory() as folder:
                    seen = register(Path(folder), port, password)
                print(f"registrar, {name}, password '{password}': {' then '.join(seen[1])}, {'' if seen[0] else 'not '}registered")
                is_sound &= seen == expected
    with tempfile.TemporaryDirectory() as folder:
        matches = call_through_kamailio(Path(folder))
    print(f"Kamailio matched: {', '.join(matches)}")
    return 0 if is_sound and matches == MATCHES else 1


if __name__ == "__main__":
    sys.exit(main())
