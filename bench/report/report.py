"""Runs every benchmark, and rewrites the generated regions of the performance pages and their plot."""

import argparse
import json
import os
import platform
import re
import shlex
import subprocess
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from plot import plot

YARDSTICK = "sofia-sip"
PEER_PACKAGES = {"Sofia-SIP": "libsofia-sip-ua-dev", "oSIP2": "libosip2-dev", "libre": "libre-dev"}
MICRO_OPTIONS = [
    "--benchmark_filter=^header/", "--benchmark_format=json", "--benchmark_min_time=0.01",
    "--benchmark_repetitions=5", "--benchmark_enable_random_interleaving", "--benchmark_report_aggregates_only",
]  # fmt: skip


@dataclass
class Race:
    kernel: str
    left_out: int
    messages: int
    size: int
    headers: float
    times: dict[str, float]

    def speeds(self) -> dict[str, float]:
        return {name: self.times[YARDSTICK] / time for name, time in self.times.items()}


def run(*command: str | Path) -> str:
    try:
        return subprocess.run(list(map(str, command)), stdout=subprocess.PIPE, text=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"report: {error}\nreport: the page is unchanged")


def run_benchmark(*command: str | Path) -> str:
    print("  RUN", *command[:2], flush=True)
    return run(*command)


def find(pattern: str, text: str) -> str:
    found = re.search(pattern, text, re.MULTILINE)
    return found[1] if found else "unknown"


def table(head: Sequence[str], rows: Iterable[Sequence[object]], text_columns: int = 1) -> str:
    rule = ["---" if column < text_columns else "--:" for column in range(len(head))]
    return "\n".join(
        "| " + " | ".join(str(cell).replace("|", r"\|") for cell in row) + " |" for row in [head, rule, *rows]
    )


def race(peers: Path, workload: Path, *options: str) -> Race:
    output = run_benchmark(peers, *options, workload)
    return Race(
        kernel=find(r", kernel (\w+)$", output),
        left_out=int(find(r"(\d+) left out for all", output)),
        messages=int(find(r"^Timing (\d+)", output)),
        size=int(find(r"of (\d+) bytes", output)),
        headers=float(find(r"([\d.]+) headers", output)),
        times={name: float(time) for name, time in re.findall(r"^  (\S+) +([\d.]+) .* x$", output, re.MULTILINE)},
    )


def hardware(compiler: str, flags: str, kernel: str) -> str:
    cpu = Path("/proc/cpuinfo").read_text()
    model = find(r"^model name\s*: (.*)", cpu)
    family = find(r"^cpu family\s*: (.*)", cpu)
    versions = {name: run("dpkg-query", "-W", "-f", "${Version}", package) for name, package in PEER_PACKAGES.items()}
    return "\n".join(
        [
            f"- CPU: {model} (family {family}), {os.cpu_count()} cores"
            + (" of a virtual machine" if "hypervisor" in cpu else "")
            + f"; one is used, with the `{kernel}` kernel.",
            f"- System: {platform.freedesktop_os_release()['PRETTY_NAME']}, {platform.machine()}.",
            f"- Compiler: {run(*shlex.split(compiler), '--version').splitlines()[0]}, `{flags.strip()}`.",
            "- Peers: " + ", ".join(f"{name} {find(r'([0-9.]+)', version)}" for name, version in versions.items()) + ".",
        ]
    )


def workloads_table(races: dict[str, Race]) -> str:
    rows = [(name, f"{race.messages:,}", race.left_out, f"{race.size:,}", race.headers) for name, race in races.items()]
    return table(["Workload", "Messages timed", "Left out", "Mean bytes", "Mean headers"], rows)


def peers_table(races: dict[str, Race]) -> str:
    rows = [
        [name, *(f"{race.times[name]:,.0f} ns ({race.speeds()[name]:.1f}×)" for race in races.values())]
        for name in next(iter(races.values())).times
    ]
    return table(["Contender", *races], rows)


def comparisons_table(programs: list[Path], workloads: Path) -> str:
    rows = []
    for program in programs:
        output = run_benchmark(program, workloads)
        results = [line.split("\t")[1:] for line in output.splitlines() if line.startswith("result\t")]
        if not results:
            sys.exit(f"report: {program} printed no result:\n{output}report: the page is unchanged")
        ours: dict[tuple[str, str], float] = {}
        for task, contender, number, unit in results:
            value, is_first = float(number), (task, unit) not in ours
            ratio = value / ours.setdefault((task, unit), value)
            figure = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
            rows.append((task if is_first else "", contender, f"{figure} {unit}", "" if is_first else f"{ratio:.2f}×"))
    return table(["Task", "Contender", "Cost", "Against the first"], rows, text_columns=2)


def headers_table(micro: Path) -> str:
    runs = json.loads(run_benchmark(micro, *MICRO_OPTIONS))["benchmarks"]
    medians = sorted((run for run in runs if run["aggregate_name"] == "median"), key=lambda run: -run["per_byte"])
    rows = [
        (run["run_name"].removeprefix("header/"), f"{run['bytes']:.0f}", f"{run['per_item'] * 1e9:.1f}", f"{run['per_byte'] * 1e9:.2f}")
        for run in medians
    ]
    return table(["Header", "Bytes", "ns a line", "ns a byte"], rows)


def size_table(objects: list[Path]) -> str:
    parts: dict[str, list[int]] = {}
    for line in run("size", *objects).splitlines()[1:]:
        code, data, zeroed, _, _, file = line.split(maxsplit=5)
        for name in (Path(file).parent.name, "all"):
            parts.setdefault(name, []).append(int(code) + int(data) + int(zeroed))
    rows = [(name, f"{sum(sizes) / 1024:.1f}") for name, sizes in sorted(parts.items(), key=lambda part: -sum(part[1]))]
    return table(["Part", "KiB of code and tables"], rows)


def fill(page: str, regions: dict[str, str]) -> str:
    for name, content in regions.items():
        opening, closing = f"<!-- generated: {name} -->\n", "<!-- end -->"
        before, found, rest = page.partition(opening)
        old, closed, after = rest.partition(closing)
        if not found or not closed or "<!-- generated" in old:
            sys.exit(f"report: the page lacks '{opening.strip()}' or the '{closing}' after it")
        page = f"{before}{opening}\n{content}\n\n{closing}{after}"
    return page


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--compiler", required=True)
    parser.add_argument("--flags", required=True)
    for option in ("--page", "--details", "--peers", "--micro"):
        parser.add_argument(option, type=Path, required=True)
    for option in ("--workloads", "--comparisons", "--objects"):
        parser.add_argument(option, type=Path, nargs="*", required=True)
    arguments = parser.parse_args()

    races = {workload.name: race(arguments.peers, workload) for workload in arguments.workloads}
    received = {"after recv": race(arguments.peers, path, "--recv") for path in arguments.workloads if path.name == "captured"}
    regions = {
        "hardware": hardware(arguments.compiler, arguments.flags, next(iter(races.values())).kernel),
        "workloads": workloads_table(races),
        "peers": peers_table(races | received),
    }
    details = {
        "comparisons": comparisons_table(arguments.comparisons, arguments.workloads[0].parent),
        "headers": headers_table(arguments.micro),
        "size": size_table(arguments.objects),
    }
    pages = {page: fill(page.read_text(), parts) for page, parts in ((arguments.page, regions), (arguments.details, details))}
    for page, text in pages.items():
        page.write_text(text)
    arguments.page.with_suffix(".svg").write_text(plot({name: race.speeds() for name, race in races.items()}))
    print(f"report: wrote {arguments.page}, its plot and {arguments.details}")


if __name__ == "__main__":
    main()
