"""Fuzzes for a given time, and ends by itself however large the corpus has grown.

The work is cut into turns of one target on one engine. Every program in a turn has a deadline, and
is given only as many inputs as it can be expected to get through. An input goes straight to disk,
and leaves it only once others are known to reach all that it reaches.
"""

import os
import random
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path

import corpus
from campaign import Campaign
from engines import Target, collect_afl, interrupted

LEAST_TURN_SECONDS = 2
# What is left of a turn, and the quarter by which a campaign may overrun, is for the steps around it.
FUZZING_SHARE = 0.85
# Inputs for each second that a step may take. They suit the slowest targets.
STARTING_RATES = {"libfuzzer": 400, "afl": 40}
THOROUGH_RATE = 300
# Of the 15 seconds that a campaign may take beyond that, these are for reporting a failure.
REPORT_SECONDS = 9


@dataclass
class TimedRun:
    campaign: Campaign
    end: float  # No turn goes on past this.
    failed: set[str] = field(default_factory=set)

    def unvetted(self, target: Target) -> Path:
        """What the engines have found, until it has passed the costly oracles too."""
        return corpus.store(self.campaign.work / "corpus" / f"{target.name}-new", [])

    def until(self, target: Target, seconds: float) -> Target:
        return replace(target, deadline=min(time.monotonic() + seconds, self.end))

    def vet(self, target: Target, seconds: float, scratch: Path) -> bool:
        found = self.unvetted(target)
        batch = corpus.sample(found, int(seconds * THOROUGH_RATE), scratch / "new")
        outcome = self.until(target, 3 * seconds).libfuzzer(batch, "-runs=0")
        for name in os.listdir(batch) if outcome.status == 0 and not outcome.was_stopped else []:
            (found / name).replace(self.campaign.kept(target) / name)
        return self.campaign.judge(target, "replay", outcome)

    def minimise(self, target: Target, seconds: float, scratch: Path) -> bool:
        """Minimising any part of a corpus keeps all that the whole reaches."""
        kept = self.campaign.kept(target)
        batch = corpus.sample(kept, int(seconds * THOROUGH_RATE), scratch / "all")
        outcome, idle = self.until(target, 2 * seconds).minimise(batch)
        for name in idle:
            (kept / name).unlink()
        return self.campaign.judge(target, "merge", outcome)

    def fuzz(self, target: Target, engine: str, seconds: int, scratch: Path) -> bool:
        found = self.unvetted(target)
        inputs = corpus.sample(self.campaign.kept(target), seconds * STARTING_RATES[engine], scratch / engine)
        # Else libFuzzer would first run all that earlier turns have left unvetted.
        if engine == "libfuzzer" and len(os.listdir(found)) > seconds * STARTING_RATES[engine]:
            return True
        bounded = self.until(target, seconds + 2)
        fuzzer = bounded.fuzz_with_afl if engine == "afl" else bounded.fuzz_with_libfuzzer
        return self.campaign.judge(target, engine, fuzzer(found, inputs, self.campaign.write_dictionary(scratch), seconds))

    def take_turn(self, target: Target, engine: str, seconds: float, minimises: bool) -> bool:
        """Returns whether there was time for it."""
        seconds = min(seconds, (self.end - time.monotonic()) / 1.25)
        if seconds < 1 or interrupted.is_set():
            return False
        target = replace(target, deadline=self.end + REPORT_SECONDS)
        corpus.store(self.campaign.kept(target), self.campaign.starting_inputs(target, random.getrandbits(32)))
        collect_afl(self.unvetted(target))
        # Beside the corpus, so that inputs can be linked and need no copy.
        with tempfile.TemporaryDirectory(dir=self.campaign.work) as name:
            scratch = Path(name)
            is_sound = (
                self.fuzz(target, engine, max(1, round(seconds * FUZZING_SHARE)), scratch)
                and self.vet(target, max(1, seconds / 4), scratch)
                and (not minimises or self.minimise(target, max(0.5, seconds / 4), scratch))
            )
        if not is_sound:
            self.failed.add(target.name)
        return True


def fuzz_for(campaign: Campaign, seconds: int, engines: list[str]) -> bool:
    started = time.monotonic()
    run = TimedRun(campaign, started + 1.25 * seconds + 2)
    jobs = min(campaign.jobs, len(campaign.targets))
    share = max(LEAST_TURN_SECONDS, seconds * jobs / (len(campaign.targets) * len(engines)))

    def take_turns(target: Target) -> bool:
        return all(
            target.name in run.failed or run.take_turn(target, engine, share, engine == engines[-1])
            for engine in engines
        )

    # In a new order each time, so that short campaigns in a row reach every target.
    targets = random.sample(campaign.targets, len(campaign.targets))
    with ThreadPoolExecutor(jobs) as pool:
        had_time = list(pool.map(take_turns, targets))
    if missed := sorted(target.name for target, is_done in zip(targets, had_time) if not is_done):
        print("no time was left for a turn of:", *missed)
    print(f"fuzz: {len(run.failed)} of {len(targets)} targets failed, in {time.monotonic() - started:.0f} s")
    return not run.failed
