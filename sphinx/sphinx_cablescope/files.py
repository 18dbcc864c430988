"""Finding the files that a figure needs, so that they are published with it."""

import hashlib
import json
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from xml.etree import ElementTree


def _named_in_json(value: object) -> Iterator[str]:
    if isinstance(value, dict):
        if isinstance(value.get("file"), str):
            yield value["file"]
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            yield from _named_in_json(item)


def _named_in(path: Path) -> list[str]:
    """Return the files that a model document or a NeuroML file names. Any other file names none."""
    data = path.read_bytes()
    try:
        return list(_named_in_json(json.loads(data)))
    except ValueError:
        pass
    try:
        root = ElementTree.fromstring(data)
    except (ElementTree.ParseError, ValueError, LookupError):
        return []
    return [e.get("href") or e.get("file", "") for e in root if e.tag.lower().rpartition("}")[2] == "include"]


def needed(first: Iterable[Path]) -> list[Path]:
    """Return the given files, and each file that they lead to by a relative path."""
    found = list(dict.fromkeys(first))
    for path in found:
        for name in _named_in(path):
            other = Path(os.path.normpath(path.parent / name.replace("\\", "/")))
            if not Path(name).is_absolute() and other not in found and other.is_file():
                found.append(other)
    return found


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
