"""Tests of the installed package."""

import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy

import cablescope

ROD = "1 1 0 0 0 5 -1\n2 3 5 0 0 1 1\n3 3 105 0 0 1 2\n"


class Functions(unittest.TestCase):
    def write(self, name: str, text: str) -> Path:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        path = Path(folder.name, name)
        path.write_text(text, encoding="utf-8")
        return path

    def test_run_gives_the_commands_answer_as_arrays(self) -> None:
        command = [str(Path(sys.executable).with_name("cablescope")), "run", "gallery:axon", "--json", "--dt=0.05"]
        want, got = json.loads(subprocess.check_output(command)), cablescope.run("gallery:axon", dt=0.05)
        self.assertEqual(len(got["spikes"]), 1)
        self.assertEqual(got["spikes"], want["spikes"])
        self.assertEqual(got["probes"]["1 mm"]["values"].shape, (1, got["time"].size))
        self.assertEqual(got["probes"]["1 mm"]["values"].tolist(), want["probes"]["1 mm"]["values"])

    def test_a_dictionary_may_hold_paths_and_numpy_values(self) -> None:
        probe = {"name": "µ", "kind": "membrane-voltage", "at": "(root)"}
        shape = {"file": self.write("a cell.swc", ROD)}
        result = cablescope.run({"version": 1, "morphology": shape, "probes": [probe], "duration": numpy.int64(2)})
        numpy.testing.assert_allclose(result["probes"]["µ"]["values"], -65)

    def test_inspect_and_figure_take_lists(self) -> None:
        path = self.write("-rod.swc", ROD)
        self.assertEqual(
            set(cablescope.inspect(path, regions=["(tag 1)", "(tag 3)"])["regions"]), {"(tag 1)", "(tag 3)"}
        )
        self.assertIn("<svg", cablescope.figure(path, view=["segments", "branches"], hide_ids=True)._repr_svg_())

    def test_measure_gives_a_row_for_each_file(self) -> None:
        rows = cablescope.measure(self.write("a.swc", ROD), self.write("b.swc", ROD).parent)["rows"]
        self.assertEqual([row["length"] for row in rows if row["neurites"] == "all"], [100, 100])

    def test_errors_carry_their_diagnostics(self) -> None:
        with self.assertRaisesRegex(cablescope.Error, r"bad\.swc:2") as caught:
            cablescope.inspect(self.write("bad.swc", "1 1 0 0 0 5 -1\n2 3 x 0 0 1 1\n"))
        self.assertEqual(caught.exception.diagnostics[0]["line"], 2)
        with self.assertRaisesRegex(cablescope.Error, "--duration") as caught:
            cablescope.run("gallery:axon", duratoin=1)
        self.assertEqual(caught.exception.diagnostics[0]["code"], "usage")

    def test_what_is_made_up_is_a_warning(self) -> None:
        with self.assertWarnsRegex(cablescope.InputWarning, "no protocol"):
            cablescope.run(self.write("rod.swc", ROD), duration=1)

    def test_a_hosted_figure_carries_no_program(self) -> None:
        html = cablescope.show("gallery:y", site="https://example.org/c/", view="branches")._repr_html_()
        self.assertIn('src="https://example.org/c/cablescope.js"', html)
        self.assertLess(len(html), 100_000)
