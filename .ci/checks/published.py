"""Compare published NeuroML cells with pyNeuroML's export to NEURON: published.py CABLESCOPE CORPUS

Each cell gets a step of current. Both simulators have an error in proportion to dt, of
different sizes, so each one's spike times are extrapolated from two short steps to dt = 0.
"""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

USUAL_DT, SHORT_DT, LIMIT = 0.025, 0.001, 0.05  # ms
LEVEL = -20  # mV, through which a spike rises


class Cell(NamedTuple):
    folder: str
    file: str
    id: str
    amplitude: float  # nA
    celsius: float


CELLS = [
    Cell("granule_98", "Granule_98.cell.nml", "Granule_98", 0.01, 32),
    Cell("golgi_solinas", "Golgi.cell.nml", "Golgi", 0.1, 23),
    Cell("olm", "cells/olm.cell.nml", "olmcell", 0.1, 34),
    Cell("acnet2_pyr", "pyr_4_sym.cell.nml", "pyr_4_sym", 0.5, 6.3),
]

SIMULATION = """<Lems>
  <Target component="sim"/>
  <Include file="Cells.xml"/><Include file="Networks.xml"/><Include file="Simulation.xml"/><Include file="{file}"/>
  <pulseGenerator id="pulse" delay="20ms" duration="200ms" amplitude="{amplitude}nA"/>
  <network id="net" type="networkWithTemperature" temperature="{celsius}degC">
    <population id="pop" component="{id}" type="populationList" size="1">
      <instance id="0"><location x="0" y="0" z="0"/></instance>
    </population>
    <inputList id="inputs" component="pulse" population="pop">
      <input id="0" target="../pop/0/{id}" destination="synapses"/>
    </inputList>
  </network>
  <Simulation id="sim" length="240ms" step="{dt}ms" target="net">
    <OutputFile id="out" fileName="v.dat"><OutputColumn id="v" quantity="pop/0/{id}/0/v"/></OutputFile>
  </Simulation>
</Lems>
"""


def spikes(times: list[float], volts: list[float]) -> list[float]:
    steps = zip(times, times[1:], volts, volts[1:], strict=False)
    return [t0 + (t1 - t0) * (LEVEL - v0) / (v1 - v0) for t0, t1, v0, v1 in steps if v0 < LEVEL <= v1]


def call(folder: Path, *command: str) -> str:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{command[0]} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
    return done.stdout


def simulate(cablescope: str, folder: Path, cell: Cell, dt: float) -> tuple[list[float], list[float]]:
    """Return the spike times in Cablescope and in NEURON."""
    (folder / "LEMS_step.xml").write_text(SIMULATION.format(dt=dt, **cell._asdict()))
    result = json.loads(call(folder, cablescope, "run", "LEMS_step.xml", "--json"))
    compiled = (folder / "v.dat").exists()
    call(folder, "pynml", "LEMS_step.xml", "-neuron", "-nogui")
    if not compiled:
        call(folder, "nrnivmodl")
    call(folder, sys.executable, "LEMS_step_nrn.py")
    numbers = [1000 * float(word) for word in (folder / "v.dat").read_text().split()]
    return spikes(result["time"], result["probes"]["soma"]["values"][0]), spikes(numbers[::2], numbers[1::2])


def extrapolate(long: list[float], half: list[float]) -> list[float]:
    return [2 * b - a for a, b in zip(long, half, strict=True)]


def gap(times: list[float], others: list[float]) -> float:
    return max((abs(a - b) for a, b in zip(times, others, strict=False)), default=0)


def agrees(cablescope: str, corpus: Path, cell: Cell) -> bool:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for source in (corpus / cell.folder).rglob("*.nml"):
            copy = folder / source.relative_to(corpus / cell.folder)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, copy)
        usual, short, half = (simulate(cablescope, folder, cell, dt) for dt in (USUAL_DT, SHORT_DT, SHORT_DT / 2))
    counts = [len(times) for times in (*short, *half)]
    if len(set(counts)) > 1 or counts[0] == 0:
        print(f"{cell.id}: the numbers of spikes are {counts}")
        return False
    ours, theirs = map(extrapolate, short, half)
    print(
        f"{cell.id}: {len(ours)} spikes; {gap(*half):.3f} ms apart at dt {SHORT_DT / 2}, {gap(ours, theirs):.4f} at 0"
    )
    for name, times in zip(("Cablescope", "NEURON"), usual, strict=True):
        print(f"  {name} at dt {USUAL_DT}: {len(times)} spikes, up to {gap(times, theirs):.2f} ms from NEURON's at 0")
    return gap(ours, theirs) <= LIMIT


def main(cablescope: str, corpus: str) -> int:
    passed = sum(agrees(str(Path(cablescope).resolve()), Path(corpus), cell) for cell in CELLS)
    print(f"{passed} passed, {len(CELLS) - passed} failed")
    return 0 if passed == len(CELLS) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
