"""A damaged file gives a graph or a one-line error: never a traceback, a hang or a huge array.

``--hypothesis-profile=thorough`` tries 200 times as many.
"""

import io
import random
import re
import signal
import tracemalloc
import warnings
from contextlib import contextmanager

import pytest

from nx_stc._batch.jobs import read_jobs
from nx_stc._files.demands import demands_of
from nx_stc._files.formats import FORMATS
from nx_stc._files.reading import load_graph
from nx_stc._files.request import Request
from nx_stc._files.text import FileFormatError, Text
from tests.support.files import SAMPLES, TNTP, TRIPS, graphml, read
from tests.support.misread import ROWS

SEEDS = [row["path"].read_bytes() for row in ROWS] + [
    text.encode()
    for text in (
        *SAMPLES.values(),
        TNTP,
        TRIPS,
        "IheA@GUAo\n",
        ":Fa@x^\n",
        "3 2 011\n4 2 7\n5 1 7 3 1\n6 2 1\n",
        "a b {'weight': 1.5}\nb a {'weight': 1.5}\na b {}\n",
        'Survey\nfrom;to;weight;state\n"a";b;1,5;open\nb;a;1,5;\nb;c;2;included\n',
    )
]
PIECES = [
    *(bytes([byte]) for byte in b"\0\xff\n\t ,;:|\"'#%*<>[]{}-.01e"),
    *(word.encode() for word in ("-1", "1e999", "nan", "9" * 12, "9" * 5000, "²", "٣", "\ufeff")),
]
MOST_SECONDS, MOST_BYTES = 20, 2**26


def damaged(rng):
    data = rng.choice(SEEDS)
    for _ in range(rng.choice([1, 1, 2, 5])):
        pattern = rng.choice([rb".", rb"\w+|\W", rb"[^\n]*\n?"])
        parts = re.findall(pattern, data, re.DOTALL) or [b""]
        i, other = rng.randrange(len(parts)), rng.choice(parts)
        match rng.randrange(6):
            case 0:
                del parts[i]
            case 1:
                parts[i] = rng.choice(PIECES)
            case 2:
                parts.insert(i, rng.choice(PIECES))
            case 3:
                parts[i] = other
            case 4:
                parts.insert(i, other * min(rng.choice([1, 2, 300]), 10**4 // (len(other) + 1)))
            case 5:
                parts[i:] = [rng.choice([b"", rng.choice(SEEDS)[i:]])]
        data = b"".join(parts)
    return data


def read_somehow(rng, data):
    file, use = io.BytesIO(data), rng.random()
    if use < 0.15:
        return all(len(x) == 3 for x in demands_of(Text.read(file), list("01234"), Request()))
    if use < 0.2:
        return all(job.name for job in read_jobs(file, None, None))
    choices = {
        "format": list(FORMATS),
        "weight": ["weight", "length", "3"],
        "partition": ["state"],
        "columns": [("1", "2"), ("0", "1"), ("3", "from"), (2, 3)],
        "repeats": ["merge"],
        "combine": ["sum", "min"],
        "index": [1],
    }
    options = {name: rng.choice(x) for name, x in choices.items() if rng.random() < 0.12}
    G = load_graph(file, max_nodes=10**4, **options)
    return len(G.to_networkx()) == len(G.nodes) and G.tails.min(initial=0) >= 0


@contextmanager
def capped():
    def give_up(*_):
        pytest.fail("the reader hangs")

    previous = signal.signal(signal.SIGVTALRM, give_up)
    signal.setitimer(signal.ITIMER_VIRTUAL, MOST_SECONDS, 1)  # again, if the failure is swallowed
    tracemalloc.reset_peak()
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
    assert tracemalloc.get_traced_memory()[1] < MOST_BYTES


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="the cap on time needs Unix")
def test_damaged_files(examples, request):
    tracemalloc.start()
    request.addfinalizer(tracemalloc.stop)
    errors = []
    for seed in range(8 * examples):
        data = damaged(rng := random.Random(seed))
        with capped(), warnings.catch_warnings(action="ignore", category=UserWarning):
            try:
                assert read_somehow(rng, data)
            except FileFormatError as error:
                errors.append(str(error))
            except Exception as error:
                error.add_note(f"seed {seed}: {data[:2000]!r}")
                raise
    assert [error for error in errors if "\n" in error] == []
    assert examples < len(errors) < 7 * examples


def test_what_longer_runs_have_found():
    with pytest.raises(FileFormatError, match="not utf-32-be text"):
        list(read_jobs(io.BytesIO(b"\0\0\0\t\0\x0b\0\0>>planar_code<<"), None, None))
    with pytest.raises(FileFormatError, match="not a non-negative number"):
        read(graphml('<edge source="a" target="b"><data key="w">0x1p+٣</data></edge>'), weight="w")
