"""The checksums of the single files and run records that we wrote, in the user's cache folder.

Losing them costs nothing but a tidy folder: a file that is not on record is set aside.
"""

import json
from contextlib import suppress
from pathlib import Path

from ugsolar_gis.atomic import output_file
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.inputs.downloads.cache import cache_path

FORMAT_VERSION = 1


def remember_checksum(path: Path, checksum: str) -> None:
    """Note what was written at ``path``, if the cache can be written to."""
    with suppress(UgsolarError, OSError), output_file(_entry(path)) as scratch:
        scratch.write_text(json.dumps({"format_version": FORMAT_VERSION, "sha256": checksum}))


def recorded_checksum(path: Path) -> str | None:
    """Look up the checksum of what was last written at ``path``."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        entry = json.loads(_entry(path).read_bytes())
        if entry["format_version"] == FORMAT_VERSION:
            return entry["sha256"]
    return None


def _entry(path: Path) -> Path:
    return cache_path(path.resolve().as_uri()).with_suffix(".written")
