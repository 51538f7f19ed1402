"""The manual's examples run, and its links lead somewhere."""

import doctest
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import nx_stc
from nx_stc._cli.main import main
from tests.support.paths import ROOT

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return "\n".join(re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL))


def run_commands(block, capsys):
    """Where the page shows what a command prints or exits with, it must do just that."""
    pattern = r"^\$ nx-stc (.*)\n((?:[^$].*\n)*)(?:\$ echo \$\?\n(\d+))?"
    for line, shown, status in re.findall(pattern, block, re.MULTILINE):
        command, _, target = line.partition(" > ")
        assert main(shlex.split(command)) == int(status or 0)
        printed = capsys.readouterr().out
        assert printed == shown or not shown
        Path(target or "discarded").write_text(printed)


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if blocks(page, "pycon") or blocks(page, "console")],
    ids=lambda page: page.relative_to(ROOT).as_posix(),
)
def test_examples_run_in_their_order(page, tmp_path, monkeypatch, capsys):
    text = page.read_text("utf-8")
    if re.search("import .*pandapower", text):
        pytest.importorskip("pandapower")
    if re.search("--plot |import matplotlib", text):
        pytest.importorskip("matplotlib").use("agg")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, block in re.findall(r"```(pycon|console)\n(.*?)```", text, re.DOTALL):
        if language == "console":
            run_commands(block, capsys)
            continue
        examples = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
        assert doctest.DocTestRunner().run(examples, clear_globs=False).failed == 0
        names = examples.globs


def test_the_version_is_the_same_everywhere():
    for name, line in ("pyproject.toml", 'version = "{}"'), ("CITATION.cff", "version: {}"):
        assert line.format(nx_stc.__version__) in (ROOT / name).read_text("utf-8").splitlines()


def test_the_reason_for_a_no_is_the_one_shown(capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    page = ROOT / "docs/networks.md"
    main(shlex.split(re.search(r"nx-stc (decide .*) --duplex", page.read_text("utf-8"))[1]))
    assert "bottleneck:" in (out := capsys.readouterr().out)
    assert out in blocks(page, "text")


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_a_checkout_without_kernels_says_what_to_run(tmp_path):
    compiled = shutil.ignore_patterns("*.so", "*.pyd", "__pycache__")
    shutil.copytree(ROOT / "nx_stc", tmp_path / "nx_stc", ignore=compiled)
    command = [sys.executable, "-c", "import nx_stc"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert "pip install -e" in done.stderr
