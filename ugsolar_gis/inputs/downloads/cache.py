"""The user's cache folder."""

import hashlib
import os
from pathlib import Path

import platformdirs


def cache_path(key: str) -> Path:
    """Give the place in the cache for whatever ``key`` names."""
    cache = Path(os.environ.get("UGSOLAR_CACHE") or platformdirs.user_cache_dir("ugsolar-gis"))
    return cache / hashlib.sha256(key.encode()).hexdigest()[:32]
