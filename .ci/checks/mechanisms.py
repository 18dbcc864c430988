"""Compare every built-in mechanism with Arbor's: mechanisms.py CABLESCOPE [TRIALS]

The interfaces must be equal. Then each mechanism runs in one compartment, with
random parameters, globals, temperature and concentrations, while a clamp drives
the voltage between about -130 and 70 mV.
"""

import io
import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import arbor
from arbor import units

Json = dict[str, Any]

# Each is the largest error of --exact, and the RMS error without it, over the trace's range.
LIMITS = {True: 1e-5, False: 1e-3}
NOT_IN_ARBOR = ("neuron::", "receptor::")
MIDDLE = "(location 0 0.5)"
CYLINDER = "(morphology (branch 0 -1 (segment 0 (point 0 0 0 10) (point 20 0 0 10) 1)))"


def acc(text: str) -> str:
    return f'(arbor-component (meta-data (version "0.10-dev")) {text})'


def component(text: str) -> Any:
    return arbor.load_component(io.StringIO(acc(text))).component


def arbor_properties() -> Any:
    properties = arbor.neuron_cable_properties()
    properties.catalogue.extend(arbor.bbp_catalogue(), "BBP::")
    properties.catalogue.extend(arbor.allen_catalogue(), "allen::")
    return properties


def interface_faults(info: Json) -> list[str]:
    theirs = arbor_properties().catalogue[info["name"]]
    pairs: dict[str, tuple[Any, Any]] = {
        "states": ({f["name"] for f in info["states"] + info["assigned"]}, set(theirs.state)),
        "ions": ({ion["name"] for ion in info["ions"]}, set(theirs.ions)),
        "coalescing": (info["coalesces"], theirs.linear and info["kind"] == "point"),
    }
    for key in ("parameters", "globals"):
        fields = getattr(theirs, key)
        pairs[key] = ({f["name"]: f["default"] for f in info[key]}, {n: f.default for n, f in fields.items()})
        pairs[f"units of {key}"] = (
            {f["name"]: f["unit"] for f in info[key]},
            {n: f.units.replace(" ", "") for n, f in fields.items()},
        )
    return [f"{what}: {ours}, but Arbor has {arbors}" for what, (ours, arbors) in pairs.items() if ours != arbors]


def random_mechanism(info: Json, rng: random.Random) -> tuple[str, str]:
    """Return a name that sets every global, and a description that sets every parameter."""

    def vary(field: Json) -> float:
        if field["unit"].endswith("/cm2") or field["name"] == "gbar":
            return rng.uniform(1e-3, 1e-2)
        return float(field["default"] * rng.uniform(0.7, 1.4) or rng.uniform(-8, 8))

    settings = [f"{f['name']}={vary(f):.9f}" for f in info["globals"]] + ["x=ca"] * (info["kind"] == "reversal")
    name = "/".join(filter(None, [info["name"], ",".join(settings)]))
    parameters = " ".join(f'("{f["name"]}" {vary(f):.9f})' for f in info["parameters"])
    return name, f'(mechanism "{name}" {parameters})'


def random_model(info: Json, rng: random.Random) -> Json:
    name, mechanism = random_mechanism(info, rng)
    levels = [rng.uniform(-12, 14) for _ in range(5)] + [-12, 14]
    envelope = " ".join(f"({4 * i + end} {level:.3f})" for i, level in enumerate(levels) for end in (0, 2))
    decor = [
        f"(default (membrane-potential {rng.uniform(-100, 0):.3f} (scalar 1)))",
        f"(default (temperature-kelvin {rng.uniform(278, 312):.3f} (scalar 1)))",
        f'(paint (all) (ion-internal-concentration "ca" {10 ** rng.uniform(-8, -2):.12f} (scalar 1)))',
        '(paint (all) (density (mechanism "pas/e=-40" ("g" 0.01))))' * (info["name"] != "pas"),
        f'(place {MIDDLE} (current-clamp (envelope {envelope}) 0 0) "clamp")',
        f'(place {MIDDLE} (threshold-detector -10) "detector")',
    ]
    states = [f["name"] for f in info["states"] + info["assigned"]]
    probes: list[Json] = [{"kind": "membrane-voltage", "at": MIDDLE}]
    model: Json = {"version": 1, "morphology": acc(CYLINDER), "duration": 30, "dt": 0.03125}
    if info["kind"] == "density":
        decor.append(f"(paint (all) (density {mechanism}))")
        probes += [{"kind": "density-state", "at": MIDDLE, "mechanism": name, "state": s} for s in states]
    elif info["kind"] == "point":
        decor.append(f'(place {MIDDLE} (synapse {mechanism}) "a")')
        probes += [{"kind": "point-state", "target": "a", "mechanism": name, "state": s} for s in states]
        model["events"] = [{"target": "a", "times": sorted(rng.uniform(0, 30) for _ in range(9)), "weight": 0.02}]
    elif info["kind"] == "junction":
        decor += [f'(place (location 0 {at}) (junction {mechanism}) "{end}")' for end, at in (("a", 0.5), ("b", 1))]
        model |= {"junctions": [{"between": ["a", "b"], "weight": 0.5}], "cv_policy": "(fixed-per-branch 3)"}
    else:
        decor.append(f'(default (ion-reversal-potential-method "ca" {mechanism}))')
    if info["kind"] == "reversal" or "CaDynamics" in name:
        decor.append('(paint (all) (density (mechanism "BBP::Ca_HVA" ("gCa_HVAbar" 0.001))))')
    if info["kind"] == "reversal" or "SK" in name and "SKv" not in name:
        # Without a pool, Arbor lets the concentration fall to zero.
        start = f'("initCai" {10 ** rng.uniform(-8, -2):.12f})'
        decor.append(f'(paint (all) (density (mechanism "BBP::CaDynamics_E2" ("decay" 5) {start})))')
    probes = [{"name": p.get("state", "v"), **p} for p in probes]
    return model | {"decor": f"(decor {' '.join(decor)})", "probes": probes}


