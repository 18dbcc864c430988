"""Finding the files that a figure needs, so that they are published with it."""

import hashlib
import os
from collections.abc import Mapping
from pathlib import Path

from . import command


def needed(program: str, source: Path, options: Mapping[str, object]) -> list[Path]:
    """Return the files that Cablescope reads as part of the source's model."""
    flags = [f"--{name}={options[name]}" for name in ("swc", "asc", "cell") if name in options]
    listed = command.run(program, ["pack", "--list", str(source), *flags])
    return [Path(os.path.normpath(line)) for line in listed.decode().splitlines()]


def published(paths: list[Path]) -> dict[str, str]:
    """Map each file's published path to its source.

    The files keep their places relative to one another, in a folder named by their content,
    so that a browser never mixes old files with new.
    """
    top = os.path.commonpath([path.parent for path in paths])
    names = [path.relative_to(top).as_posix() for path in paths]
    digest = hashlib.sha256()
    for name, path in zip(names, paths, strict=True):
        digest.update(name.encode() + b"\0" + path.read_bytes())
    return {f"{digest.hexdigest()[:12]}/{name}": str(path) for name, path in zip(names, paths, strict=True)}
