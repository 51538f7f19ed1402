"""``batch --summary`` on all connected graphs of an order, against the time of nauty's geng."""

import argparse
import shutil
import subprocess
import sys

from benchmarks.common import row, timed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("orders", nargs="*", default=["9", "10"])
    row("order", "geng", "census", "ratio")
    for order in parser.parse_args().orders:
        geng = [shutil.which("geng") or "nauty-geng", "-cq", order]
        baseline = timed(subprocess.run, geng, stdout=subprocess.DEVNULL, check=True)[1]
        with subprocess.Popen(geng, stdout=subprocess.PIPE) as graphs:
            batch = [sys.executable, "-m", "nx_stc", "batch", "-", "--summary"]
            seconds = timed(subprocess.run, batch, stdin=graphs.stdout, check=True)[1]
        row(order, baseline, seconds, seconds / baseline)


if __name__ == "__main__":
    main()
