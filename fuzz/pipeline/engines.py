"""Runs one target under libFuzzer or AFL++."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import corpus

MAX_INPUT_SIZE = 8192
HANG_SECONDS = 20
REAPING = [sys.executable, str(Path(__file__).with_name("reap.py"))]
# The token keeps the minimiser of an input to the fault that it began with.
SANITIZER_OPTIONS = {"UBSAN_OPTIONS": "print_stacktrace=1", "ASAN_OPTIONS": "dedup_token_length=2"}


@dataclass
class Outcome:
    status: int
    output: str
    cpu_seconds: float
    executions: int = 0
    suspects: list[bytes] = field(default_factory=list)


def execute(command: list[str | Path], **environment: str) -> Outcome:
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=subprocess.STDOUT,
            env={**os.environ, **environment},
        )
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        log.seek(0)
        return Outcome(process.returncode, log.read().decode(errors="replace"), usage.ru_utime + usage.ru_stime)


@dataclass(frozen=True)
class Target:
    name: str
    build: Path
    variant: str = "libfuzzer"

    def program(self, variant: str = "") -> Path:
        return self.build / (variant or self.variant) / "targets" / self.name

    def libfuzzer(self, *arguments: str | Path) -> Outcome:
        with tempfile.TemporaryDirectory() as artifacts:
            options = [f"-artifact_prefix={artifacts}/", f"-timeout={HANG_SECONDS}", "-print_final_stats=1"]
            outcome = execute([self.program(), *options, *arguments], **SANITIZER_OPTIONS)
            outcome.suspects = corpus.load(Path(artifacts), "[!s]*")  # Not "slow-unit".
        outcome.executions = sum(map(int, re.findall(r"number_of_executed_units: (\d+)", outcome.output)))
        return outcome

    def fuzz_with_libfuzzer(self, inputs: Path, words: Path, seconds: int, *options: str) -> Outcome:
        limits = [f"-max_total_time={seconds}", f"-max_len={MAX_INPUT_SIZE}"]
        # With a mutator of ours, libFuzzer would try long inputs from the start. With so many edges,
        # its entropic schedule would take more time than the target.
        tuning = ["-len_control=20", "-entropic=0", "-print_funcs=0"]
        return self.libfuzzer(inputs, f"-dict={words}", *tuning, *limits, *options)

    def fuzz_with_afl(self, inputs: Path, words: Path, seconds: int) -> Outcome:
        with tempfile.TemporaryDirectory() as scratch:
            limits = ["-V", str(seconds), "-G", str(MAX_INPUT_SIZE), "-t", str(1000 * HANG_SECONDS)]
            outcome = execute(
                [*REAPING, "afl-fuzz", "-i", inputs, "-o", scratch, "-x", words, *limits, "--", self.program("afl")],
                AFL_CUSTOM_MUTATOR_LIBRARY=str((self.build / "afl-mutator.so").resolve()),
                # Short runs on shared machines, whose settings are not ours to change.
                AFL_DISABLE_TRIM="1",
                AFL_FAST_CAL="1",
                AFL_SHUFFLE_QUEUE="1",
                AFL_NO_AFFINITY="1",
                AFL_NO_UI="1",
                AFL_SKIP_CPUFREQ="1",
                AFL_I_DONT_CARE_ABOUT_MISSING_CRASHES="1",
            )
            found = Path(scratch, "default")
            corpus.store(inputs, corpus.load(found / "queue", "id:*src:*"))
            outcome.suspects = corpus.load(found / "crashes", "id:*") + corpus.load(found / "hangs", "id:*")
            # AFL++ only warns of a failure among the inputs that it starts from.
            for name in re.findall(r"Test case '\S*orig:(\w+)' results in a", outcome.output):
                outcome.suspects.append((inputs / name).read_bytes())
            if (found / "fuzzer_stats").exists():
                outcome.executions = int(re.findall(r"execs_done +: (\d+)", (found / "fuzzer_stats").read_text())[0])
        return outcome

    def minimise_corpus(self, inputs: Path, *options: str) -> Outcome:
        """Keeps a small set of the inputs that reaches all that they reach together."""
        with tempfile.TemporaryDirectory() as kept:
            outcome = self.libfuzzer("-merge=1", f"-max_len={MAX_INPUT_SIZE}", *options, kept, inputs)
            if outcome.status == 0:
                shutil.rmtree(inputs)
                shutil.copytree(kept, inputs)
        return outcome
