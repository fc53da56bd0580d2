"""Time and peak memory of whole processes."""

import subprocess
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import psutil


def seconds(command: Sequence[str | Path]) -> float:
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(done.stderr)
    return time.perf_counter() - start


def megabytes(command: Sequence[str | Path]) -> float:
    """The most that its processes hold together. Looking takes time, so this is a run apart."""
    quiet, peak = subprocess.DEVNULL, 0
    process = psutil.Popen(command, stdout=quiet, stderr=quiet)
    while process.poll() is None:
        with suppress(psutil.NoSuchProcess):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(each.memory_info().rss for each in family))
        time.sleep(0.01)
    return peak / 2**20
