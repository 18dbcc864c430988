"""The directive, and the node that it leaves in the document."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar

from docutils import nodes
from docutils.parsers.rst import directives
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective

from . import command, files, static

logger = logging.getLogger(__name__)

# The options that become attributes of <cablescope-figure>.
ATTRIBUTES: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys((*static.FLAGS, "labels", "sliders"), directives.unchanged_required),
    "height": directives.positive_int,
    "theme": lambda value: directives.choice(value, ("auto", "light", "dark")),
    "autorun": directives.flag,
    "play": directives.flag,
}


class LiveFigure(nodes.General, nodes.Element):
    """A figure, whose child is what readers see in its place.

    ``html`` holds the element's attributes, ``text`` its inline source, and ``files`` the
    source of each file to publish, with the one to open first.
    """


class CablescopeDirective(SphinxDirective):
    """``.. cablescope:: FILE``, or the file's text as the directive's content."""

    optional_arguments = 1
    final_argument_whitespace = True
    has_content = True
    option_spec: ClassVar[dict[str, Callable[[str], Any]]] = {
        **ATTRIBUTES,
        "alt": directives.unchanged_required,
        "caption": directives.unchanged_required,
        "files": directives.unchanged_required,
        "name": directives.unchanged,
    }

    def run(self) -> list[nodes.Node]:
        if bool(self.arguments) == bool(self.content):
            raise self.error("cablescope needs a file, a gallery:NAME or content, and only one of them")
        source = self.arguments[0] if self.arguments else ""
        html = {name: str(value or "") for name, value in self.options.items() if name in ATTRIBUTES}
        html["title"] = self.options.get("alt", "Figure of a neuron")
        live = LiveFigure(html=html, text="\n".join(self.content), files={})
        if source.startswith("gallery:"):
            html["src"] = source
        elif source:
            source = self.add_files(live, source)
        live += self.fallback(source, live["text"], html["title"])

        figure = nodes.figure("", live, classes=["cablescope"])
        self.set_source_info(figure)
        if caption := self.options.get("caption"):
            inline, messages = self.state.inline_text(caption, self.lineno)
            figure += [nodes.caption(caption, "", *inline), *messages]
        self.add_name(figure)
        return [figure]

    def add_files(self, live: LiveFigure, name: str) -> str:
        """Note the files that the figure needs, and return the path of the named one."""
        names = [name, *self.options.get("files", "").split()]
        paths = [Path(os.path.normpath(self.env.relfn2path(n)[1])) for n in names]
        for path in paths:
            self.env.note_dependency(str(path))
            if not path.is_file():
                raise self.error(f"cablescope cannot find {path}")
        try:
            needed = files.needed(self.config.cablescope_command, paths[0], self.options)
        except command.RefusalError as error:
            logger.warning(
                "no files published with %s: %s", name, error, location=self.get_location(), type="cablescope"
            )
            needed = []
        for path in (path for path in needed if path not in paths):
            self.env.note_dependency(str(path))
            # Whoever wrote the model need not be the author, so it cannot choose what leaves this computer.
            if not path.resolve().is_relative_to(Path(self.env.srcdir).resolve()):
                raise self.error(f"{name} needs {path}, which is outside the source folder; to publish it, add :files:")
            paths.append(path)
        live["files"] = files.published(paths)
        return str(paths[0])

    def fallback(self, source: str, text: str, alt: str) -> nodes.Element:
        folder = Path(self.env.doctreedir, "cablescope")
        try:
            svg = static.draw(self.config.cablescope_command, source, text, self.options, folder)
        except command.RefusalError as error:
            logger.warning("no static figure: %s", error, location=self.get_location(), type="cablescope")
            return nodes.inline("", alt)
        # Sphinx reads a path that starts with a slash from the source folder.
        uri = "/" + Path(os.path.relpath(svg, self.env.srcdir)).as_posix()
        return nodes.image(uri=uri, alt=alt, classes=[static.IMAGE_CLASS])
