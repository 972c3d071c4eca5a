"""Reports failures, and does the runs of fixed size. timed.py has the one that fills a given time."""

import os
import re
import shutil
import tempfile
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

import corpus
import seeds
from engines import Outcome, Target

SMOKE_SECONDS = 3
SHRINK_SECONDS = 5
MAX_SUSPECTS = 5


@dataclass
class Campaign:
    build: Path
    work: Path
    jobs: int
    targets: list[Target]

    def starting_inputs(self, target: Target, seed: int) -> list[bytes]:
        return corpus.committed(target.name) + seeds.seeds(self.build / "sentences", target.name, seed)

    def kept(self, target: Target) -> Path:
        return self.work / "corpus" / target.name

    def write_dictionary(self, folder: Path) -> Path:
        path = folder / "grammar.dict"
        path.write_text(seeds.dictionary(self.build / "sentences"))
        return path

    def report(self, target: Target, data: bytes) -> bool:
        """Leaves a minimised input and its report, if `data` fails again."""
        path = self.work / "failures" / f"{target.name}-{corpus.name_of(data)[:12]}"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
        again = target.libfuzzer(path)
        if again.status == 0:
            path.unlink()
            return False
        shrunk = path.with_suffix(".shrunk")
        target.libfuzzer("-minimize_crash=1", f"-max_total_time={SHRINK_SECONDS}", f"-exact_artifact_path={shrunk}", path)
        if shrunk.exists() and target.libfuzzer(shrunk).status != 0:
            shrunk.replace(path)
        shrunk.unlink(missing_ok=True)
        last = target.libfuzzer(path)
        output = last.output if last.status != 0 else again.output
        path.with_suffix(".log").write_text(output)
        cause = re.search(r"^.*(oracle failed|runtime error|SUMMARY).*$", output, re.MULTILINE)
        print(f"FAIL {target.name}: {cause[0] if cause else 'see the log'}")
        print(f"     input of {path.stat().st_size} bytes; the report is in {path}.log; to reproduce:")
        print(f"     {target.program()} {path}", flush=True)
        return True

    def judge(self, target: Target, engine: str, outcome: Outcome) -> bool:
        """Logs the run, and tells whether it passed."""
        self.work.mkdir(parents=True, exist_ok=True)
        with (self.work / "log.tsv").open("a") as log:
            row = [time.strftime("%FT%T"), target.name, engine, f"{outcome.cpu_seconds:.1f}", outcome.executions]
            print(*row, len(outcome.suspects), sep="\t", file=log)
        if any(self.report(target, data) for data in sorted(outcome.suspects, key=len)[:MAX_SUSPECTS]):
            return False
        if outcome.status != 0 or outcome.suspects:
            saved = corpus.store(self.work / "failures" / f"{target.name}-unrepeated", outcome.suspects)
            print(f"FAIL {target.name}: {engine} failed, but no input fails alone; see {saved}")
            print(outcome.output[-3000:], flush=True)
            return False
        if outcome.executions > 0 and engine != "replay":
            print(f"ok   {target.name} [{engine}]: {outcome.executions} runs, {outcome.cpu_seconds:.0f} CPU s", flush=True)
        return True

    def smoke(self) -> bool:
        """The seeds are fixed, so that CI fails for a change and not by luck."""

        def one(target: Target) -> bool:
            with tempfile.TemporaryDirectory() as scratch:
                inputs = corpus.store(Path(scratch, "inputs"), self.starting_inputs(target, 1))
                words = self.write_dictionary(Path(scratch))
                found = corpus.store(Path(scratch, "found"), [])
                return (
                    self.judge(target, "replay", target.libfuzzer(inputs, "-runs=0"))
                    and self.judge(target, "libfuzzer", target.fuzz_with_libfuzzer(found, inputs, words, SMOKE_SECONDS, "-seed=1"))
                    and self.judge(target, "replay", target.libfuzzer(found, "-runs=0"))
                )

        with ThreadPoolExecutor(self.jobs) as pool:
            results = list(pool.map(one, self.targets))
        print(f"fuzz-smoke: {sum(results)} passed, {len(results) - sum(results)} failed")
        return all(results)

    def pack(self, added: list[Path]) -> bool:
        """Rewrites the committed packs. They need to reach each edge, not each count of an edge."""

        def one(target: Target) -> bool:
            # Most edges are the lexers', and one target is enough to keep those.
            target = target if target.name == "header" else replace(target, variant="pack")
            with tempfile.TemporaryDirectory() as scratch:
                inputs = self.starting_inputs(target, 1) + corpus.load(self.kept(target))
                folder = corpus.store(Path(scratch, "inputs"), inputs + [path.read_bytes() for path in added])
                outcome, idle = target.minimise(folder, "-use_counters=0")
                passed = self.judge(target, "merge", outcome) and not outcome.was_stopped
                if passed:
                    for name in idle:
                        (folder / name).unlink()
                    corpus.write_pack(target.name, corpus.load(folder))
                    print(f"{target.name}: {len(os.listdir(folder))} inputs", flush=True)
                return passed

        with ThreadPoolExecutor(self.jobs) as pool:
            return all(list(pool.map(one, self.targets)))

    def export(self, programs: Path, out: Path) -> bool:
        """In the layout that OSS-Fuzz and ClusterFuzzLite expect."""
        out.mkdir(parents=True, exist_ok=True)
        words = seeds.dictionary(self.build / "sentences")
        for target in self.targets:
            shutil.copy(programs / target.name, out)
            (out / f"{target.name}.dict").write_text(words)
            with zipfile.ZipFile(out / f"{target.name}_seed_corpus.zip", "w", zipfile.ZIP_DEFLATED) as archive:
                for data in sorted(set(self.starting_inputs(target, 1))):
                    archive.writestr(corpus.name_of(data), data)
        return True
