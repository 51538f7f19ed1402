"""Runs of small graphs, from graph6 text to rows without a Python object for each."""

from libc.stdint cimport int64_t
from libcpp.string cimport string, to_string

from nx_stc._core.kernels.bits cimport lowest_bit
from nx_stc._core.kernels.containers cimport vector
from nx_stc._core.strategies.exact.small cimport MOST_VERTICES, SmallSearch

from nx_stc._core.kernels.memory import prepare_thread

cdef int MOST_VALUE = MOST_VERTICES * MOST_VERTICES // 4  # the edges across a cut


cdef inline int _line_length(int n) noexcept nogil:
    """With its line break."""
    return 2 + (n * (n - 1) // 2 + 5) // 6


def small_run(str text, Py_ssize_t start):
    """Where the lines from `start` on stop being plain graph6 of small graphs, and their number."""
    cdef Py_ssize_t count = 0, end, i
    cdef int n
    while start < len(text):
        n = <int><Py_UCS4>text[start] - 63
        end = start + _line_length(n) if 0 < n <= MOST_VERTICES else len(text) + 1
        if end > len(text) or text[end - 1] != "\n":
            break
        for i in range(start, end - 1):
            if not 63 <= <int><Py_UCS4>text[i] <= 126:
                return start, count
        start, count = end, count + 1
    return start, count


def solve_run(str text, int64_t position, bytes row_end, size_t most_extremes):
    """The rows, if they have a `row_end`; how often each value came; and graphs of the largest."""
    prepare_thread()
    cdef SmallSearch search = SmallSearch()
    cdef bytes encoded = text.encode(), ending = row_end or b""
    cdef const char* lines = encoded
    cdef const char* end_of_row = ending
    cdef string rows
    cdef vector[int64_t] counts = vector[int64_t](MOST_VERTICES * MOST_VERTICES)
    cdef vector[size_t] extremes  # where their lines start
    cdef size_t start = 0, size = len(encoded), ending_size = len(ending), length
    cdef int largest = 0, m, value
    with nogil:
        while start < size:
            m = _decode(&lines[start], search)
            value, length = search.solve(0, MOST_VALUE), _line_length(search.n) - 1
            counts[value] += 1
            if value > largest:
                largest = value
                extremes.clear()
            if value == largest and extremes.size() < most_extremes:
                extremes.push_back(start)
            if ending_size:
                _write_row(rows, position, lines + start, length, m, search)
                rows.append(end_of_row, ending_size)
            start, position = start + length + 1, position + 1
    histogram = {value: counts[value] for value in range(largest + 1) if counts[value]}
    return rows, histogram, [text[start:text.index("\n", start)] for start in extremes]


def pick_run(str text, int least, int most):
    """The lines whose stc is in that range. Only the limits at its two ends are tried."""
    prepare_thread()
    cdef SmallSearch search = SmallSearch()
    cdef bytes encoded = text.encode()
    cdef const char* lines = encoded
    cdef string picked
    cdef size_t start = 0, size = len(encoded)
    with nogil:
        while start < size and least <= min(most, MOST_VALUE):
            _decode(&lines[start], search)
            if most >= MOST_VALUE or search.solve(most, most) <= most:
                if least <= 0 or search.solve(least - 1, least - 1) >= least:
                    picked.append(lines + start, _line_length(search.n))
            start += _line_length(search.n)
    return picked


def small_value(str line):
    """The stc of one line of graph6, with its line break; or None if it is no small graph."""
    if small_run(line, 0) != (len(line), 1):
        return None
    cdef SmallSearch search = SmallSearch()
    _decode(line.encode(), search)
    return search.solve(0, MOST_VALUE)


cdef int _decode(const char* line, SmallSearch search) noexcept nogil:
    """Return the number of edges."""
    cdef int place = 6, m = 0, u, v, bit
    search.n = line[0] - 63
    for v in range(search.n):
        search.neighbors[v] = 0
        for u in range(v):
            bit = (line[place // 6] - 63) >> (5 - place % 6) & 1
            search.neighbors[v] |= bit << u
            search.neighbors[u] |= bit << v
            place, m = place + 1, m + bit
    return m


cdef int _write_row(
    string& row, int64_t position, const char* line, size_t length, int m, SmallSearch search
) except -1 nogil:
    """As `Census.solve` writes it."""
    cdef unsigned int later
    cdef size_t i
    cdef int v
    row.append(b'{"format_version":1,"index":').append(to_string(position)).append(b',"graph":"')
    for i in range(length):
        row.append(2 if line[i] == b"\\" else 1, line[i])
    row.append(b'","nodes":').append(to_string(search.n))
    row.append(b',"edge_count":').append(to_string(m))
    row.append(b',"lower":').append(to_string(search.limit))
    row.append(b',"upper":').append(to_string(search.limit))
    row.append(b',"optimal":true,"edges":[')
    for v in range(search.n):
        later = search.tree[v] >> v << v
        while later:
            row.append(b'["').append(to_string(v)).append(b'","')
            row.append(to_string(lowest_bit(later))).append(b'"],')
            later &= later - 1
    if row.back() == b",":
        row.resize(row.size() - 1)
    row.append(b"],")
