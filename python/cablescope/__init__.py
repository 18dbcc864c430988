"""View, measure and simulate single neurons.

Each function runs the command of its name. Its keyword options are that command's flags, with ``_`` for ``-``:
a list repeats a flag, and ``True`` sets a switch.
"""

import json
from dataclasses import dataclass, field
from typing import Any

from ._command import PROGRAM, Diagnostic, Error, InputWarning, Source, call
from ._neuron import from_neuron

__all__ = [
    "PROGRAM",
    "Diagnostic",
    "Error",
    "InputWarning",
    "LiveFigure",
    "Source",
    "Svg",
    "figure",
    "from_neuron",
    "inspect",
    "measure",
    "run",
    "show",
]


class Svg(str):
    """The text of an SVG document, which a notebook shows as a picture."""

    def _repr_svg_(self) -> str:
        return str(self)


@dataclass(frozen=True)
class LiveFigure:
    """A figure for a notebook. It is a still picture wherever scripts do not run."""

    html: str = field(repr=False)

    def _repr_html_(self) -> str:
        return self.html


def run(model: Source, **options: object) -> dict[str, Any]:
    """Simulate a model. The times, and each probe's values with a row for each site, are NumPy arrays."""
    import numpy  # here, so that the command starts without it

    result: dict[str, Any] = json.loads(call("run", [model], {**options, "json": True}))
    for part in [result, *result["probes"].values()]:
        for key in part.keys() & {"time", "values"}:
            part[key] = numpy.array(part[key], dtype=float)
    return result


def inspect(source: Source, **options: object) -> dict[str, Any]:
    """Describe a cell, and evaluate the expressions in ``regions``, ``locsets`` and ``cvs`` on it."""
    report: dict[str, Any] = json.loads(call("inspect", [source], {**options, "json": True}))
    return report


def measure(*sources: Source, **options: object) -> dict[str, Any]:
    """Measure files and folders. ``pandas.DataFrame(measure(...)["rows"])`` makes a table of the answer."""
    report: dict[str, Any] = json.loads(call("measure", sources, {**options, "json": True}))
    return report


def figure(source: Source, **options: object) -> Svg:
    """Draw a cell."""
    return Svg(call("figure", [source], options))


def show(source: Source, **attributes: object) -> LiveFigure:
    """Make a live figure, with the attributes of ``<cablescope-figure>``.

    It carries its own program, of some megabytes, unless ``site`` is the address of a copy of the site.
    """
    return LiveFigure(call("show", [source], attributes))
