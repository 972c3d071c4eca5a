"""Runs a command, and waits for the orphans that it leaves too, so that their CPU time is counted.

AFL++ kills its fork server before that has waited for the target."""

import ctypes
import os
import signal
import sys

PR_SET_CHILD_SUBREAPER = 36


def main() -> int:
    ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    signal.signal(signal.SIGTERM, lambda *_: None)  # The command gets it too, and then ends.
    status = os.spawnvp(os.P_WAIT, sys.argv[1], sys.argv[1:])
    try:
        while True:
            os.wait()
    except ChildProcessError:
        return status


if __name__ == "__main__":
    sys.exit(main())
