"""Give a NeuroML cell a current step in Cablescope and in pyNeuroML's export to NEURON, and compare the spike times.

Needs `cablescope` on PATH, `pip install pyneuroml neuron`, Java and a C++ compiler.
"""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

SIMULATION = """<Lems>
  <Target component="sim"/>
  <Include file="Cells.xml"/><Include file="Networks.xml"/><Include file="Simulation.xml"/><Include file="{file}"/>
  <pulseGenerator id="pulse" delay="100ms" duration="400ms" amplitude="{amplitude}nA"/>
  <network id="net" type="networkWithTemperature" temperature="{celsius}degC">
    <population id="pop" component="{cell}" type="populationList" size="1">
      <instance id="0"><location x="0" y="0" z="0"/></instance>
    </population>
    <inputList id="inputs" component="pulse" population="pop">
      <input id="0" target="../pop/0/{cell}" destination="synapses"/>
    </inputList>
  </network>
  <Simulation id="sim" length="600ms" step="{dt}ms" target="net">
    <OutputFile id="out" fileName="v.dat"><OutputColumn id="v" quantity="pop/0/{cell}/0/v"/></OutputFile>
  </Simulation>
</Lems>
"""


def spikes(times: list[float], volts: list[float], level: float = -20) -> list[float]:
    """Return the times, in ms, at which the voltage rises through a level."""
    steps = zip(times, times[1:], volts, volts[1:], strict=False)
    return [t0 + (t1 - t0) * (level - v0) / (v1 - v0) for t0, t1, v0, v1 in steps if v0 < level <= v1]


def run(folder: Path, *command: str) -> str:
    """Run a command, and return what it prints."""
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{command[0]} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
    return done.stdout


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the cell and all that it includes")
    parser.add_argument("file", help="the cell's file, within the folder")
    parser.add_argument("cell", help="the cell's id")
    parser.add_argument("amplitude", type=float, help="nA, from 100 to 500 ms")
    parser.add_argument("celsius", type=float)
    parser.add_argument("--dt", type=float, nargs="+", default=[0.005, 0.0005], help="ms")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for source in filter(Path.is_file, args.folder.rglob("*")):
            copy = folder / source.relative_to(args.folder)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, copy)
        for dt in args.dt:
            (folder / "LEMS_step.xml").write_text(SIMULATION.format_map({**vars(args), "dt": dt}))
            result = json.loads(run(folder, "cablescope", "run", "LEMS_step.xml", "--json"))
            ours = spikes(result["time"], result["probes"]["soma"]["values"][0])
            run(folder, "pynml", "LEMS_step.xml", "-neuron", "-nogui")
            if dt == args.dt[0]:
                run(folder, "nrnivmodl")
            run(folder, sys.executable, "LEMS_step_nrn.py")
            numbers = [1000 * float(word) for word in (folder / "v.dat").read_text().split()]
            theirs = spikes(numbers[::2], numbers[1::2])
            worst = max((abs(a - b) for a, b in zip(ours, theirs, strict=False)), default=0)
            print(
                f"{args.cell}, dt {dt} ms: {len(ours)} spikes and {len(theirs)} in NEURON, at most {worst:.2f} ms apart"
            )


if __name__ == "__main__":
    main()
