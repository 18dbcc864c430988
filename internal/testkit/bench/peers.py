"""Time the stepping of another simulator on one thread, and print it as JSON.

peers.py arbor FOLDER           runs what `cablescope export` wrote there.
peers.py neuron SWC DURATION DT runs the benchmark's model "hh" on that shape.
"""

import importlib
import json
import math
import sys
import time
from pathlib import Path


def time_arbor(folder: Path) -> dict[str, object]:
    import arbor

    sys.path.insert(0, str(folder))
    model = json.loads((folder / "simulation.json").read_text(encoding="utf-8"))["model"]
    recipe = importlib.import_module("run").Recipe([model])
    simulation = arbor.simulation(recipe, arbor.context(threads=1))
    simulation.record(arbor.spike_recording.local)
    for i, probe in enumerate(model["probes"]):
        simulation.sample((0, f"{i}.0"), arbor.regular_schedule(probe["interval"] * arbor.units.ms))
    started = time.perf_counter()
    simulation.run(model["duration"] * arbor.units.ms, model["dt"] * arbor.units.ms)
    seconds = time.perf_counter() - started
    spikes = [{"time": t} for _, t in simulation.spikes().tolist()]
    return {"version": arbor.__version__, "run_seconds": seconds, "spikes": spikes}


def time_neuron(swc: str, duration: float, dt: float) -> dict[str, object]:
    import neuron

    h = neuron.h
    h.load_file("stdlib.hoc")
    h.load_file("import3d.hoc")
    reader = h.Import3d_SWC_read()
    reader.quiet = 1
    reader.input(swc)
    h.Import3d_GUI(reader, 0).instantiate(None)
    for section in h.allsec():
        section.nseg, section.Ra = math.ceil(section.L / 10), 100
        section.insert("hh")
    clamp = h.IClamp(h.soma[0](0.5))
    clamp.delay, clamp.dur, clamp.amp = 5, duration, 2
    context = h.ParallelContext()  # whose loop over the steps is in C++
    context.set_maxstep(10)
    h.dt = dt
    h.finitialize(-65)
    started = time.perf_counter()
    context.psolve(duration)
    seconds = time.perf_counter() - started
    return {"version": neuron.__version__, "run_seconds": seconds, "cv_count": sum(s.nseg for s in h.allsec())}


if __name__ == "__main__":
    if sys.argv[1] == "arbor":
        print(json.dumps(time_arbor(Path(sys.argv[2]))))
    else:
        print(json.dumps(time_neuron(sys.argv[2], float(sys.argv[3]), float(sys.argv[4]))))
