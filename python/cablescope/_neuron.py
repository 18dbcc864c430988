"""Describing the cell in a running NEURON. The command line makes the model of that description."""

import math
import os
import re
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NoReturn

from ._command import Error, InputWarning, call

# NEURON's objects have no types.
Hoc = Any

# Cablescope has these of its own, so their sources are left out.
BUILT_IN = {"pas", "hh", "ExpSyn", "Exp2Syn", "AlphaSynapse", "SEClamp"}

# The kinds of variable that a MechanismStandard lists.
GLOBAL, PARAMETER, ASSIGNED = -1, 1, 2

# The bit of an ion's style that starts its concentrations from the global values.
STARTS_FROM_GLOBALS = 4


def from_neuron(
    path: str | os.PathLike[str],
    *,
    section: Hoc = None,
    duration: float | None = None,
    v_init: float | None = None,
    inputs: Mapping[Hoc, Any] | None = None,
) -> Path:
    """Save the cell that is now built in NEURON as a model document, and return its path.

    ``section`` chooses the cell, and where its probe goes. ``inputs`` gives what NEURON cannot tell: the
    ``(times, amplitudes)`` that are played into an ``IClamp``, or the times at which a ``NetCon``'s source fires.
    NEURON is left as it was.
    """
    from neuron import h

    if duration is None:
        duration = max(getattr(h, "tstop", 0), round(h.t / h.dt) * h.dt) or 100
    cell = _Cell(h, section or _soma(h), duration, inputs or {})
    call("pack", [cell.describe(getattr(h, "v_init", -65) if v_init is None else v_init)], {"o": path})
    if h.secondorder or h.CVode().active():
        _warn("NEURON's method of integration is not saved: the model takes fixed steps of backward Euler")
    return Path(path)


def _refuse(message: str) -> NoReturn:
    raise Error([{"severity": "error", "code": "neuron-cell", "message": message}])


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)


def _soma(h: Hoc) -> Hoc:
    roots = [s for s in h.allsec() if s.parentseg() is None]
    if len(roots) != 1:
        names = ", ".join(s.name() for s in roots[:5])
        _refuse(f"NEURON holds {len(roots)} cells" + (f", from {names}; choose one with section=" if roots else ""))
    return next((s for s in h.allsec() if "soma" in s.name().rpartition(".")[2]), roots[0])


def _kind(thing: Hoc) -> str:
    return str(thing.hname()).partition("[")[0]


