"""Finding and running the command line."""

import importlib.util
import shutil
import subprocess
from pathlib import Path

DEFAULT = "cablescope"


class RefusalError(Exception):
    """The command line is missing, or has refused a figure."""


def find(command: str) -> str | None:
    """Return the program that the setting names. The default is the Python package's own, if that is installed."""
    package = importlib.util.find_spec("cablescope") if command == DEFAULT else None
    if package and package.origin:
        return shutil.which(command, path=Path(package.origin).parent / "release" / "bin") or shutil.which(command)
    return shutil.which(command)


def run(command: str, args: list[str], text: str = "") -> bytes:
    """Return what the command prints, given the text as its input."""
    program = find(command)
    if program is None:
        raise RefusalError(f"{command!r} is not on PATH; install it, or set cablescope_command")
    done = subprocess.run([program, *args], input=text.encode(), capture_output=True)
    if done.returncode:
        raise RefusalError(done.stderr.decode(errors="replace").strip())
    return done.stdout
