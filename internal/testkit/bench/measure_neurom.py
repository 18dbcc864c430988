"""Time `cablescope measure` against NeuroM: measure_neurom.py CABLESCOPE FOLDER...

Both are given the SWC and ASC files that NeuroM can read, and work out the same measures for
all neurites and for each kind. The times are CPU seconds, the best of three, and leave out
Python's start and imports. Then the files are given many times over, to show the peak memory.
"""

import subprocess
import sys
import time
import warnings
from pathlib import Path

import morphio
import neurom

FEATURES = [
    "total_length",
    "total_area",
    "total_volume",
    "number_of_neurites",
    "number_of_sections",
    "number_of_forking_points",
    "number_of_leaves",
    "section_strahler_orders",
    "section_tortuosity",
    "partition_asymmetry",
    "remote_bifurcation_angles",
]


def with_neurom(path: Path) -> None:
    cell = neurom.load_morphology(path)
    for kind in {neurom.NeuriteType.all, *(neurite.type for neurite in cell.neurites)}:
        for feature in FEATURES:
            neurom.get(feature, cell, neurite_type=kind)


def readable(path: Path) -> bool:
    try:
        with_neurom(path)
    except (neurom.exceptions.NeuroMError, morphio.MorphioError):
        return False
    return True


def neurom_seconds(files: list[Path]) -> float:
    start = time.process_time()
    for path in files:
        with_neurom(path)
    return time.process_time() - start


# A child's peak memory starts from its parent's, so a small Python stands in between.
USAGE = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss / 1024)"""


def cablescope(program: str, files: list[Path]) -> tuple[float, float]:
    """Return the CPU seconds and, on Linux, the peak megabytes of one run."""
    command = [sys.executable, "-c", USAGE, program, "measure", "--json", *map(str, files)]
    seconds, megabytes = subprocess.check_output(command).split()
    return float(seconds), float(megabytes)


def main(program: str, *folders: str) -> None:
    morphio.set_maximum_warnings(0)
    warnings.simplefilter("ignore")
    found = sorted(path for folder in folders for path in Path(folder).rglob("*"))
    files = [path for path in found if path.suffix.lower() in (".swc", ".asc") and readable(path)]
    rounds = [(neurom_seconds(files), cablescope(program, files)[0]) for _ in range(3)]
    theirs, ours = (min(times) for times in zip(*rounds, strict=True))
    print(f"{len(files)} files: NeuroM {theirs:.2f} s, Cablescope {ours:.3f} s")
    print(f"{theirs / ours:.0f} times as fast")
    for copies in (1, 10, 100):
        print(f"{copies * len(files)} files: {cablescope(program, copies * files)[1]:.0f} MB")


if __name__ == "__main__":
    main(*sys.argv[1:])
