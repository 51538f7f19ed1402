"""Text formats that would pass for a table, or be refused for the wrong cause."""

import re

from nx_stc._files.text.lines import Text

_BY_IGRAPH = "igraph converts it: igraph.Graph.{}(FILE).write_graphml('graph.graphml')"
_AS_CSV = "save {} as CSV, with a header"
_SKIP = r"(?:.*\n)*?"
_KEY = r"""[\w"'.-]++:"""

#: What each is called, what matches the start of its lines that are no comments, and a way out.
_FOREIGN = {
    "Graphviz DOT": (
        r'(?i)(?>(?://.*\n|/\*(?s:.*?)\*/\s*)*)(strict\s+)?(di)?graph\b\s*("[^"]*"|[\w.]+)?\s*\{',
        "Graphviz converts it: gv2gml FILE > graph.gml",
    ),
    "an SNDlib network": (
        rf"\?SNDlib|{_SKIP}NODES \($|<(?s:.*?)sndlib\.zib\.de",
        _AS_CSV.format("each link's source, target and capacity"),
    ),
    "a MATPOWER case": (
        rf"function\s.*=|{_SKIP}mpc\.(version|baseMVA|bus|branch)\s*=",
        _AS_CSV.format("mpc.branch, and for loads mpc.bus,"),
    ),
    "an OpenDSS script": (
        rf'(?i){_SKIP}new\s+(object=)?"?(circuit|line|linecode|load|transformer)\.',
        _AS_CSV.format("each line's bus1 and bus2, without their phases,"),
    ),
    "an EPANET network": (
        rf"(?i){_SKIP}\[(title|junctions|pipes|reservoirs)\]\s*(;.*)?$",
        _AS_CSV.format("Node1 and Node2 of [PIPES], [PUMPS] and [VALVES]"),
    ),
    "digraph6": (r">>digraph6<<|&[?-~]+$", "nauty converts it: underlyingg FILE graphs.s6"),
    "UCINET DL": (r"(?i)dl[\s,]+n[rcm]?\s*=", _BY_IGRAPH.format("Read_DL")),
    "GDF": (r"(?i)nodedef>", "open it in Gephi and export GEXF"),
    "a Git LFS pointer": (r"version https://git-lfs", "fetch it with git lfs pull"),
    "YAML": (
        rf"(---\n)?(- .*\n- |{_KEY} \[)|---\n{_KEY}\s|{_SKIP}{_KEY}\n(- |{_KEY}\s)",
        "write each link on a line of its own, as the names of its two nodes",
    ),
    "YAML, or lists of neighbours with colons": (
        r"([^\s:,;]+ ?:( [^:\t\n]*)?\n){2,}+\Z",
        "write each node and its neighbours with only spaces between, and add --format adjacency",
    ),
    "output of showg with -c, -d or -eq": (
        r";n\d+g|!Graph \d|\d+ \d+\n\d+ \d+(  \d+ \d+){2,}$",
        "run it without these flags",
    ),
}
_SUFFIXES = {".dot", ".gv", ".lgl", ".tgf", ".yml", ".yaml"}  # which no edge list would have


def opening_of(text: Text) -> list[str]:
    """The first lines that are neither blank nor comments."""
    lines = map(str.strip, text.content[:100_000].split("\n"))
    return [line for line in lines if line and line[0] not in "#%"]


def refuse_foreign(text: Text) -> None:
    opening = "".join(f"{line}\n" for line in opening_of(text))
    for name, (mark, advice) in _FOREIGN.items():
        if re.match(mark, opening, re.MULTILINE):
            raise text.error(None, f"this is {name}, which is not read; {advice}")


def refuse_suffix(text: Text) -> None:
    if text.suffix in _SUFFIXES:
        raise text.error(
            None, f"a {text.suffix} file is not read; convert it, or name its format with --format"
        )
