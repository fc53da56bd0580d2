"""Run by ``qgis --code``: runs the checks beside it inside the real application, then quits."""

import contextlib
import os
import sys
import traceback
from pathlib import Path

from qgis.core import Qgis
from qgis.PyQt.QtCore import QTimer


def run_checks():
    """Whatever happens, QGIS quits: an error left to it would wait in a window for ever."""
    code = 1
    try:
        import pytest

        checks, log = os.environ["UGSOLAR_CHECKS"], Path(os.environ["UGSOLAR_LOG"])
        folder = checks if Path(checks).is_dir() else str(Path(checks).parent)
        options = ["-c", os.devnull, "-p", "no:cacheprovider", "--confcutdir", folder, "-v"]
        options += ["-o", "python_files=test_*.py driving.py"]  # explain asserts in helpers too
        with log.open("w", 1, encoding="utf-8") as file, contextlib.redirect_stdout(file):
            print("QGIS", Qgis.QGIS_VERSION)
            code = pytest.main(
                [checks, *options, "--tb=short", "--capture=sys", "-rP", "--durations=8"]
            )
    except Exception:
        traceback.print_exc(file=sys.__stderr__)
    finally:
        os._exit(int(code))


QTimer.singleShot(500, run_checks)
