"""Sphinx's settings for the manual. `make docs` builds it."""

import sys
from pathlib import Path

from pygments.lexers.python import PythonLexer
from sphinx.highlighting import lexers

import centrilab

sys.path.insert(0, str(Path(__file__).parent))

project = "centrilab"
release = centrilab.__version__

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "numpydoc",
    "ext.bibliography",
    "ext.formulas",
    "ext.generated",
    "ext.row_anchors",
    "ext.repository_links",
]
exclude_patterns = ["_build"]

myst_heading_anchors = 4
myst_enable_extensions = ["deflist"]
highlight_language = "none"
lexers["snakemake"] = PythonLexer()
smartquotes = False  # It would make a dash of the two hyphens of an option.

autosummary_generate = False
autodoc_typehints = "none"
numpydoc_show_class_members = False

html_theme = "pydata_sphinx_theme"
html_title = f"centrilab {release}"
html_show_copyright = False
html_show_sourcelink = False
html_copy_source = False
templates_path = ["theme/templates"]
html_static_path = ["theme/static"]
html_css_files = ["manual.css"]
html_sidebars = {"**": ["contents"]}
html_theme_options = {
    "navbar_center": [],
    "secondary_sidebar_items": ["page-toc"],
    "show_toc_level": 2,
    "footer_start": [],
    "footer_end": [],
}
