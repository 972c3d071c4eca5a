"""Takes many calls through the example proxy. None may be lost, and its memory must stay flat."""

import argparse
import re
import resource
import subprocess
import sys
import threading
import time
from pathlib import Path

from rig import AGENTS, LOOPBACK, free_ports, running_example


def own_memory_kib(process_id: int) -> int:
    """Without the pages of files, which the kernel maps and drops as it likes."""
    found = re.search(r"RssAnon:\s*(\d+)", Path(f"/proc/{process_id}/status").read_text())
    return int(found[1]) if found else 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--calls", type=int, required=True)
    parser.add_argument("--seconds", type=float, required=True, help="after which it stops, and fails")
    arguments = parser.parse_args()
    port, started = free_ports(), time.monotonic()
    done, memory = 0, []
    with (
        running_example("proxy", "--listen", f"{LOOPBACK}:{port}") as proxy,
        subprocess.Popen([AGENTS / "soak", str(port), str(arguments.calls)], stdout=subprocess.PIPE) as ends,
    ):
        deadline = threading.Timer(arguments.seconds, ends.kill)
        deadline.start()
        try:
            for line in ends.stdout or []:
                done = int(line)
                memory.append(own_memory_kib(proxy.pid))
                print(f"soak: {done} calls, and the proxy holds {memory[-1]} KiB", flush=True)
        finally:
            deadline.cancel()
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(f"soak: {time.monotonic() - started:.1f} s, {used.ru_utime + used.ru_stime:.1f} s of CPU for all three ends")
    if ends.returncode != 0 or done != arguments.calls:
        cause = "it was stopped, as its time ran out" if ends.returncode == -9 else "a call failed"
        print(f"soak: only {done} of {arguments.calls} calls are known to be complete: {cause}", file=sys.stderr)
        return 1
    if max(memory) > memory[0]:
        print("soak: the proxy's memory has grown", file=sys.stderr)
        return 1
    print(f"soak: all {done} calls completed, with flat memory")
    return 0


if __name__ == "__main__":
    sys.exit(main())
