# SPDX-License-Identifier: GPL-2.0-or-later
"""What "make matrix" checks. Each check raises RigError with its findings."""

import functools
import subprocess
import tempfile
import wave
from collections.abc import Callable
from pathlib import Path

from . import cache, combinations, guest, intree, kernels, verdict
from .cache import RigError
from .combinations import COMBINATIONS
from .intree import DRIVER

TOOLS = (combinations.COMPILERS["clang"], "qemu-system-x86")
REQUIRED = ("X86", "ISA_DMA_API", "ISA_BUS_API", "ZONE_DMA", "SND_PCM", "SND_TIMER",
            "SND_OPL3_LIB", "SND_MPU401_UART")
# MODULE_VERSION() refers to this only when the driver is built in.
BUILT_IN_ONLY = {"__modver_version_show"}
KUNIT_SECONDS = 1800
NO_KVM = cache.CHECKOUT / "scripts/kernel/no-kvm"


def refusals() -> None:
    """Without an option that the driver needs, the build's first words must name it."""
    row = next(row for row in COMBINATIONS if row.way == "outside" and row.kernel == "newest")
    command = combinations.outside(row)[0]
    for name in REQUIRED:
        result = subprocess.run([*command, f"CONFIG_{name}="], env=cache.environment(), text=True,
                                stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        first = result.stdout.partition("\n")[0]
        if not result.returncode or f"needs a kernel with CONFIG_{name}" not in first:
            raise RigError(f"without CONFIG_{name}, the build said:\n{result.stdout}")


def selection() -> None:
    """On a kernel with nothing but ALSA's core, the command alone must turn on all we need."""
    with intree.tree(kernels.newest_source()) as linux:
        directory = cache.workspace("selection", str(linux))
        combinations.configure(["make", "-s", "-C", str(linux), f"O={directory}"], directory,
                               dict.fromkeys(combinations.BASE.split(), "y"))
        for how, value in (("module", "m"), ("built-in", "y")):
            cache.run(["make", "-C", cache.CHECKOUT, "in-tree", f"KERNEL={linux}",
                       f"O={directory}", f"DRIVER={how}"])
            got = kernels.settings(directory / ".config")
            if lost := [name for name in ("SND_OPTI_YMF", *REQUIRED)
                        if not {f"CONFIG_{name}={value}", f"CONFIG_{name}=y"} & set(got)]:
                raise RigError(f"DRIVER={how} left these off: {' '.join(lost)}")


def exports() -> None:
    """What the built-in driver calls in the newest kernel, a module could call too."""
    with intree.tree(kernels.newest_source()) as linux:
        cache.run(intree.kunit_py(linux, "build"), doing="building the newest kernel")
        built = intree.output(linux)
        table = [line.split("\t") for line in (built / "Module.symvers").read_text().splitlines()]
        public = {row[1] for row in table if not row[4]}
        objects = [path for path in (built / DRIVER).rglob("*.o")
                   if not path.is_relative_to(built / DRIVER / "tests")]
        if private := sorted(combinations.imports(objects) - public - BUILT_IN_ONLY):
            raise RigError(f"these are not exported to every module: {' '.join(private)}")


def kunit_py() -> None:
    with intree.tree(kernels.newest_source()) as linux:
        output = cache.run(["env", f"PATH={NO_KVM}:{cache.environment()['PATH']}",
                            *intree.kunit_py(linux, "run"), f"--timeout={KUNIT_SECONDS}"],
                           doing="running kunit.py in the newest kernel")
        log = (intree.output(linux) / "test.log").read_text(errors="replace")
    summary = output.rpartition("Testing complete. ")[2].partition("\n")[0]
    print(summary)
    # kunit.py passes a run in which lockdep complained, or in which our suites are missing.
    if warning := verdict.first_warning(log):
        raise RigError(warning)
    if "Subtest: opti-ymf-" not in log:
        raise RigError("none of the driver's suites ran")


def play(card: str) -> None:
    """The codec must get the samples of a file that aplay plays, bit for bit."""
    speech = guest.sysroot() / "usr/share/sounds/alsa/Front_Center.wav"
    with wave.open(str(speech)) as file:
        samples = file.readframes(file.getnframes())
    kernels.KERNELS["newest"]()
    with tempfile.NamedTemporaryFile() as dac:
        print(cache.run([cache.CHECKOUT / "scripts/vm", "--kernel=newest", f"--card={card}",
                         f"--copy={speech}", f"--dac-dump={dac.name}", "--",
                         f"uname -r && aplay -q -D hw:0 /data/{speech.name}"]), end="")
        if not Path(dac.name).read_bytes().startswith(samples):
            raise RigError("the codec did not get the file's samples")


def checks(words: str) -> dict[str, Callable[[], None]]:
    """The checks whose names have all of @words."""
    every: dict[str, Callable[[], None]] = {
        **{str(row): functools.partial(combinations.build, row) for row in COMBINATIONS},
        "refusals": refusals,
        "selection": selection,
        **{f"play {card}": functools.partial(play, card)
           for card in ("82c929", "82c930", "82c931", "ymf715")},
        "exports": exports,
        "kunit.py": kunit_py,
    }
    chosen = {name: check for name, check in every.items()
              if set(words.lower().split()) <= set(name.lower().split())}
    if not chosen:
        raise RigError(f"no check has '{words}' in its name; there are:\n" + "\n".join(every))
    return chosen
