"""The user's cache folder."""

import hashlib
import os
from pathlib import Path

import platformdirs

_NAME_LENGTH = 32  # hexadecimal digits


def cache_path(key: str) -> Path:
    """Give the place in the cache for whatever ``key`` names."""
    folder = os.environ.get("UGSOLAR_CACHE") or platformdirs.user_cache_dir("ugsolar-gis")
    name = hashlib.sha256(key.encode()).hexdigest()[:_NAME_LENGTH]
    return Path(folder, name)
