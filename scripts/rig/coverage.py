# SPDX-License-Identifier: GPL-2.0-or-later
"""Line coverage of the module by gcov, from KUnit and some system tests on the debug kernel."""

import json
import os
import subprocess
import tempfile
from pathlib import Path

from . import cache, kernels, kunit
from .cache import CHECKOUT, RigError

DRIVER = "sound/isa/opti-ymf"
LEAST_PERCENT = 95
# System tests for what KUnit cannot reach, as pytest names them. Add a line for a new one.
SCENARIOS = CHECKOUT / "tests/system/coverage.list"

# How often each line of each file has run
Counts = dict[str, dict[int, int]]


def with_collection(script: str) -> str:
    """Naming the KUnit module gives every boot the same build, whose notes then fit its data."""
    return f"(\n{script}\n)\nstatus=$?; save-gcov; exit $status # snd-opti-ymf-test"


def run_kunit(directory: Path) -> None:
    log = directory / "kernel-log"
    directory.mkdir()
    cache.run([CHECKOUT / "scripts/vm", "--kernel=debug", "--card=none", "--driver=none",
               f"--timeout={kunit.TIMEOUT_SECONDS}", f"--kernel-log={log}", f"--out={directory}",
               "--", with_collection("modprobe snd-opti-ymf legacy_probe=0 && "
                                     "modprobe snd-opti-ymf-test")], doing="running KUnit")
    log.write_text(log.read_text().partition("Run /init")[2])
    if (outcome := kunit.parse(log)).failed:
        raise RigError(outcome.report)


def scenarios() -> list[str]:
    return [line for line in SCENARIOS.read_text().splitlines() if line and line[0] != "#"]


def run_scenarios(directory: Path) -> None:
    if subprocess.run(
            ["/usr/bin/python3", "-B", "-m", "pytest", "-q", "--tb=short", "-n", str(cache.CORES),
             "-p", "with_gcov", f"--basetemp={directory}", *scenarios()], cwd=SCENARIOS.parent,
            env=cache.environment() | {"PYTHONPATH": f"{CHECKOUT}/scripts:{SCENARIOS.parent}",
                                       "PYTHONDONTWRITEBYTECODE": "1"}).returncode:
        raise RigError(f"a test in {SCENARIOS.name} failed")


def add_boot(counts: Counts, data: Path) -> None:
    """@data has what save-gcov wrote. gcov wants the compiler's notes beside each file."""
    files = list(data.rglob("*.gcda"))
    for path in files:
        notes = path.with_suffix(".gcno")
        notes.symlink_to("/" / notes.relative_to(data))
    report = cache.run(["gcov-12", "--json-format", "--stdout", *files], data) if files else ""
    for line in report.splitlines():
        if not line.startswith("{"):
            raise RigError(f"gcov: {line}")
        for source in json.loads(line)["files"]:
            _, ours, name = os.path.normpath(source["file"]).rpartition(f"/{DRIVER}/")
            if ours and source["lines"]:
                lines = counts.setdefault(name, {})
                for one in source["lines"]:
                    lines[one["line_number"]] = lines.get(one["line_number"], 0) + one["count"]


def report(counts: Counts) -> float:
    """Print each file's share and the lines that never ran. Returns the total percentage."""
    def row(name: str, runs: list[int], missed: str = "") -> float:
        percent = 100 * sum(map(bool, runs)) / len(runs)
        print(f"{name:18} {sum(map(bool, runs)):5}/{len(runs):<5} {percent:5.1f} %  {missed}")
        return percent

    for name, lines in sorted(counts.items()):
        row(name, list(lines.values()), " ".join(str(at) for at in sorted(lines) if not lines[at]))
    return row("total", [runs for lines in counts.values() for runs in lines.values()])


def measure() -> None:
    os.environ["OPTI_YMF_GCOV"] = "1"
    kernels.KERNELS["debug"]()
    counts: Counts = {}
    failures = []
    with tempfile.TemporaryDirectory(prefix="opti-ymf-coverage-") as name:
        for run in (run_kunit, run_scenarios):
            try:
                run(Path(name, run.__name__))
            except RigError as error:
                failures.append(str(error))
        for data in Path(name).rglob("gcov"):
            add_boot(counts, data)
    if not counts:
        raise RigError("\n".join([*failures, "no boot left any gcov data"]))
    for source in sorted((CHECKOUT / DRIVER).rglob("*.c")):
        name = str(source.relative_to(CHECKOUT / DRIVER))
        if name not in counts and not name.endswith(".mod.c"):
            print(f"{name:18} has no code in the debug kernel's module")
    if (percent := report(counts)) < LEAST_PERCENT:
        failures.append(f"line coverage is {percent:.2f} %, and must be {LEAST_PERCENT} % or more")
    if failures:
        raise RigError("\n".join(failures))
