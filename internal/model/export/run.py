#!/usr/bin/env python3
"""Run a model exported by Cablescope, or its sweep, in Arbor 0.12 or 0.11.

    pip install arbor==0.12.2
    python run.py                # on every thread
    mpirun -n 4 python run.py    # the points spread over four ranks

The model is all in simulation.json and the files that it names. The points of a
sweep are independent, so the ranks need only a shared folder, and Arbor need not
be built with MPI.
"""

import argparse
import csv
import fcntl
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import arbor
from arbor import units

HERE = Path(__file__).resolve().parent
FORMAT_VERSION = 1

Point = dict[str, Any]  # the "model" of simulation.json, with one point's changes
Outcome = dict[str, Any]  # an entry of results.json

# The variables that give the rank, the number of ranks, and the number on this host.
LAUNCHERS = [
    ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_LOCAL_SIZE"),
    ("PMI_RANK", "PMI_SIZE", "MPI_LOCALNRANKS"),
    ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS", "SLURM_NTASKS_PER_NODE"),
]


def placement() -> tuple[int, int, int]:
    """Return this process's rank, the number of ranks, and its share of the threads."""
    cores = os.cpu_count() or 1
    allowed = len(os.sched_getaffinity(0)) if sys.platform == "linux" else cores
    for rank, size, local in LAUNCHERS:
        if rank in os.environ and size in os.environ:
            share = max(1, cores // int(os.environ.get(local, "1")))
            return int(os.environ[rank]), int(os.environ[size]), min(allowed, share)
    return 0, 1, allowed


@cache
def custom_catalogue() -> Any:
    """Load the mechanisms that Arbor lacks. One rank compiles them, if they changed."""
    library = HERE / "custom-catalogue.so"
    newest = max(mod.stat().st_mtime for mod in (HERE / "mechanisms").glob("*.mod"))
    with (HERE / ".build.lock").open("w") as lock:
        fcntl.lockf(lock, fcntl.LOCK_EX)
        if not library.exists() or library.stat().st_mtime < newest:
            path = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
            tool = shutil.which("arbor-build-catalogue", path=path)
            print("compiling the mechanisms", file=sys.stderr)
            library.unlink(missing_ok=True)
            command = [str(tool), "--quiet", "custom", "mechanisms"]
            if not tool or subprocess.call(command, cwd=HERE, stdout=sys.stderr, env={**os.environ, "PATH": path}):
                sys.exit("cannot compile mechanisms/: it takes arbor-build-catalogue, CMake, make and a C++ compiler")
    return arbor.load_catalogue(str(library))


CATALOGUES = {
    "default": arbor.default_catalogue,
    "BBP": arbor.bbp_catalogue,
    "allen": arbor.allen_catalogue,
    "custom": custom_catalogue,
}


def global_properties(given: dict[str, Any]) -> Any:
    properties = arbor.cable_global_properties()
    properties.set_property(
        Vm=given["membrane_potential"] * units.mV,
        cm=given["membrane_capacitance"] * units.F / units.m2,
        rL=given["axial_resistivity"] * units.Ohm * units.cm,
        tempK=given["temperature"] * units.Kelvin,
    )
    for ion in given["ions"]:
        properties.set_ion(
            ion["name"],
            valence=ion["charge"],
            int_con=ion["inside"] * units.mM,
            ext_con=ion["outside"] * units.mM,
            rev_pot=ion["reversal_potential"] * units.mV,
        )
    properties.coalesce_synapses = given["coalesce_synapses"]
    if given["voltage_limit"]:
        properties.membrane_voltage_limit = given["voltage_limit"]
    for prefix, name in given["catalogues"].items():
        properties.catalogue.extend(CATALOGUES[name](), prefix)
    return properties


def component(name: str) -> Any:
    return arbor.load_component(str(HERE / name)).component


morphology = cache(component)  # the points of a sweep share it


class Recipe(arbor.recipe):  # type: ignore[misc]
    """One unconnected cell for each point. The points have the same global properties."""

    def __init__(self, points: list[Point]) -> None:
        super().__init__()
        self.points = points
        self.cells: list[Any] = []  # Arbor 0.12 reads a probe's labels from its cell, and does not keep that alive
        self.properties = global_properties(points[0]["properties"])

    def num_cells(self) -> int:
        return len(self.points)

    def cell_kind(self, gid: int) -> Any:
        return arbor.cell_kind.cable

    def cell_description(self, gid: int) -> Any:
        point = self.points[gid]
        parts = morphology(point["morphology"]), component(point["decor"]), component(point["labels"])
        cell = arbor.cable_cell(*parts, arbor.cv_policy(point["cv_policy"]))
        self.cells.append(cell)
        return cell

    def global_properties(self, kind: Any) -> Any:
        return self.properties

    def event_generators(self, gid: int) -> list[Any]:
        return [
            arbor.event_generator(target, e["weight"], arbor.explicit_schedule([t * units.ms for t in e["times"]]))
            for e in self.points[gid]["events"]
            for target in e["targets"]
        ]

    def gap_junctions_on(self, gid: int) -> list[Any]:
        return [
            arbor.gap_junction_connection((gid, peer), here, junction["weight"])
            for junction in self.points[gid]["junctions"]
            for here, peer in (junction["between"], junction["between"][::-1])
        ]

    def probes(self, gid: int) -> list[Any]:
        return [
            getattr(arbor, "cable_probe_" + probe["kind"])(*arguments, f"{i}.{j}")
            for i, probe in enumerate(self.points[gid]["probes"])
            for j, arguments in enumerate(probe["arguments"])
        ]


def write_trace(path: Path, title: str, samples: list[tuple[Any, Any]]) -> None:
    """Write one probe as CSV: the time, then a column for each site, in order of branch and position."""
    columns = [
        (getattr(site, "location", site), data[:, 1 + i])
        for data, meta in samples
        for i, site in enumerate(meta if isinstance(meta, list) else [meta])
    ]
    columns.sort(key=lambda c: (c[0].branch, c[0].prox if isinstance(c[0], arbor.cable) else c[0].pos))
    with path.open("w", newline="", encoding="utf-8") as file:
        table = csv.writer(file)
        table.writerow(["time (ms)", *(f"{title} {site}" for site, _ in columns)])
        if samples:
            table.writerows(zip(samples[0][0][:, 0], *(values for _, values in columns), strict=True))


def simulate(points: list[Point], threads: int, out: Path) -> list[Outcome]:
    recipe = Recipe(points)
    simulation = arbor.simulation(recipe, arbor.context(threads=threads))
    simulation.record(arbor.spike_recording.local)  # without MPI, "all" records nothing in Arbor 0.12
    handles = {
        (gid, i): [
            simulation.sample((gid, f"{i}.{j}"), arbor.regular_schedule(probe["interval"] * units.ms))
            for j in range(len(probe["arguments"]))
        ]
        for gid, point in enumerate(points)
        for i, probe in enumerate(point["probes"])
    }
    simulation.run(points[0]["duration"] * units.ms, points[0]["dt"] * units.ms)
    outcomes = [{"point": p["point"], "values": p["values"], "spikes": [], "traces": {}} for p in points]
    for (gid, detector), time in sorted(simulation.spikes().tolist(), key=lambda spike: spike[1]):
        outcomes[gid]["spikes"].append({"detector": detector, "time": time})
    for (gid, i), parts in handles.items():
        probe, name = points[gid]["probes"][i], f"point-{points[gid]['point']}-probe-{i}.csv"
        write_trace(out / name, probe["title"], [site for part in parts for site in simulation.samples(part)])
        outcomes[gid]["traces"][probe["name"]] = name
    return outcomes


def attempt(points: list[Point], threads: int, out: Path) -> list[Outcome]:
    """Simulate the points together or, if that fails, one by one, so that the good ones are kept."""
    error = points[0].get("error")
    if not error:
        try:
            return simulate(points, threads, out)
        except (RuntimeError, ValueError, IndexError) as failure:
            if len(points) > 1:
                return [outcome for point in points for outcome in attempt([point], 1, out)]
            error = str(failure)
    print(f"point {points[0]['point']} failed: {error}", file=sys.stderr)
    return [{"point": points[0]["point"], "values": points[0]["values"], "error": error}]


def batches(points: list[Point], size: int) -> Iterator[list[Point]]:
    """Group the points that can share a simulation."""
    groups: dict[str, list[Point]] = {}
    for point in points:
        key = [point["properties"], point["duration"], point["dt"], "error" in point and [point["point"]]]
        groups.setdefault(json.dumps(key), []).append(point)
    for group in groups.values():
        yield from (group[start : start + size] for start in range(0, len(group), size))


def save(path: Path, value: object, rank: int) -> None:
    """Write JSON so that no other rank can see half of it."""
    temporary = path.with_suffix(f".{rank}.tmp")
    temporary.write_text(json.dumps(value, indent=1) + "\n", encoding="utf-8")
    temporary.replace(path)


def gather(parts: list[Path], out: Path, rank: int) -> None:
    """Join the ranks' outcomes. Only the last rank to finish finds them all."""
    try:
        outcomes = [outcome for part in parts for outcome in json.loads(part.read_text(encoding="utf-8"))]
    except FileNotFoundError:
        return
    save(out / "results.json", {"points": sorted(outcomes, key=lambda outcome: outcome["point"])}, rank)
    print(f"wrote {out / 'results.json'}", file=sys.stderr)


def main() -> int:
    rank, ranks, threads = placement()
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--out", type=Path, default=HERE / "results", help="the folder for the results")
    parser.add_argument("--threads", type=int, default=threads, help="for each rank; by default all it has")
    parser.add_argument("--no-sweep", action="store_true", help="run the model once, as it stands")
    options = parser.parse_args()
    if options.threads < 1:
        parser.error("--threads takes a number above zero")
    data = json.loads((HERE / "simulation.json").read_text(encoding="utf-8"))
    if data["version"] != FORMAT_VERSION:
        sys.exit(f"simulation.json has version {data['version']}, and this script reads version {FORMAT_VERSION}")
    changes = data["points"] if data["points"] and not options.no_sweep else [{"values": {}}]
    mine = [{**data["model"], **change, "point": i} for i, change in enumerate(changes)][rank::ranks]

    options.out.mkdir(parents=True, exist_ok=True)
    parts = [options.out / f"rank-{r}-of-{ranks}.json" for r in range(ranks)]
    parts[rank].unlink(missing_ok=True)
    outcomes: list[Outcome] = []
    for batch in batches(mine, 4 * options.threads):
        for outcome in attempt(batch, options.threads, options.out):
            outcomes.append({**outcome, "rank": rank})
            if "spikes" in outcome:
                print(f"point {outcome['point']} {json.dumps(outcome['values'])}: {len(outcome['spikes'])} spikes")
        sys.stdout.flush()
    save(parts[rank], outcomes, rank)
    gather(parts, options.out, rank)
    # A launcher ends every rank when one fails, which would lose their points.
    return int(ranks == 1 and any("error" in outcome for outcome in outcomes))


if __name__ == "__main__":
    sys.exit(main())
