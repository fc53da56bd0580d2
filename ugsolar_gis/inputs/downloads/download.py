"""The only code that uses the network: requests with time-outs and bounded retries, and a cache."""

import json
import os
from collections.abc import Callable, Mapping
from time import sleep
from typing import NamedTuple, TypeVar
from urllib.parse import urlencode, urlsplit

import requests

from ugsolar_gis.atomic import output_file
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import progress, warn
from ugsolar_gis.inputs.downloads.cache import cache_path
from ugsolar_gis.inputs.files import Json
from ugsolar_gis.inputs.tables.formats.power import complaints
from ugsolar_gis.version import __version__

Taken = TypeVar("Taken")

ATTEMPTS = 4
TIMEOUT = (15, 120)  # seconds to connect, and between bytes
FIRST_WAIT, LONGEST_WAIT = 1.0, 60.0
LARGEST = 500_000_000
_AGENT = f"ugsolar-gis/{__version__} (solar site screening)"  # Overpass refuses stock ones


class Request(NamedTuple):
    url: str
    query: Mapping[str, object] | None = None
    post: bool = False
    thinking: float = 0  # seconds that the service may take to start its answer
    cooling: float = 0  # seconds that it wants left after HTTP 429

    @property
    def address(self) -> str:
        """What gives the same answer in a browser."""
        return f"{self.url}?{urlencode(self.query)}" if self.query else self.url

    @property
    def host(self) -> str:
        return urlsplit(self.url).netloc

    def failure(self, cause: str) -> UgsolarError:
        return UgsolarError(f"{cause} Or open this in a browser and save the file: {self.address}")

    def unexpected(self) -> UgsolarError:
        return self.failure(
            f"{self.host} did not answer with the data expected. A proxy or a sign-in page may be "
            "in the way: sign in, and try again."
        )


def service(name: str, usual: str) -> str:
    """A service's base address, which ``UGSOLAR_NAME_URL`` replaces."""
    return os.environ.get(f"UGSOLAR_{name}_URL", usual).rstrip("/")


def fetch_json(request: Request, *, check: Callable[[Json], object], refresh: bool = False) -> Json:
    """A JSON response, from the cache if it is there. Only what passes ``check`` is cached."""
    cached = cache_path(request.address).with_suffix(".json")
    if cached.exists() and not refresh:
        try:
            return _checked(cached.read_bytes(), check, request)
        except UgsolarError:
            warn(f"The cached copy {cached} is unusable, so it is downloaded again.")
    progress(f"Waiting for {request.host}")
    body = send(request, _body)
    document = _checked(body, check, request)
    with output_file(cached) as scratch:
        scratch.write_bytes(body)
    return document


def _checked(body: bytes, check: Callable[[Json], object], request: Request) -> Json:
    try:
        document = json.loads(body)
        check(document)
    except UgsolarError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError):
        raise request.unexpected() from None
    return document


def send(
    request: Request,
    take: Callable[[requests.Response], Taken],
    headers: Mapping[str, str] | None = None,
    session: requests.Session | None = None,
) -> Taken:
    """What ``take`` makes of a good response. Faults that may pass are tried again."""
    cause = ""
    for attempt in range(ATTEMPTS):
        wait = FIRST_WAIT * 2**attempt
        try:
            with (session or requests).request(
                "POST" if request.post else "GET",
                request.url if request.post else request.address,
                data=request.query if request.post else None,
                headers={"User-Agent": _AGENT, **(headers or {})},
                timeout=(TIMEOUT[0], TIMEOUT[1] + request.thinking),
                stream=True,
            ) as response:
                if (status := response.status_code) in (200, 206):
                    return take(response)
                said, asked = _reason(response), response.headers.get("Retry-After", "")
        except requests.RequestException as error:
            fault = "timed out" if "timed out" in str(error) else "the connection failed"
            cause = f"{fault}. Check the internet connection, and try again."
        else:
            if status != 429 and status < 500:
                said = said or "The service may have moved."
                raise request.failure(f"{request.host} refused the request (HTTP {status}). {said}")
            fault = "has had too many requests" if status == 429 else "is busy or down"
            cause = f"HTTP {status}. The service {fault}: wait, and try again. {said}".strip()
            wait = max(int(asked) if asked.isdigit() else wait, request.cooling * (status == 429))
        if attempt < ATTEMPTS - 1:
            progress(f"Trying {request.host} again in {min(wait, LONGEST_WAIT):.0f} s")
            sleep(min(wait, LONGEST_WAIT))
    raise request.failure(f"Could not download from {request.host} in {ATTEMPTS} attempts: {cause}")


def _body(response: requests.Response) -> bytes:
    body, host = bytearray(), urlsplit(response.url).netloc
    expected = response.headers.get("Content-Length", "")
    for chunk in response.iter_content(2**16):
        body += chunk
        if len(body) > LARGEST:
            raise UgsolarError(f"The download is over {LARGEST:,} bytes. Ask for less.")
        share = min(len(body) / max(int(expected), 1), 1) if expected.isdigit() else 0
        progress(f"Downloading from {host}: {len(body) / 1e6:.1f} MB", share)
    return bytes(body)


def _reason(response: requests.Response) -> str:
    try:
        return complaints(json.loads(next(response.iter_content(2**16), b"")))
    except ValueError:
        return ""
