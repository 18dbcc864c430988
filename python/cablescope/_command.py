"""Calling the command line that the package carries."""

import json
import os
import subprocess
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypedDict

PROGRAM = Path(__file__).parent / "release" / "bin" / ("cablescope.exe" if os.name == "nt" else "cablescope")

Source = str | os.PathLike[str] | Mapping[str, Any]
"""The path of anything that opens, ``gallery:NAME``, or a model document as a dictionary."""

# The options whose names are the JavaScript API's, and not those of their flags.
_FLAGS = {"regions": "region", "locsets": "locset", "cvs": "cv", "hide_ids": "no-ids"}


class Diagnostic(TypedDict, total=False):
    """One error, warning or note. It has a file, line and column where those are known."""

    severity: str
    code: str
    file: str
    line: int
    column: int
    message: str


class Error(Exception):
    """Cablescope refused the input, or a run stopped early."""

    def __init__(self, diagnostics: list[Diagnostic], output: str = "") -> None:
        super().__init__(diagnostics, output)
        self.diagnostics = diagnostics
        self.output = output
        """What the command had printed: for a run that stopped early, the JSON of its result so far."""

    def __str__(self) -> str:
        return "\n".join(_describe(d) for d in self.diagnostics if d["severity"] == "error")


class InputWarning(UserWarning):
    """The input was repaired, or a part of it was ignored."""


def _describe(d: Diagnostic) -> str:
    place = ":".join(str(part) for part in (d.get("file"), d.get("line"), d.get("column")) if part)
    return f"{place}: {d['message']}" if place else d["message"]


def _flags(options: Mapping[str, object]) -> list[str]:
    flags = []
    for name, given in options.items():
        flag = "--" + _FLAGS.get(name, name.replace("_", "-"))
        for value in given if isinstance(given, list | tuple) else [given]:
            if value is not None and value is not False:
                flags.append(flag if value is True else f"{flag}={value}")
    return flags


def _plain(value: Any) -> object:  # noqa: ANN401
    """Convert the paths and the NumPy values in a document."""
    return value.tolist() if hasattr(value, "tolist") else os.fspath(value)


def call(command: str, sources: Sequence[Source], options: Mapping[str, object]) -> str:
    """Run a command, and return what it prints."""
    documents = [json.dumps(s, default=_plain) for s in sources if isinstance(s, Mapping)]
    if len(documents) > 1:
        raise TypeError("only one source can be a dictionary")
    operands = ["-" if isinstance(s, Mapping) else os.fspath(s) for s in sources]
    arguments = [str(PROGRAM), command, "--json-diagnostics", *_flags(options), "--", *operands]
    done = subprocess.run(arguments, input="".join(documents), capture_output=True, encoding="utf-8")
    lines = done.stderr.splitlines()
    diagnostics: list[Diagnostic] = [json.loads(line) for line in lines if line.startswith('{"')]
    if done.returncode == 0:
        for d in diagnostics:
            if d["severity"] == "warning":
                warnings.warn(_describe(d), InputWarning, stacklevel=3)
        return done.stdout
    if not any(d["severity"] == "error" for d in diagnostics):
        message = next((line for line in lines if not line.startswith('{"')), f"it ended with {done.returncode}")
        code = "usage" if message.startswith("cablescope") else "stopped"
        diagnostics.append({"severity": "error", "code": code, "message": message})
    raise Error(diagnostics, done.stdout)
