"""Compare impedance and voltage clamp with NEURON's Impedance and SEClamp: experiments.py CABLESCOPE CELL...

Each cell is a morphology file or gallery:NAME. It gets hh on the soma and axon and a
leak elsewhere. Each of its segments is one CV here and one section in NEURON, so both
solve the same equations.
"""

import cmath
import csv
import io
import json
import math
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import arbor
from neuron import h

DT, START, SETTLE = 0.03125, -65, 200
RESISTIVITY, LEAK, ACTIVE_TAGS = 100, 1e-4, (1, 2)
FREQUENCIES, SINE_FREQUENCIES = (0, 10, 100, 1000), (10, 100)
HOLD, COMMANDS, RESISTANCES, DELAY, DURATION, TAIL = -70, (-90, -40, 0, 40), (0.1, 5), 2, 8, 2
# An impedance's error is over its size, and a current's over the range of its trace. The two integrate
# differently by a term in dt², so the loose limit is for what is stepped at DT, and the tight one for the rest.
TIGHT, LOOSE, FINE_DT = 1e-5, 1e-3, DT / 16

Comparison = tuple[str, float, float]  # what was compared, the largest error, and its limit


@dataclass
class Compartment:
    """A segment of the morphology, with the location of its middle."""

    branch: int
    pos: float
    distance: float
    tag: int
    section: Any

    def locset(self) -> str:
        return f"(location {self.branch} {self.pos!r})"


def build_in_neuron(acc: str) -> list[Compartment]:
    morphology = arbor.load_component(io.StringIO(acc)).component
    compartments: list[Compartment] = []
    ends: dict[int, tuple[Any, float]] = {}  # of each branch: NEURON's node, and its distance from the root
    for branch in range(morphology.num_branches):
        segments = morphology.branch_segments(branch)
        lengths = [math.dist((s.prox.x, s.prox.y, s.prox.z), (s.dist.x, s.dist.y, s.dist.z)) for s in segments]
        node, start = ends.get(morphology.branch_parent(branch), (None, 0.0))
        along = 0.0
        for segment, length in zip(segments, lengths, strict=True):
            if length == 0:
                continue
            section = h.Section()
            section.pt3dadd(0, 0, 0, 2 * segment.prox.radius)
            section.pt3dadd(length, 0, 0, 2 * segment.dist.radius)
            section.Ra = RESISTIVITY
            if segment.tag in ACTIVE_TAGS:
                section.insert("hh")
            else:
                section.insert("pas")
                section.g_pas, section.e_pas = LEAK, START
            if node is None:
                ends[arbor.mnpos] = section(0), 0.0
            else:
                section.connect(node)
            middle = along + length / 2
            compartments.append(Compartment(branch, middle / sum(lengths), start + middle, segment.tag, section))
            node, along = section(1), along + length
        ends[branch] = node, start + along
    return compartments


def document(acc: str) -> str:
    active = "(join " + " ".join(f"(tag {tag})" for tag in ACTIVE_TAGS) + ")"
    decor = f"""(decor (default (axial-resistivity {RESISTIVITY})) (default (membrane-potential {START}))
        (paint {active} (density (mechanism "hh")))
        (paint (complement {active}) (density (mechanism "pas/e={START}" ("g" {LEAK})))))"""
    return json.dumps({"version": 1, "morphology": acc, "decor": decor, "cv_policy": "(every-segment)", "dt": DT})


def call(*command: object) -> str:
    return subprocess.run(list(map(str, command)), check=True, stdout=subprocess.PIPE, text=True).stdout


def advance(duration: float, dt: float) -> None:
    h.dt, h.usetable_hh = dt, 0
    h.finitialize(START)
    for _ in range(round(duration / dt)):
        h.fadvance()


def worst(errors: list[float]) -> float:
    return math.nan if any(map(math.isnan, errors)) else max(errors)


def impedance_error(row: dict[str, float], key: str, want: complex) -> float:
    return abs(cmath.rect(row[key], math.radians(row[key + "_phase"])) / want - 1)


def impedance(cablescope: str, model: Path, at: Compartment, frequency: float, *flags: str) -> Any:
    flags = ("--at", at.locset(), "--frequency", str(frequency), "--settle", str(SETTLE), *flags)
    return json.loads(call(cablescope, "impedance", model, *flags, "--exact", "--json"))


