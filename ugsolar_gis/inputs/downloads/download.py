"""The only code that uses the network: cached downloads with time-outs and bounded retries."""

import hashlib
import json
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from time import sleep
from urllib.parse import urlencode, urlsplit

import platformdirs
import requests

from ugsolar_gis.atomic import output_file
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import progress, warn
from ugsolar_gis.inputs.files import Json
from ugsolar_gis.inputs.tables.formats.power import complaints

ATTEMPTS = 4
TIMEOUT = (15, 120)  # seconds to connect, and between bytes
FIRST_WAIT, LONGEST_WAIT = 1.0, 60.0
LARGEST = 500_000_000


def fetch_json(
    url: str,
    query: Mapping[str, object] | None = None,
    *,
    check: Callable[[Json], object],
    refresh: bool = False,
) -> Json:
    """A JSON response, from the cache if it is there. Only what passes ``check`` is cached."""
    address = f"{url}?{urlencode(query)}" if query else url
    cache = Path(os.environ.get("UGSOLAR_CACHE") or platformdirs.user_cache_dir("ugsolar-gis"))
    cached = cache / f"{hashlib.sha256(address.encode()).hexdigest()[:32]}.json"
    if cached.exists() and not refresh:
        try:
            return json.loads(cached.read_bytes())
        except ValueError:
            warn(f"The cached copy {cached} is damaged, so it is downloaded again.")
    body = _download(address)
    try:
        document = json.loads(body)
        check(document)
    except UgsolarError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError):
        raise UgsolarError(
            f"{urlsplit(url).netloc} did not answer with the data expected. A proxy or a sign-in "
            "page may be in the way, or the service has changed: download the file in a browser."
        ) from None
    with output_file(cached) as scratch:
        scratch.write_bytes(body)
    return document


def _download(address: str) -> bytes:
    host, cause = urlsplit(address).netloc, ""
    for attempt in range(ATTEMPTS):
        wait = FIRST_WAIT * 2**attempt
        progress(f"Downloading from {host}")
        try:
            with requests.get(address, timeout=TIMEOUT, stream=True) as response:
                status, body = response.status_code, _body(response, host)
                asked = response.headers.get("Retry-After", "")
        except requests.RequestException as error:
            cause = "timed out" if "timed out" in str(error) else "the connection failed"
        else:
            if status == 200:
                return body
            if status != 429 and status < 500:
                raise UgsolarError(f"{host} refused the request (HTTP {status}). {_reason(body)}")
            cause, wait = f"HTTP {status}", int(asked) if asked.isdigit() else wait
        if attempt < ATTEMPTS - 1:
            sleep(min(wait, LONGEST_WAIT))
    raise UgsolarError(
        f"Could not download from {host} in {ATTEMPTS} attempts: {cause}. "
        "Check the internet connection, or try again later."
    )


def _body(response: requests.Response, host: str) -> bytes:
    body = bytearray()
    expected = response.headers.get("Content-Length", "")
    for chunk in response.iter_content(2**16):
        body += chunk
        if len(body) > LARGEST:
            raise UgsolarError(f"The download is over {LARGEST:,} bytes. Ask for fewer years.")
        if expected.isdigit():
            progress(f"Downloading from {host}", min(len(body) / max(int(expected), 1), 1))
    return bytes(body)


def _reason(body: bytes) -> str:
    try:
        return complaints(json.loads(body)) or "Check the options."
    except ValueError:
        return "The service may have moved: download the file in a browser."
