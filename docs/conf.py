"""Sphinx builds the manual from this folder: see CONTRIBUTING.md."""

import inspect
import warnings

import nx_stc

project = "nx-stc"
author = "The nx-stc developers"
release = nx_stc.__version__

extensions = ["myst_parser", "numpydoc", "sphinx.ext.autodoc", "sphinx.ext.autosummary"]
exclude_patterns = ["_build"]
nitpicky = True
myst_heading_anchors = 3

html_theme = "furo"
html_title = f"nx-stc {release}"
html_show_copyright = False

# The reference. Its pages name each object, so no stubs are generated.
default_role = "code"
autosummary_generate = False
autodoc_typehints = "none"  # the docstrings give the types in words
autodoc_member_order = "bysource"
toc_object_entries_show_parents = "hide"
numpydoc_show_class_members = False

# In a docstring's types, only our own classes become links: the build needs no network.
numpydoc_xref_param_type = True
numpydoc_xref_ignore = "all"
numpydoc_xref_aliases = {
    name: f":class:`~{module.__name__}.{name}`"
    for module in (nx_stc, nx_stc.reductions)
    for name in module.__all__
    if inspect.isclass(getattr(module, name))
}

# NetworkX appends this section to a dispatchable's docstring, and api.md says it once for all.
warnings.filterwarnings("ignore", "Unknown section Backends")


def drop_foreign_aliases(app, config):
    """numpydoc adds links to the manuals of Python and NumPy."""
    config.numpydoc_xref_aliases_complete = numpydoc_xref_aliases


def drop_backends_section(app, what, name, obj, options, lines):
    if "Backends" in (stripped := [line.strip() for line in lines]):
        del lines[stripped.index("Backends") :]


def hide_constructor(app, what, name, obj, options, signature, returns):
    """Only the library makes instances of its classes."""
    return ("", None) if signature and inspect.isclass(obj) else None


def setup(app):
    app.connect("config-inited", drop_foreign_aliases, priority=900)
    app.connect("autodoc-process-docstring", drop_backends_section, priority=100)
    app.connect("autodoc-process-signature", hide_constructor, priority=100)
