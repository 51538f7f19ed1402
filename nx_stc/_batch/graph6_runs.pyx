"""Runs of small graphs, from graph6 text to rows without a Python object for each."""

from libc.stdint cimport int64_t
from libcpp.string cimport string, to_string
from libcpp.vector cimport vector

from nx_stc._core.bits cimport lowest_bit
from nx_stc._core.exact.small cimport MOST_VERTICES, SmallSearch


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
    cdef SmallSearch search = SmallSearch()
    cdef string lines = text.encode(), rows, ending = row_end or b""
    cdef vector[int64_t] counts = vector[int64_t](MOST_VERTICES * MOST_VERTICES)
    cdef vector[string] extremes
    cdef size_t start = 0, length
    cdef int largest = 0, m, value
    with nogil:
        while start < lines.size():
            m = _decode(&lines[start], search)
            value, length = search.solve(), _line_length(search.n) - 1
            counts[value] += 1
            if value > largest:
                largest = value
                extremes.clear()
            if value == largest and extremes.size() < most_extremes:
                extremes.push_back(lines.substr(start, length))
            if not ending.empty():
                _write_row(rows, position, lines.substr(start, length), m, search)
                rows.append(ending)
            start, position = start + length + 1, position + 1
    histogram = {value: counts[value] for value in range(largest + 1) if counts[value]}
    return rows, histogram, [line.decode() for line in extremes]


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


cdef void _write_row(
    string& row, int64_t position, string line, int m, SmallSearch search
) noexcept nogil:
    """As `Census.solve` writes it."""
    cdef string value = to_string(search.limit)
    cdef unsigned int later
    cdef char letter
    cdef int v
    row.append(b'{"format_version":1,"index":').append(to_string(position)).append(b',"graph":"')
    for letter in line:
        row.append(2 if letter == b"\\" else 1, letter)
    row.append(b'","nodes":').append(to_string(search.n))
    row.append(b',"edge_count":').append(to_string(m))
    row.append(b',"lower":').append(value).append(b',"upper":').append(value)
    row.append(b',"optimal":true,"edges":[')
    for v in range(search.n):
        later = search.tree[v] >> v << v
        while later:
            row.append(b'["').append(to_string(v)).append(b'","')
            row.append(to_string(lowest_bit(later))).append(b'"],')
            later &= later - 1
    if row.back() == b",":
        row.pop_back()
    row.append(b"],")
