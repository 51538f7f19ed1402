"""A clean build of the checkout's kernels."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

CHECKOUT = Path(__file__).parents[1]


def git(*arguments: str) -> str:
    return subprocess.check_output(["git", *arguments], cwd=CHECKOUT, text=True)


def copy_checkout(folder: Path) -> None:
    """With its uncommitted changes, and without what an earlier build has left."""
    for name in git("ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0"):
        if (CHECKOUT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(CHECKOUT / name, folder / name)


def build(folder: Path) -> tuple[float, float]:
    """The seconds by the clock, and those of the processors, which other jobs disturb less."""
    started, before = time.perf_counter(), os.times()
    command = [sys.executable, "setup.py", "build_ext"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stdout + done.stderr)
    after = os.times()
    user = after.children_user - before.children_user
    return time.perf_counter() - started, user + after.children_system - before.children_system


def main() -> None:
    with tempfile.TemporaryDirectory() as work:
        copy_checkout(Path(work))
        clock, processors = build(Path(work))
    print(f"{clock:.1f} s by the clock, and {processors:.1f} s on all {os.cpu_count()} cores")


if __name__ == "__main__":
    main()
