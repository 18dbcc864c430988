"""HTML output: the element, its files, and the site that runs it."""

import posixpath
import re
import shutil
from html import escape
from pathlib import Path
from urllib.parse import quote

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.errors import ConfigError
from sphinx.writers.html5 import HTML5Translator

from . import command
from .directive import LiveFigure

# Folders under _static.
SITE = "cablescope"
FILES = "cablescope-files"


def _is_live(app: Sphinx) -> bool:
    """Report whether the output is for a browser. An e-book is HTML too, and runs no scripts."""
    return app.builder.format == "html" and app.builder.name != "epub"


def _is_address(site: str) -> bool:
    return site.startswith(("https://", "http://"))


def _find_site(app: Sphinx) -> Path:
    if app.config.cablescope_site:
        places = [Path(app.confdir, app.config.cablescope_site)]
    elif program := command.find(app.config.cablescope_command):
        prefix = Path(program).resolve().parent.parent
        places = [prefix / "share/cablescope/site", prefix / "site"]  # installed, and in a checkout's build folder
    else:
        places = []
    for place in places:
        if (place / "cablescope.js").is_file():
            return place
    raise ConfigError(
        "Cablescope's site was not found: put an installed cablescope on PATH, "
        "or set cablescope_site to the folder or the address that holds cablescope.js"
    )


def copy_site(app: Sphinx) -> None:
    """Replace the copy of the site under _static, unless the site is served from elsewhere."""
    if _is_live(app) and not _is_address(app.config.cablescope_site):
        site, copy = _find_site(app), Path(app.outdir, "_static", SITE)
        shutil.rmtree(copy, ignore_errors=True)
        shutil.copytree(site, copy, copy_function=shutil.copyfile)


def add_script(app: Sphinx, _page: str, _template: str, _context: object, doctree: nodes.document | None) -> None:
    """Load the element's script on the pages that hold a figure."""
    if doctree is not None and doctree.next_node(LiveFigure) is not None:
        site = app.config.cablescope_site
        app.add_js_file(f"{site.rstrip('/') if _is_address(site) else SITE}/cablescope.js", type="module")


def keep_static(app: Sphinx, doctree: nodes.document, _page: str) -> None:
    """Leave only the static figure wherever the live one cannot run."""
    if not _is_live(app):
        for node in list(doctree.findall(LiveFigure)):
            node.replace_self(node.children)


def visit_figure(self: HTML5Translator, node: LiveFigure) -> None:
    """Publish the figure's files, and open its element."""
    attributes = dict(node["html"])
    for name, source in node["files"].items():
        copy = Path(self.builder.outdir, "_static", FILES, name)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, copy)
        root = posixpath.dirname(self.builder.imgpath)  # from this page
        attributes.setdefault("src", posixpath.join(root, "_static", FILES, quote(name)))
    self.body.append("<cablescope-figure" + "".join(f' {k}="{escape(v)}"' for k, v in attributes.items()) + ">")
    if node["text"]:
        # A script's text is taken as it is, but for these two tags, which would move its end.
        text = re.sub(r"<(/?script)", r"<\\\1", node["text"], flags=re.IGNORECASE)
        self.body.append(f'<script type="text/plain">{text}</script>')


def depart_figure(self: HTML5Translator, _node: LiveFigure) -> None:
    """Close the element."""
    self.body.append("</cablescope-figure>\n")
