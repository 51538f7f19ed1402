"""Redraw the manual's pictures of results: ``python docs/images/draw.py``."""

import doctest
import re
import shutil
import tempfile
from contextlib import chdir
from pathlib import Path

from matplotlib.figure import Figure

import nx_stc
from nx_stc import generators
from nx_stc._feeders.tables.tables import Units, read_feeder
from nx_stc._files.request import Request
from nx_stc._files.text import Text

HERE = Path(__file__).resolve().parent


def tutorial_pictures() -> None:
    """Those that the tutorials' own code saves."""
    for page in sorted(HERE.parent.glob("tutorials/*.md")):
        code = "\n".join(re.findall(r"```pycon\n(.*?)```", page.read_text("utf-8"), re.DOTALL))
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            shutil.copytree(HERE.parents[1] / "examples", "examples")
            doctest.run_docstring_examples(code, {}, name=page.name)
            for picture in Path().glob("*.png"):
                shutil.copy(picture, HERE / "tutorials")


def main() -> None:
    tutorial_pictures()

    figure = Figure(figsize=(7, 4), layout="constrained")
    G = nx_stc.read_graph(HERE.parents[1] / "examples/backbone.edges")
    nx_stc.draw(G, nx_stc.solve(G), figure.add_subplot())
    figure.savefig(HERE / "backbone.png", dpi=80)

    figure = Figure(figsize=(7, 4.5), layout="constrained")
    G = nx_stc.read_graph(HERE.parents[1] / "examples/campus-links.csv")
    traffic = nx_stc.read_graph(HERE.parents[1] / "examples/campus-demands.csv", repeats="keep")
    model = {"capacity": "gbps", "demands": traffic, "duplex": True, "partition": "status"}
    nx_stc.draw(G, nx_stc.solve(G, **model), figure.add_subplot())
    figure.savefig(HERE / "campus.png", dpi=80)

    figure = Figure(figsize=(6, 5.5), layout="constrained")
    texts = (Text.read(HERE.parents[1] / f"examples/feeder-{x}.csv") for x in ("lines", "loads"))
    G = read_feeder(*texts, Units(kv=11), Request()).graph
    result = nx_stc.least_loss_tree(G, ["north", "south"], "loss_factor", partition="partition")
    nx_stc.draw(G, result, figure.add_subplot())
    figure.savefig(HERE / "feeder.png", dpi=80)

    figure = Figure(figsize=(11, 4.5), layout="constrained")
    left, right = figure.subplots(1, 2)
    G = generators.random_tight_graph(14, 4, seed=3)
    nx_stc.draw(G, nx_stc.tight_spanning_tree(G), left)
    nx_stc.draw_cactus(nx_stc.minimum_cut_cactus(G), right)
    figure.savefig(HERE / "cactus.png", dpi=80)

    figure = Figure(figsize=(13, 4), layout="constrained")
    left, middle, right = figure.subplots(1, 3)
    nx_stc.draw(generators.flower_gadget(5, 9), ax=left)
    G = generators.bottleneck_gadget(4)
    nx_stc.draw(G, G.graph["tree"], middle)
    nx_stc.draw(generators.double_weight_gadget(2, 4), ax=right)
    figure.savefig(HERE / "gadgets.png", dpi=80)


if __name__ == "__main__":
    main()