def compare_impedance(cablescope: str, model: Path, cell: list[Compartment], at: Compartment) -> Comparison:
    advance(SETTLE, DT)
    errors = []
    for frequency in FREQUENCIES:
        theirs = h.Impedance()
        theirs.loc(at.section(0.5))
        theirs.compute(frequency)
        rows = sorted(impedance(cablescope, model, at, frequency)["rows"], key=lambda row: (row["branch"], row["pos"]))
        for row, compartment in zip(rows, cell, strict=True):
            node = compartment.section(0.5)
            errors.append(impedance_error(row, "input", cmath.rect(theirs.input(node), theirs.input_phase(node))))
            want = cmath.rect(theirs.transfer(node), theirs.transfer_phase(node))
            errors.append(impedance_error(row, "transfer", want))
    return "impedance of every compartment", worst(errors), TIGHT


def sine_in_neuron(at: Compartment, to: Compartment, frequency: float) -> list[complex]:
    """Return the voltage at each site for a small sinusoidal current, over that current."""
    amplitude, omega, window = 1e-4, 2 * math.pi * frequency / 1000, round(100 / DT)
    clamp = h.IClamp(at.section(0.5))
    clamp.dur = math.inf
    traces = [h.Vector().record(site.section(0.5)._ref_v) for site in (at, to)]
    h.secondorder = 2
    advance(0, DT)
    steps = range(round(SETTLE / DT) + window)
    for step in steps:
        clamp.amp = amplitude * math.sin(omega * (step + 0.5) * DT)
        h.fadvance()
    h.secondorder = 0
    weights = {step + 1: 2j * cmath.exp(-1j * omega * (step + 1) * DT) / window for step in steps[-window:]}
    return [sum(trace[i] * weight for i, weight in weights.items()) / amplitude for trace in traces]


def compare_gating(cablescope: str, model: Path, at: Compartment, to: Compartment) -> Comparison:
    """Compare with a simulation, since Impedance.compute(f, 1) of NEURON 9.0.2 misses the resonance of hh."""
    errors = []
    for frequency in SINE_FREQUENCIES:
        summary = impedance(cablescope, model, at, frequency, "--to", to.locset(), "--gating")["summary"]
        ours = {key: finding["value"] for key, finding in summary.items()}
        near, far = sine_in_neuron(at, to, frequency)
        errors += [impedance_error(ours, "input", near), impedance_error(ours, "transfer", far)]
    return "impedance with gating", worst(errors), LOOSE


def clamp_in_neuron(at: Compartment, resistance: float, command: float, dt: float) -> list[float]:
    clamp = h.SEClamp(at.section(0.5))
    clamp.rs, clamp.dur1, clamp.dur2, clamp.dur3 = resistance, DELAY, DURATION, 2 * TAIL
    clamp.amp1, clamp.amp2, clamp.amp3 = HOLD, command, HOLD
    current = h.Vector().record(clamp._ref_i)
    advance(DELAY + DURATION + TAIL, dt)
    return list(current)


def compare_clamp(cablescope: str, model: Path, at: Compartment, dt: float, exact: bool) -> Comparison:
    traces, errors = model.with_name("traces.csv"), []
    protocol = ["--hold", HOLD, "--steps", ",".join(map(str, COMMANDS)), "--delay", DELAY, "--step-duration", DURATION]
    for resistance in RESISTANCES:
        flags = ["--at", at.locset(), "--tail", TAIL, "--resistance", resistance, "--dt", dt, f"--exact={exact}"]
        call(cablescope, "vclamp", model, *protocol, *flags, "--traces", traces)
        rows = list(csv.DictReader(io.StringIO(traces.read_text())))
        for n, command in enumerate(COMMANDS):
            ours = [float(row["current (nA)"]) for row in rows if int(row["trace"]) == n]
            want = clamp_in_neuron(at, resistance, command, dt)
            span = max(want) - min(want)
            errors += [abs(a - b) / span for a, b in zip(ours, want, strict=True)]
    return f"clamp current, dt {dt:.3g} ms{', --exact' * exact}", worst(errors), TIGHT if exact else LOOSE


def compare(cablescope: str, source: str) -> list[Comparison]:
    acc = call(cablescope, "convert", source, "-", "--to", "acc")
    cell = build_in_neuron(acc)
    at = next(c for c in cell if c.tag == 1)
    print(f"{source}: {len(cell)} compartments")
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "model.json")
        model.write_text(document(acc))
        return [
            compare_impedance(cablescope, model, cell, at),
            compare_gating(cablescope, model, at, max(cell, key=lambda c: c.distance)),
            compare_clamp(cablescope, model, at, DT, exact=False),
            compare_clamp(cablescope, model, at, FINE_DT, exact=True),
        ]


def main(cablescope: str, *cells: str) -> int:
    passed: list[bool] = []
    for source in cells:
        for what, error, limit in compare(cablescope, source):
            passed.append(error <= limit)
            print(f"  {what}: off by {error:.1e}" + ("" if passed[-1] else f", and the limit is {limit:g}"))
    print(f"{sum(passed)} passed, {len(passed) - sum(passed)} failed")
    return 0 if passed and all(passed) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
