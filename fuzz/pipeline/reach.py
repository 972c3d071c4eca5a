"""What the committed corpus reaches: hand-written lines, and the generated lexers."""

import re
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

import corpus
from engines import Target, execute

LEAST_PERCENT_OF_LIB = 90
# "careful.c:value_via". Headers with the same syntax share one.
LEXER = re.compile(r"FNDA:(\d+),(?:\S*/)?(careful|portable|avx2|neon)\.c:((?:value|screen)_\w+)$", re.MULTILINE)


def replay(targets: list[Target], profile: Path) -> bool:
    with tempfile.TemporaryDirectory() as scratch:
        for target in targets:
            inputs = corpus.store(Path(scratch, target.name), corpus.committed(target.name) or [b"\0"])
            outcome = execute(
                [target.program("coverage"), *inputs.iterdir()], LLVM_PROFILE_FILE=f"{inputs}.profraw"
            )
            if outcome.status != 0:
                print(f"FAIL {target.name}\n{outcome.output[-3000:]}")
                return False
        subprocess.run(["llvm-profdata", "merge", "-o", profile, *Path(scratch).glob("*.profraw")], check=True)
    return True


def count_lines(tracefile: str) -> tuple[Counter[str], Counter[str]]:
    """The lines that ran and all lines, by folder and by top folder."""
    reached: Counter[str] = Counter()
    total: Counter[str] = Counter()
    for name, lines in re.findall(r"^SF:(.*?)$(.*?)^end_of_record", tracefile, re.MULTILINE | re.DOTALL):
        parts = Path(name).parts[len(Path.cwd().parts) :]
        counts = re.findall(r"^DA:\d+,(\d+)", lines, re.MULTILINE)
        if parts and parts[0] in ("lib", "cli"):
            for folder in {parts[0], "/".join(parts[:-1][:2])}:
                reached[folder] += len(counts) - counts.count("0")
                total[folder] += len(counts)
    return reached, total


def report_coverage(targets: list[Target], folder: Path) -> bool:
    profile = folder / "corpus.profdata"
    if not replay(targets, profile):
        return False
    # A file that no target links must count too.
    objects = [target.program("coverage") for target in targets]
    objects += sorted([*folder.glob("obj/lib/**/*.o"), *folder.glob("obj/cli/**/*.o")])
    common = [f"-instr-profile={profile}", *(f"-object={path}" for path in objects)]
    tracefile = subprocess.check_output(["llvm-cov", "export", "-format=lcov", *common], text=True)
    (folder / "corpus.lcov").write_text(tracefile)
    pages = ["-format=html", f"-output-dir={folder}/html", "-show-instantiations=0", r"-ignore-filename-regex=\.inc$"]
    subprocess.run(["llvm-cov", "show", *pages, *common], check=True)

    reached, total = count_lines(tracefile)
    for name in sorted(total):
        print(f"{name:16} {reached[name]:6} of {total[name]:6} lines {100 * reached[name] / total[name]:6.1f}%")
    lexers = {(source, name): int(count) for count, source, name in LEXER.findall(tracefile)}
    for source in sorted({source for source, _ in lexers}):
        missed = [name for (where, name), count in lexers.items() if where == source and count == 0]
        size = sum(where == source for where, _ in lexers)
        print(f"{source:16} {size - len(missed):6} of {size:6} header lexers", *missed)
    print(f"The lines are in {folder}/html/index.html")
    return bool(lexers) and all(lexers.values()) and 100 * reached["lib"] >= LEAST_PERCENT_OF_LIB * total["lib"]
