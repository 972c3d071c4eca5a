"""Runs one target under libFuzzer or AFL++."""

import os
import re
import select
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import corpus

MAX_INPUT_SIZE = 8192
HANG_SECONDS = 20
REAPING = [sys.executable, str(Path(__file__).with_name("reap.py"))]
# The token keeps the minimiser of an input to the fault that it began with.
SANITIZER_OPTIONS = {"UBSAN_OPTIONS": "print_stacktrace=1", "ASAN_OPTIONS": "dedup_token_length=2"}
# While fuzzing. A failure is run again without these, and so is each input that is kept.
QUICK_OPTIONS = {"SIPCHECK_FUZZ_SHARE": "64", "ASAN_OPTIONS": "malloc_context_size=0:quarantine_size_mb=2"}

# Once it is set, every program is stopped as if its time were up.
interrupted = threading.Event()


@dataclass
class Outcome:
    status: int
    output: str
    cpu_seconds: float
    was_stopped: bool = False
    executions: int = 0
    suspects: list[bytes] = field(default_factory=list)


def has_ended(process: subprocess.Popen[bytes], deadline: float, is_interruptible: bool) -> bool:
    descriptor = os.pidfd_open(process.pid)
    try:
        while not select.select([descriptor], [], [], 0.05)[0]:
            if time.monotonic() > deadline or (is_interruptible and interrupted.is_set()):
                return False
        return True
    finally:
        os.close(descriptor)


def execute(command: list[str | Path], deadline: float = float("inf"), **environment: str) -> Outcome:
    """Stops it, with all that it has started, at `deadline` by time.monotonic. That is no failure."""
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=subprocess.STDOUT,
            env={**os.environ, **environment},
            start_new_session=True,
        )
        was_stopped = not has_ended(process, deadline, True)
        if was_stopped:
            os.killpg(process.pid, signal.SIGTERM)
            has_ended(process, time.monotonic() + 1, False)
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = 0 if was_stopped else os.waitstatus_to_exitcode(status)
        log.seek(0)
        return Outcome(process.returncode, log.read().decode(errors="replace"), usage.ru_utime + usage.ru_stime, was_stopped)


@dataclass(frozen=True)
class Target:
    name: str
    build: Path
    variant: str = "libfuzzer"
    deadline: float = float("inf")

    def program(self, variant: str = "") -> Path:
        return self.build / (variant or self.variant) / "targets" / self.name

    def libfuzzer(self, *arguments: str | Path, **environment: str) -> Outcome:
        with tempfile.TemporaryDirectory() as artifacts:
            options = [f"-artifact_prefix={artifacts}/", f"-timeout={HANG_SECONDS}", "-print_final_stats=1"]
            outcome = execute([self.program(), *options, *arguments], self.deadline, **SANITIZER_OPTIONS | environment)
            outcome.suspects = corpus.load(Path(artifacts), "[!s]*")  # Not "slow-unit".
        outcome.executions = sum(map(int, re.findall(r"number_of_executed_units: (\d+)", outcome.output)))
        return outcome

    def fuzz_with_libfuzzer(self, found: Path, inputs: Path, words: Path, seconds: int, *options: str) -> Outcome:
        """Each new input is written to `found` at once."""
        limits = [f"-max_total_time={seconds}", f"-max_len={MAX_INPUT_SIZE}"]
        # With a mutator of ours, libFuzzer would try long inputs from the start. With so many edges,
        # its entropic schedule would take more time than the target.
        tuning = ["-len_control=20", "-entropic=0", "-print_funcs=0", "-verbosity=0", "-reload=0"]
        return self.libfuzzer(found, inputs, f"-dict={words}", *tuning, *limits, *options, **QUICK_OPTIONS)

    def fuzz_with_afl(self, found: Path, inputs: Path, words: Path, seconds: int) -> Outcome:
        """It works in a folder beside `found`, which `collect_afl` empties into that."""
        work = afl_folder(found)
        limits = ["-V", str(seconds), "-G", str(MAX_INPUT_SIZE), "-t", str(1000 * HANG_SECONDS)]
        outcome = execute(
            [*REAPING, "afl-fuzz", "-i", inputs, "-o", work, "-x", words, *limits, "--", self.program("afl")],
            self.deadline,
            AFL_CUSTOM_MUTATOR_LIBRARY=str((self.build / "afl-mutator.so").resolve()),
            SIPCHECK_FUZZ_SHARE=QUICK_OPTIONS["SIPCHECK_FUZZ_SHARE"],
            # Short runs on shared machines, whose settings are not ours to change.
            AFL_DISABLE_TRIM="1",
            AFL_FAST_CAL="1",
            AFL_SHUFFLE_QUEUE="1",
            AFL_NO_AFFINITY="1",
            AFL_NO_UI="1",
            AFL_SKIP_CPUFREQ="1",
            AFL_I_DONT_CARE_ABOUT_MISSING_CRASHES="1",
        )
        outcome.suspects = corpus.load(work, "default/crashes/id:*") + corpus.load(work, "default/hangs/id:*")
        # AFL++ only warns of a failure among the inputs that it starts from.
        for name in re.findall(r"Test case '\S*orig:(\w+)' results in a", outcome.output):
            outcome.suspects.append((inputs / name).read_bytes())
        for statistics in corpus.load(work, "default/fuzzer_stats"):
            outcome.executions = sum(map(int, re.findall(rb"execs_done +: (\d+)", statistics)))
        collect_afl(found)
        return outcome

    def minimise(self, inputs: Path, *options: str) -> tuple[Outcome, set[str]]:
        """Also returns the names of the inputs that add nothing to what the others reach."""
        with tempfile.TemporaryDirectory() as scratch:
            kept = corpus.store(Path(scratch, "kept"), [])
            options = (f"-max_len={MAX_INPUT_SIZE}", f"-merge_control_file={scratch}/control", *options)
            outcome = self.libfuzzer("-merge=1", *options, kept, inputs)
            is_done = outcome.status == 0 and not outcome.was_stopped and not outcome.suspects
            return outcome, set(os.listdir(inputs)) - set(os.listdir(kept)) if is_done else set()


def afl_folder(found: Path) -> Path:
    return found.with_suffix(".afl")


def collect_afl(found: Path) -> None:
    """Also after a run that was killed. What crashed then fails again when it is vetted."""
    corpus.store(found, corpus.load(afl_folder(found), "default/*/id:*src:*"))
    shutil.rmtree(afl_folder(found), ignore_errors=True)
