"""Time and peak memory of whole processes. Linux only."""

import multiprocessing
import re
import resource
import subprocess
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

import psutil

Result = TypeVar("Result")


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


def in_fresh_process(function: Callable[..., Result], *arguments: object) -> tuple[Result, float]:
    """The function's result, and the peak memory (MB) of its process or of a child."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measured, function, *arguments).result()


def _measured(function: Callable[..., Result], *arguments: object) -> tuple[Result, float]:
    result = function(*arguments)
    # getrusage would report this process's peak as at least its parent's.
    own = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]
    return result, max(int(own), resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss) / 1024
