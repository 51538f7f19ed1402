"""Tests that need an extra."""

import importlib.util

import pytest

needs_ortools = pytest.mark.skipif(not importlib.util.find_spec("ortools"), reason="no OR-Tools")
