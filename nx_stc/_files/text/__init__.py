"""Getting text: from bytes to lines and numbers, and naming what is no graph file."""

from nx_stc._files.text.lines import MAX_NODES, MAX_UNPACKED_BYTES, Text
from nx_stc._files.text.streams import FileFormatError

__all__ = ["MAX_NODES", "MAX_UNPACKED_BYTES", "FileFormatError", "Text"]
