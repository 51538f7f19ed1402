"""Check that a failed allocation in any kernel becomes a MemoryError.

Usage: python .ci/check_allocations.py build/cython

It reads the C++ that Cython has written. No `noexcept` function may swallow an exception, and each
call that can reach `operator new` must be in a `try`, or the process would abort.
"""

import os
import re
import subprocess
import sys
import sysconfig
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

SWALLOWED = re.compile(r'__Pyx_WriteUnraisable\("([^"]+)"')
CALL = re.compile(r'edge: { sourcename: "([^"]+)" targetname: "([^"]+)"(?: label: "([^"]+)")?')
OPERATOR_NEW = {"_Znwm", "_Znam"}
SOURCE_LINE = re.compile(r'\s*/\* "([^"]+)":(\d+)')


def calls_in(source: Path) -> list[tuple[str, str, str]]:
    """The caller, the callee and the place of each."""
    with tempfile.TemporaryDirectory() as folder:
        # Before C++20, strings are compiled into the library, where the graph would not see them.
        flags = ["-std=c++20", "-O0", "-w", "-S", "-fcallgraph-info"]
        include = f"-I{sysconfig.get_path('include')}"
        subprocess.run(["g++", *flags, include, source, "-o", f"{folder}/kernel.s"], check=True)
        return CALL.findall(Path(folder, "kernel.ci").read_text())


def allocating_lines(source: Path) -> set[int]:
    """Those of `source` that call into the standard library, and can allocate there."""
    callers = defaultdict(list)
    for caller, callee, place in calls_in(source):
        callers[callee].append((caller, place))
    lines, seen, pending = set(), set(OPERATOR_NEW), list(OPERATOR_NEW)
    while pending:
        for caller, place in callers[pending.pop()]:
            if place.startswith(f"{source}:"):
                lines.add(int(place.split(":")[-2]))
            elif caller not in seen:
                seen.add(caller)
                pending.append(caller)
    return lines


def faults_in(source: Path) -> Iterator[str]:
    text = source.read_text()
    for function in SWALLOWED.findall(text):
        yield f"{function} is noexcept, but can raise"
    allocating = allocating_lines(source) if "std::vector<" in text else set()
    is_guarded, origin = False, str(source)
    for number, line in enumerate(text.split("\n"), 1):
        if found := SOURCE_LINE.match(line):
            origin = ":".join(found.groups())
        is_guarded = (is_guarded or line.strip() == "try {") and "catch" not in line.split("(")[0]
        if number in allocating and not is_guarded:
            yield f"{origin} can allocate outside a try: {line.strip()}"


def main(folder: str) -> int:
    sources = sorted(Path(folder).rglob("*.cpp"))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        faults = [fault for some in pool.map(list, map(faults_in, sources)) for fault in some]
    print(*faults, f"{len(faults)} unguarded allocations in {len(sources)} kernels", sep="\n")
    return 1 if faults or not sources else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
