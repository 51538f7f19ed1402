"""The reference lists every public name, and the docstrings that it shows are complete."""

import dataclasses
import inspect
import re
from importlib import import_module

import pytest

import igraph_backend
from tests.support.paths import ROOT

DOCS = ROOT / "docs"
MODULES = ["nx_stc", "nx_stc.generators", "nx_stc.reductions"]
PUBLIC = {
    f"{module}.{name}": getattr(import_module(module), name)
    for module in MODULES
    for name in import_module(module).__all__
}
ORIGINALS = {name.rpartition(".")[2]: name for name in PUBLIC}
ADAPTED = [
    x for x in igraph_backend.__all__ if getattr(igraph_backend, x) is not PUBLIC[ORIGINALS[x]]
]
NEED_MATPLOTLIB = {"nx_stc.draw", "nx_stc.draw_cactus"}  # an extra, so their doctests may not run
CLASSES = {name: x for name, x in PUBLIC.items() if inspect.isclass(x)}
FUNCTIONS = {name: x for name, x in PUBLIC.items() if callable(x) and name not in CLASSES}
METHODS = {
    f"{owner}.{name}": x
    for owner, cls in CLASSES.items()
    for name in vars(cls)
    if inspect.isfunction(x := getattr(cls, name)) and not name.startswith("_")
}


def in_the_reference():
    """The full name of each object that a page of docs/api shows."""
    for page in (DOCS / "api").glob("*.md"):
        module = last = None
        pattern = r"^(?:\.\. ([\w-]+):|   :(members)): (.+)"
        for directive, members, name in re.findall(pattern, page.read_text("utf-8"), re.MULTILINE):
            if members:
                yield from (f"{last}.{member}" for member in name.split(", "))
            elif directive == "currentmodule":
                module = name
            elif directive == "automodule":
                yield (module := name)
            else:
                yield (last := f"{module}.{name}")


def entries(documented, title):
    """The names that a numpydoc section describes, by a type or in words."""
    text = inspect.getdoc(documented) + "\n"
    section = re.search(rf"^{title}\n-+\n(.*?)(?=^\S[^\n]*\n-+\n|\Z)", text, re.M | re.S)
    heads = re.findall(r"^(\S.* : .*|\S.*(?=\n +\S))", section[1], re.M) if section else []
    return [name.strip("\\* ") for head in heads for name in head.split(" : ")[0].split(",")]


def test_the_reference_shows_each_public_name_once():
    adapted = ["igraph_backend", *(f"igraph_backend.{name}" for name in ADAPTED)]
    assert sorted(in_the_reference()) == sorted([*PUBLIC, *METHODS, *adapted])


@pytest.mark.parametrize("name", ADAPTED)
def test_the_igraph_interface_refers_to_the_original_and_lists_what_differs(name):
    function, original = getattr(igraph_backend, name), ORIGINALS[name]
    assert f":func:`{original}`" in function.__doc__
    ours, theirs = (inspect.signature(x).parameters for x in (function, PUBLIC[original]))
    differing = ours.keys() ^ theirs.keys() - {"backend_kwargs"}
    assert [x for x in differing - {"backend"} if f"`{x}" not in igraph_backend.__doc__] == []
    for shared in ours.keys() & theirs.keys() - {"max_edges"}:
        assert ours[shared].default == theirs[shared].default


def test_the_entry_page_leads_to_every_page_and_name():
    text = (DOCS / "api.md").read_text("utf-8")
    pages = {page.stem for page in (DOCS / "api").glob("*.md")}
    assert set(re.findall(r"^api/(.+)", text, re.MULTILINE)) == pages
    ours = {name.rpartition(".")[2] for name in FUNCTIONS | CLASSES if name.startswith("nx_stc.")}
    assert set(re.findall(r"^   (\w+)$", text, re.MULTILINE)) == ours


@pytest.mark.parametrize("name", FUNCTIONS | METHODS)
def test_every_parameter_is_documented(name):
    function = (FUNCTIONS | METHODS)[name]
    parameters = set(inspect.signature(function).parameters) - {"self", "backend", "backend_kwargs"}
    assert sorted(entries(function, "Parameters")) == sorted(parameters)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_function_has_an_example_and_says_what_it_returns(name):
    function = FUNCTIONS[name]
    assert ">>> " in function.__doc__ or name in NEED_MATPLOTLIB
    if inspect.signature(function).return_annotation not in (None, "None"):
        assert entries(function, "Returns") or entries(function, "Yields")


@pytest.mark.parametrize("name", CLASSES)
def test_every_attribute_is_documented(name):
    cls = CLASSES[name]
    fields = (
        [field.name for field in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    )
    attributes = {x for x in (*vars(cls), *fields) if x[0] != "_" and f"{name}.{x}" not in METHODS}
    assert attributes <= set(entries(cls, "Attributes"))