class _Cell:
    """Gathers what the Go type ``nrncell.Cell`` holds."""

    def __init__(self, h: Hoc, section: Hoc, duration: float, inputs: Mapping[Hoc, Any]) -> None:
        self.h, self.section, self.duration = h, section, duration
        self.inputs = {thing.hname(): given for thing, given in inputs.items()}
        tree = set(section.wholetree())
        self.index = {s: i for i, s in enumerate(s for s in h.allsec() if s in tree)}
        self.used: dict[str, bool] = {}  # the mechanisms, and whether each is a point process
        self.listed: dict[tuple[str, int], list[str]] = {}

    def describe(self, v_init: float) -> dict[str, Any]:
        sections = [self.cable(s, v_init) for s in self.index]
        protocol = self.protocol()
        return {
            "format": "neuron-cell",
            "sections": sections,
            **protocol,
            **self.sources(),
            "globals": {m: self.values(self.h, m, [GLOBAL], "_" + m) for m in self.used},
            "charges": {ion: int(self.h.ion_charge(ion + "_ion")) for s in sections for ion in s["ions"]},
            "record": self.site(self.section(0.5)),
            "celsius": self.h.celsius,
            "dt": self.h.dt,
            "duration": self.duration,
        }

    def names(self, mechanism: str, kind: int) -> list[str]:
        if (mechanism, kind) not in self.listed:
            standard, name = self.h.MechanismStandard(mechanism, kind), self.h.ref("")
            names = self.listed[mechanism, kind] = []
            for i in range(int(standard.count())):
                if standard.name(name, i) == 1:
                    names.append(name[0])
                elif kind == PARAMETER:
                    _refuse(f"the parameter {name[0]} of {mechanism} is an array, which a model document cannot hold")
        return self.listed[mechanism, kind]

    def values(self, owner: Hoc, mechanism: str, kinds: list[int], suffix: str) -> dict[str, float]:
        found = {name: getattr(owner, name) for kind in kinds for name in self.names(mechanism, kind)}
        return {name.removesuffix(suffix): x for name, x in found.items() if math.isfinite(x)}

    def site(self, segment: Hoc) -> dict[str, Any]:
        return {"section": self.index[segment.sec], "x": segment.x}

    def cable(self, s: Hoc, v_init: float) -> dict[str, Any]:
        parent, mechanisms, ions = s.parentseg(), {}, {}
        for mechanism in s(0.5):
            name = mechanism.name()
            if mechanism.is_ion():
                ions[name.removesuffix("_ion")] = self.ion(s, name.removesuffix("_ion"))
            else:
                self.used[name] = False
                each = [self.values(segment, name, [PARAMETER, ASSIGNED], "_" + name) for segment in s]
                mechanisms[name] = {key: [v[key] for v in each] for key in each[0] if all(key in v for v in each)}
        return {
            "name": s.name().rpartition(".")[2],
            "parent": -1 if parent is None else self.index[parent.sec],
            "parent_x": 0 if parent is None else parent.x,
            "end": int(s.orientation()),
            "nseg": s.nseg,
            "points": [[s.x3d(i), s.y3d(i), s.z3d(i), s.diam3d(i)] for i in range(s.n3d())],
            "L": s.L,
            "diam": [segment.diam for segment in s],
            "Ra": s.Ra,
            "cm": [segment.cm for segment in s],
            "v": [v_init],
            "mechanisms": mechanisms,
            "ions": ions,
        }

    def ion(self, s: Hoc, name: str) -> dict[str, Any]:
        style = int(self.h.ion_style(name + "_ion", sec=s))
        ion = {"style": style, "e": [getattr(segment, "e" + name) for segment in s]}
        for key, variable in ("inside", name + "i"), ("outside", name + "o"):
            start = getattr(self.h, f"{variable}0_{name}_ion")
            ion[key] = [start] if style & STARTS_FROM_GLOBALS else [getattr(segment, variable) for segment in s]
        return ion

    def protocol(self) -> dict[str, Any]:
        clamps, detectors, points = [], [], {}
        things = {p.hname(): p for s in self.index for segment in s.allseg() for p in segment.point_processes()}
        for name, p in things.items():
            kind, site = _kind(p), self.site(p.get_segment())
            if kind == "IClamp":
                clamps.append({**site, "del": p.delay, "dur": p.dur, "amp": p.amp, "envelope": self.envelope(p)})
            elif kind == "APCount":
                detectors.append({**site, "threshold": p.thresh})
            elif kind not in ("NetStim", "PointProcessMark"):
                self.used[kind] = True
                parameters = self.values(p, kind, [PARAMETER, ASSIGNED], "")
                points[name] = {**site, "mechanism": kind, "parameters": parameters, "inputs": []}
        for connection in self.h.List("NetCon"):
            target, source = connection.syn(), connection.pre() or connection.preseg()
            if target is not None and target.hname() in points and connection.active():
                times = [t + connection.delay for t in self.firing(connection)]
                points[target.hname()]["inputs"].append({"weight": connection.weight[0], "times": times})
            if getattr(source, "sec", None) in self.index:
                detector = {**self.site(source), "threshold": connection.threshold}
                detectors += [] if detector in detectors else [detector]
        return {"clamps": clamps, "detectors": detectors, "points": list(points.values())}

    def envelope(self, clamp: Hoc) -> list[tuple[float, float]] | None:
        if clamp.hname() in self.inputs:
            return list(zip(*self.inputs[clamp.hname()], strict=True))
        if clamp.dur >= 1e6 and clamp.delay == 0:
            _warn(f"{clamp.hname()} is saved as a constant {clamp.amp} nA; if a Vector plays into it, use inputs=")
        return None

    def firing(self, connection: Hoc) -> Iterator[float]:
        source = connection.pre()
        if connection.hname() in self.inputs:
            yield from self.inputs[connection.hname()]
        elif source is not None and _kind(source) == "NetStim" and source.noise == 0 and source.start >= 0:
            fit = math.floor((self.duration - source.start) / max(source.interval, self.h.dt)) + 1
            yield from (source.start + i * source.interval for i in range(min(math.ceil(source.number), fit)))
        else:
            _refuse(f"NEURON cannot tell when {connection.hname()} will reach {connection.syn().hname()}; use inputs=")

    def sources(self) -> dict[str, Any]:
        mods, includes = [], {}
        for name, is_point in self.used.items():
            if name in BUILT_IN:
                continue
            kind = self.h.MechanismType(int(is_point))
            kind.select(name)
            file, text = Path(kind.file()), kind.code()
            if not text:
                _refuse(f"NEURON has no NMODL source of {name}")
            mods.append({"name": file.name, "text": text})
            for other in re.findall(r'^\s*INCLUDE\s+"([^"]+)"', text, re.MULTILINE):
                if (file.parent / other).is_file():
                    includes[other] = (file.parent / other).read_text(errors="replace")
        return {"mods": mods, "includes": includes}
