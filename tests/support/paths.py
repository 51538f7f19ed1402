"""Where the tests find their files."""

from pathlib import Path

ROOT = Path(__file__).parents[2]
DATA, EXAMPLES = ROOT / "tests" / "data", ROOT / "examples"
