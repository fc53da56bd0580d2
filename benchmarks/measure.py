"""Time and peak memory of whole processes. Linux only."""

import multiprocessing
import re
import resource
import subprocess
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import TypeVar

Result = TypeVar("Result")


def timed(command: list[str | Path]) -> tuple[float, float]:
    """Seconds from start to exit, and the peak MB of its largest process, by GNU time."""
    start = time.perf_counter()
    done = subprocess.run(["time", "-f", "%M", *command], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(done.stderr)
    return time.perf_counter() - start, int(done.stderr.split()[-1]) / 1024


def in_fresh_process(function: Callable[..., Result], *arguments: object) -> tuple[Result, float]:
    """The function's result, and the peak memory (MB) of its process or of a child."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measured, function, *arguments).result()


def _measured(function: Callable[..., Result], *arguments: object) -> tuple[Result, float]:
    result = function(*arguments)
    # getrusage would report this process's peak as at least its parent's.
    own = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]
    return result, max(int(own), resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss) / 1024
