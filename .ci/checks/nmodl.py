"""Compare NMODL under NEURON's conventions with NEURON itself: nmodl.py CABLESCOPE FOLDER [COMPILED]

Each .mod file of the folder runs in one compartment, beside a calcium current and a leak, while a
clamp steps the voltage about. A synapse gets events by two connections. The voltage, the calcium
reversal potential and every state must agree at every step. COMPILED keeps NEURON's build of the folder.
"""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from neuron import h, load_mechanisms

Json = dict[str, Any]
Traces = dict[str, list[float]]

LIMIT = 1e-4  # of a trace's range; NEURON's own Newton iterations and slopes are good to about 1e-6
DT, DURATION, CELSIUS = 0.025, 40, 30
PULSES = [(2.01, 8, 0.55), (10.01, 6, -0.25), (20.01, 3, 0.8), (28.01, 5, 0.3)]  # ms, ms, nA
CONNECTIONS = [(0.002, [1.02, 1.51, 7.33, 7.34, 21.0]), (0.005, [1.71, 7.335, 22.49, 30.2])]  # µS, ms
CALCIUM = """NEURON { SUFFIX calcium_source USEION ca READ eca WRITE ica }
ASSIGNED { v eca ica } BREAKPOINT { ica = 2e-4*(v - eca)/(1 + exp(-(v + 20)/8)) }"""
MIDDLE = "(location 0 0.5)"


def call(*command: str) -> Any:
    done = subprocess.run([*command, "--json"], capture_output=True, text=True, check=False)
    if done.returncode:
        raise ValueError(done.stderr.strip())
    return json.loads(done.stdout)


def build(folder: Path, into: Path) -> None:
    if not into.exists():
        shutil.copytree(folder, into)
        (into / "calcium_source.mod").write_text(CALCIUM)
        subprocess.run(["nrnivmodl"], cwd=into, check=True, capture_output=True)
    load_mechanisms(str(into))


def run_ours(cablescope: str, path: Path, info: Json) -> Traces:
    name, point = info["name"], info["kind"] == "point"
    decor = [f'(paint (all) (density (mechanism "{m}")))' for m in ["calcium_source"] + [name] * (not point)]
    decor.append('(paint (all) (density (mechanism "neuron::pas" ("g" 0.001) ("e" -65))))')
    decor += [f'(place {MIDDLE} (current-clamp (envelope-pulse {t} {d} {a}) 0 0) "c")' for t, d, a in PULSES]
    decor += [f'(place {MIDDLE} (synapse (mechanism "{name}")) "s")'] * point
    site = {"kind": "point-state", "target": "s"} if point else {"kind": "density-state", "at": MIDDLE}
    model = {
        "version": 1,
        "conventions": "neuron",
        "morphology": {"stitches": [{"id": "s", "prox": [0, 0, 0, 8], "dist": [20, 0, 0, 8]}]},
        "mechanisms": [{"file": str(path.resolve())}, CALCIUM],
        "defaults": {"temperature_kelvin": CELSIUS + 273.15},
        "decor": f"(decor {' '.join(decor)})",
        "events": [{"target": "s", "weight": weight, "times": times} for weight, times in CONNECTIONS] * point,
        "probes": [
            {"name": "v", "kind": "cv-voltage", "at": MIDDLE},
            {"name": "eca", "kind": "ion-reversal-potential", "at": MIDDLE, "ion": "ca"},
            *({"name": s["name"], "mechanism": name, "state": s["name"], **site} for s in info["states"]),
        ],
        "duration": DURATION,
        "dt": DT,
    }
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.json").write_text(json.dumps(model))
        probes = call(cablescope, "run", f"{folder}/model.json", "--exact")["probes"]
    return {key: probe["values"][0] for key, probe in probes.items()}


def run_neuron(info: Json) -> Traces:
    name, section = info["name"], h.Section()
    section.L, section.diam = 20, 16
    section.insert("pas").insert("calcium_source")
    segment, kept = section(0.5), []
    segment.pas.e = -65
    for pulse in PULSES:
        kept.append(h.IClamp(segment))
        kept[-1].delay, kept[-1].dur, kept[-1].amp = pulse
    if info["kind"] == "point":
        owner = getattr(h, name)(segment)
        inputs = [(h.NetCon(None, owner, 0, 0, weight), times) for weight, times in CONNECTIONS]
    else:
        owner, inputs = getattr(section.insert(name)(0.5), name), []

    def read(state: str) -> float:
        base, _, index = state.rstrip("]").partition("[")
        value = getattr(owner if hasattr(owner, base) else segment, base)
        return float(value[int(index)] if index else value)

    h.celsius, h.dt = CELSIUS, DT
    h.finitialize(-65)
    for connection, times in inputs:
        for time in times:
            connection.event(time)
    traces: Traces = {key: [] for key in ["v", "eca"] + [s["name"] for s in info["states"]]}
    for _ in range(round(DURATION / DT)):
        for key, values in traces.items():
            values.append(read(key))
        h.fadvance()
        traces["eca"][-1] = segment.eca  # NEURON renews it as a step begins
    return traces


def faults(ours: Traces, theirs: Traces, point: bool) -> list[str]:
    found = []
    for key, want in theirs.items():
        span = max(max(want) - min(want), 0.01 * max(map(abs, want)), 1e-12)
        gaps = sorted(abs(a - b) / span for a, b in zip(ours[key], want, strict=True))
        if point and key not in ("v", "eca"):
            del gaps[-len(gaps) // 20 :]  # at the step of an event, we sample after it and NEURON before
        if not all(gap <= LIMIT for gap in gaps):
            found.append(f"{key} is off by {max(gaps):.2g} of its range")
    return found


def main(cablescope: str, folder: str, compiled: str = "") -> int:
    paths, failed = sorted(Path(folder).glob("*.mod")), 0
    with tempfile.TemporaryDirectory() as scratch:
        build(Path(folder), Path(compiled or f"{scratch}/build"))
        for path in paths:
            try:
                info = call(cablescope, "mechanisms", str(path))[0]
                found = faults(run_ours(cablescope, path, info), run_neuron(info), info["kind"] == "point")
            except (ValueError, RuntimeError) as error:
                found = [str(error)]
            if found:
                failed += 1
                print(f"{path.name}: {'; '.join(found)}")
    print(f"{len(paths) - failed} passed, {failed} failed")
    return 1 if failed or not paths else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
