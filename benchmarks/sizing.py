"""Time the cheapest off-grid systems for 1,000 facilities, as a command.

python -m benchmarks.sizing
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import in_fresh_process


def size(count: int) -> float:
    random = np.random.default_rng(0)
    spans = {"lat": (-1, 3.5), "lon": (30, 34.5), "load": (1, 50)}
    with tempfile.TemporaryDirectory() as folder:
        sites, sized = Path(folder, "sites.csv"), Path(folder, "sized.csv")
        pd.DataFrame({k: random.uniform(*v, count) for k, v in spans.items()}).to_csv(sites)
        start = time.perf_counter()
        command = [sys.executable, "-m", "ugsolar_gis", "size", "--sites", sites, "-o", sized]
        subprocess.run([*map(str, command)], check=True, capture_output=True)
        return time.perf_counter() - start


if __name__ == "__main__":
    for count in (1, 1000):
        seconds, megabytes = in_fresh_process(size, count)
        print(f"{count:,} facilities: {seconds:.1f} s, {megabytes:,.0f} MB")
