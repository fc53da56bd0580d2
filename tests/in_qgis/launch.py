"""Run by ``qgis --code``: runs the checks beside it inside the real application, then quits."""

import contextlib
import os
import sys
import traceback
from pathlib import Path

from qgis.PyQt.QtCore import QTimer


def run_checks():
    """Whatever happens, QGIS quits: an error left to it would wait in a window for ever."""
    code = 1
    try:
        import pytest

        checks, log = os.environ["UGSOLAR_CHECKS"], Path(os.environ["UGSOLAR_LOG"])
        options = ["-c", os.devnull, "-p", "no:cacheprovider", "--confcutdir", checks, "-v"]
        options += ["-o", "python_files=test_*.py driving.py"]  # explain asserts in helpers too
        with log.open("w", 1, encoding="utf-8") as file, contextlib.redirect_stdout(file):
            code = pytest.main([checks, *options, "--tb=short", "--capture=sys", "-rP"])
    except Exception:
        traceback.print_exc(file=sys.__stderr__)
    finally:
        os._exit(int(code))


QTimer.singleShot(500, run_checks)