class Recipe(arbor.recipe):  # type: ignore[misc]
    def __init__(self, model: Json, properties: Any) -> None:
        super().__init__()
        self.model, self.properties = model, properties

    def num_cells(self) -> int:
        return 1

    def cell_kind(self, gid: int) -> Any:
        return arbor.cell_kind.cable

    def cell_description(self, gid: int) -> Any:
        policy = arbor.cv_policy(self.model.get("cv_policy", "(single)"))
        return arbor.cable_cell(component(CYLINDER), component(self.model["decor"]), arbor.label_dict(), policy)

    def global_properties(self, kind: Any) -> Any:
        return self.properties

    def event_generators(self, gid: int) -> list[Any]:
        return [
            arbor.event_generator(e["target"], e["weight"], arbor.explicit_schedule([t * units.ms for t in e["times"]]))
            for e in self.model.get("events", [])
        ]

    def gap_junctions_on(self, gid: int) -> list[Any]:
        return [
            arbor.gap_junction_connection((0, j["between"][side]), j["between"][1 - side], j["weight"])
            for j in self.model.get("junctions", [])
            for side in (0, 1)
        ]

    def probes(self, gid: int) -> list[Any]:
        def make(p: Json) -> Any:
            arguments = [p[key] for key in ("at", "target", "mechanism", "state", "name") if key in p]
            return getattr(arbor, "cable_probe_" + p["kind"].replace("-", "_"))(*arguments)

        return [make(p) for p in self.model["probes"]]


def run_arbor(model: Json, properties: Any) -> dict[str, list[float]]:
    simulation = arbor.simulation(Recipe(model, properties), arbor.context(threads=1))
    every_step = arbor.regular_schedule(model["dt"] * units.ms)
    handles = {p["name"]: simulation.sample((0, p["name"]), every_step) for p in model["probes"]}
    simulation.run(model["duration"] * units.ms, model["dt"] * units.ms)
    return {name: simulation.samples(handle)[0][0][:, 1].tolist() for name, handle in handles.items()}


def call(*command: str) -> Any:
    return json.loads(subprocess.run([*command, "--json"], check=True, stdout=subprocess.PIPE).stdout)


def errors(cablescope: str, model: Json, want: dict[str, list[float]], exact: bool) -> dict[str, float]:
    """Return each probe's error, in the measure of LIMITS."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.json")
        path.write_text(json.dumps(model))
        got = call(cablescope, "run", str(path), *["--exact"] * exact)["probes"]
    found = {}
    for name, theirs in want.items():
        span = max(max(theirs) - min(theirs), 0.01 * max(map(abs, theirs)), 1e-12)
        gaps = [abs(a - b) / span for a, b in zip(got[name]["values"][0], theirs, strict=True)]
        found[name] = max(gaps) if exact else (sum(gap * gap for gap in gaps) / len(gaps)) ** 0.5
    return found


def main(cablescope: str, trials: str = "3") -> int:
    catalogue, failed, worst = call(cablescope, "mechanisms"), 0, dict.fromkeys(LIMITS, 0.0)
    catalogue = [info for info in catalogue if not info["name"].startswith(NOT_IN_ARBOR)]
    for info in catalogue:
        faults = interface_faults(info)
        for trial in range(int(trials)):
            model = random_model(info, random.Random(f"{info['name']} {trial}"))
            want = run_arbor(model, arbor_properties())
            for exact, limit in LIMITS.items():
                for probe, error in errors(cablescope, model, want, exact).items():
                    worst[exact] = max(worst[exact], error)
                    if not error <= limit:
                        faults.append(f"trial {trial}{' --exact' * exact}: {probe} is off by {error:.2g} of its range")
        failed += bool(faults)
        for fault in faults:
            print(f"{info['name']}: {fault}")
    print(f"Largest error: {worst[True]:.1e} with --exact, {worst[False]:.1e} RMS without")
    print(f"{len(catalogue) - failed} passed, {failed} failed")
    return 1 if failed or not catalogue else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
