"""Requests with time-outs and bounded retries, and a cache of JSON replies."""

import json
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from http import HTTPStatus
from typing import ClassVar, TypeVar
from urllib.parse import urlencode, urlsplit

import requests

from ugsolar_gis.atomic import output_file
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import progress, warn
from ugsolar_gis.inputs.downloads import faults, waiting
from ugsolar_gis.inputs.downloads.cache import cache_path
from ugsolar_gis.inputs.downloads.certificates import new_session
from ugsolar_gis.inputs.downloads.faults import Fault
from ugsolar_gis.inputs.files import Json
from ugsolar_gis.version import __version__

Result = TypeVar("Result")

CONNECT_SECONDS = 15
SILENCE_SECONDS = 120  # the most that may pass between two bytes
_FIRST_WAIT_SECONDS = 1  # doubled after each attempt
_LARGEST_BYTES = 500_000_000
_CHUNK_BYTES = 2**16
_USER_AGENT = f"ugsolar-gis/{__version__} (solar site screening)"  # Overpass refuses stock ones


@dataclass(frozen=True)
class Request:
    """What is asked of a service. A service with rules of its own has a subclass."""

    url: str
    query: Mapping[str, object] | None = None

    method: ClassVar[str] = "GET"
    attempts: ClassVar[int] = 4
    thinking_seconds: ClassVar[int] = 0  # that the service may take to start its answer

    @property
    def address(self) -> str:
        """The URL with its query."""
        return f"{self.url}?{urlencode(self.query)}" if self.query else self.url

    @property
    def host(self) -> str:
        """The server's name, for messages."""
        return urlsplit(self.url).netloc

    def browser_advice(self) -> str:
        """Say how to get the same data with a browser."""
        return f"Or open this in a browser and save the file: {self.address}"

    def failure(self, cause: str) -> UgsolarError:
        """Make the error for a download that is given up."""
        return UgsolarError(f"{cause} {self.browser_advice()}")

    def unexpected_reply(self, body: bytes) -> UgsolarError:
        """Make the error for a reply that claims success but does not hold the data."""
        return self.failure(faults.describe_unexpected_reply(self.host, body[:_CHUNK_BYTES]))

    def fault_of_status(self, status: int, body: bytes, pause_seconds: float | None) -> Fault:
        """Explain a response whose HTTP status is not a success."""
        return faults.fault_of_status(self.host, status, body, pause_seconds)

    def check_for_refusal(self, body: bytes) -> None:
        """Raise a ``Fault`` if the body is a refusal, though its status was a success."""

    def before_attempt(self) -> None:
        """Do whatever the service requires before each attempt."""

    def after_fault(self, fault: Fault) -> None:
        """Take note of an attempt that failed."""


def service_url(name: str, usual: str) -> str:
    """Give a service's base address, which ``UGSOLAR_NAME_URL`` replaces."""
    return os.environ.get(f"UGSOLAR_{name}_URL", usual).rstrip("/")


def fetch_json(request: Request, *, check: Callable[[Json], object], refresh: bool = False) -> Json:
    """Get a JSON reply, from the cache if it is there. Only what passes ``check`` is cached."""
    cached = cache_path(request.address).with_suffix(".json")
    if cached.exists() and not refresh:
        try:
            return _parse_and_check(cached.read_bytes(), check, request)
        except UgsolarError:
            warn(f"The cached copy {cached} is unusable, so it is downloaded again.")
    with new_session() as session:
        body = send(request, partial(_read_body, request), session, announce=True)
    document = _parse_and_check(body, check, request)
    with output_file(cached) as scratch:
        scratch.write_bytes(body)
    return document


def send(
    request: Request,
    read: Callable[[requests.Response], Result],
    session: requests.Session,
    headers: Mapping[str, str] | None = None,
    *,
    announce: bool = False,
) -> Result:
    """Send a request, and return what ``read`` makes of a good response.

    A fault that may pass is tried again, after the pause that the service asks for or else after
    a growing one. With ``announce``, each attempt is shown as progress.
    """
    attempt = 1
    while True:
        request.before_attempt()
        if announce:
            progress(f"Waiting for {request.host}")
        try:
            return _send_once(request, read, session, headers or {})
        except Fault as error:
            fault = error
        request.after_fault(fault)
        _wait_or_give_up(request, fault, attempt)
        attempt += 1


def _send_once(
    request: Request,
    read: Callable[[requests.Response], Result],
    session: requests.Session,
    headers: Mapping[str, str],
) -> Result:
    """Make one attempt, and raise a ``Fault`` if it fails."""
    is_post = request.method == "POST"
    try:
        faults.check_proxy_address(request.url)
        with session.request(
            request.method,
            request.url if is_post else request.address,
            data=request.query if is_post else None,
            headers={"User-Agent": _USER_AGENT, **headers},
            timeout=(CONNECT_SECONDS, SILENCE_SECONDS + request.thinking_seconds),
            stream=True,
        ) as response:
            if response.status_code in (HTTPStatus.OK, HTTPStatus.PARTIAL_CONTENT):
                return read(response)
            pause_seconds = waiting.seconds_to_retry_after(response.headers.get("Retry-After", ""))
            body = start_of_body(response)
    except UgsolarError:
        raise
    except (requests.RequestException, ValueError) as error:
        raise faults.fault_of_connection(request.host, error) from None
    raise request.fault_of_status(response.status_code, body, pause_seconds)


def _wait_or_give_up(request: Request, fault: Fault, attempt: int) -> None:
    if not fault.may_pass:
        raise request.failure(fault.cause)
    seconds = fault.pause_seconds
    if seconds is None:
        seconds = _FIRST_WAIT_SECONDS * 2 ** (attempt - 1)
    if seconds > waiting.LONGEST_WAIT_SECONDS:
        raise request.failure(f"{fault.cause} {waiting.describe_long_pause(seconds, request.host)}")
    if attempt == request.attempts:
        raise request.failure(
            f"Could not download from {request.host} in {attempt} attempts: {fault.cause}"
        )
    waiting.wait(seconds, request.host, "It is busy, or has had too many requests.")


def start_of_body(response: requests.Response) -> bytes:
    """Read enough of a body to tell what it is. One that breaks off is taken as it stands."""
    body = b""
    try:
        for chunk in response.iter_content(_CHUNK_BYTES):
            body += chunk
            if len(body) >= _CHUNK_BYTES:
                break
    except requests.RequestException:
        pass
    return body


def _read_body(request: Request, response: requests.Response) -> bytes:
    """Read the whole of a body, with progress."""
    host = urlsplit(response.url).netloc
    stated_length = response.headers.get("Content-Length", "")
    expected_bytes = int(stated_length) if stated_length.isdecimal() else None
    body = bytearray()
    for chunk in response.iter_content(_CHUNK_BYTES):
        body += chunk
        if len(body) > _LARGEST_BYTES:
            raise UgsolarError(f"The download is over {_LARGEST_BYTES:,} bytes. Ask for less.")
        fraction = min(len(body) / expected_bytes, 1) if expected_bytes else 0
        progress(f"Downloading from {host}: {len(body) / 1e6:.1f} MB", fraction)
    request.check_for_refusal(bytes(body[:_CHUNK_BYTES]))
    return bytes(body)


def _parse_and_check(body: bytes, check: Callable[[Json], object], request: Request) -> Json:
    """Parse JSON. If ``check`` trips over its structure, it is not the data expected."""
    try:
        document = json.loads(body)
        check(document)
    except UgsolarError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError):
        raise request.unexpected_reply(body) from None
    return document
