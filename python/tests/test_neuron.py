"""from_neuron against NEURON itself. Each cell is built in a process of its own."""

import json
import subprocess
import sys
import tempfile
import textwrap
import unittest
from pathlib import Path
from typing import Any

import cablescope

# A slow potassium current, whose rates are in a file of their own.
FILES = {
    "slow.mod": """
NEURON { SUFFIX slow  USEION k READ ek WRITE ik  RANGE gbar  GLOBAL tau }
PARAMETER { gbar = 0.001 (S/cm2)  tau = 20 (ms) }
ASSIGNED { v (mV)  ek (mV)  ik (mA/cm2) }
STATE { w }
INITIAL { w = opened(v) }
BREAKPOINT { SOLVE gate METHOD cnexp
  ik = gbar * w * (v - ek) }
DERIVATIVE gate { w' = (opened(v) - w) / tau }
INCLUDE "opened.inc"
""",
    "opened.inc": "FUNCTION opened(v (mV)) { opened = 1 / (1 + exp(-(v + 35) / 8)) }\n",
}

CELL = """
import json, warnings, cablescope
from neuron import h
warnings.simplefilter("error", cablescope.InputWarning)
h.load_file("stdrun.hoc")
soma, trunk, twig = (h.Section(name=name) for name in ("soma", "trunk", "twig"))
soma.L = soma.diam = 18
trunk.connect(soma(1))
for x, diameter in (0, 3), (120, 2), (300, 1):
    trunk.pt3dadd(x, x / 4, 0, diameter)
twig.connect(trunk(0.5))
twig.L, twig.diam, twig.nseg, trunk.nseg = 150, 0.8, 3, 7
soma.insert("hh")
soma.ek = -80
for section in trunk, twig:
    section.insert("pas")
    section.Ra = 120
    for segment in section:
        segment.pas.g, segment.pas.e = 1e-4 * (1 + segment.x), -65
watcher = h.NetCon(soma(0.5)._ref_v, None, sec=soma)
watcher.threshold = -5
spikes = h.Vector()
watcher.record(spikes)
h.celsius, h.v_init, h.tstop, h.usetable_hh = 9, -68, 80, 0
options = {}
"""

STEP = """
clamp = h.IClamp(soma(0.5))
clamp.delay, clamp.dur, clamp.amp = 5, 70, 0.45
"""

SYNAPSE = """
synapse, train = h.Exp2Syn(twig(0.2)), h.NetStim()
synapse.tau2, train.start, train.interval, train.number = 3, 8, 21, 3
connection = h.NetCon(train, synapse, 0, 1.5, 0.08)
"""

SAVE = """
h.run()
cablescope.from_neuron("cell.json", **options)
print(json.dumps(list(spikes)))
"""


class FromNeuron(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def build(self, *parts: str) -> subprocess.CompletedProcess[str]:
        script = "".join(textwrap.dedent(part) for part in (CELL, *parts, SAVE))
        return subprocess.run([sys.executable, "-c", script], cwd=self.folder, capture_output=True, text=True)

    def compare(self, *parts: str) -> None:
        done = self.build(*parts)
        self.assertEqual(done.returncode, 0, done.stderr)
        want = json.loads(done.stdout.splitlines()[-1])
        document: dict[str, Any] = json.loads((self.folder / "cell.json").read_text())
        got = [spike["time"] for spike in cablescope.run(document)["spikes"]]
        self.assertGreater(len(want), 1)
        self.assertEqual(len(got), len(want), (got, want))
        for ours, theirs in zip(got, want, strict=True):
            self.assertAlmostEqual(ours, theirs, delta=0.03)  # NEURON gives the end of the step, 0.025 ms

    def test_a_cell_with_a_mod_file(self) -> None:
        for name, text in FILES.items():
            (self.folder / name).write_text(text)
        subprocess.run([Path(sys.executable).with_name("nrnivmodl")], cwd=self.folder, check=True, capture_output=True)
        self.compare(STEP, "soma.insert('slow'); soma.gbar_slow = 0.002; h.tau_slow = 35")

    def test_a_synapse(self) -> None:
        self.compare(SYNAPSE)

    def test_a_played_current(self) -> None:
        self.compare("""
            clamp, times, amplitudes = h.IClamp(soma(0.5)), h.Vector([0, 20, 90]), h.Vector([0, 0.7, 0.3])
            clamp.dur = 1e9
            amplitudes.play(clamp._ref_amp, times, True)
            options = {"inputs": {clamp: (times, amplitudes)}}
        """)

    def test_one_cell_of_two(self) -> None:
        other = "other = h.Section(name='other')\n"
        self.assertIn("NEURON holds 2 cells", self.build(STEP, other).stderr)
        self.compare(STEP, other, "options = {'section': soma}")

    def test_what_cannot_be_saved_is_refused(self) -> None:
        self.assertIn("cannot tell when NetCon", self.build(SYNAPSE, "train.noise = 1").stderr)
        self.assertIn("extracellular", self.build("soma.insert('extracellular')").stderr.splitlines()[-1])
        self.assertFalse((self.folder / "cell.json").exists())
