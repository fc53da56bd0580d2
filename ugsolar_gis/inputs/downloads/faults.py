"""Why an attempt to download failed, in words that name the cause and the fix."""

import html
import json
import re
import ssl
from dataclasses import dataclass
from http import HTTPStatus
from urllib.parse import urlsplit
from urllib.request import getproxies

import requests
import urllib3

from ugsolar_gis.inputs.tables.formats.power import service_messages

_PROXY_SETTING = "HTTPS_PROXY, or in QGIS under Settings > Options > Network"
_PROXY_WANTS_PASSWORD = (
    "The proxy asks for a user name and password, or refused those given (HTTP 407). Give them as "
    "http://USER:PASSWORD@HOST:PORT "  # pragma: allowlist secret
    f"in {_PROXY_SETTING}. A proxy that takes only a Windows account (NTLM) cannot be used."
)
_PROXY_ADDRESS_IS_UNUSABLE = (
    "The proxy's address cannot be used. It must be an HTTP proxy, not SOCKS, with any / \\ # ? or "
    "@ in its user name or password written as %2F %5C %23 %3F or %40, and no letters beyond "
    f"Latin-1. Check {_PROXY_SETTING}."
)
_SIGN_IN_WORDS = re.compile(r"\b(sign|log)[ -]?(in|on)\b", re.IGNORECASE)
_PASSWORD_FIELD = re.compile(r"type=.?password", re.IGNORECASE)
_LONGEST_TITLE = 80  # characters


@dataclass(eq=False)
class Fault(Exception):
    """The failure of one attempt."""

    cause: str
    may_pass: bool = False  # so that another attempt is worth making
    pause_seconds: float | None = None  # for which the service wants to be left alone
    reached_service: bool = True  # False only if it is certain that the request never arrived


def check_proxy_address(url: str) -> None:
    """Refuse a proxy whose password would be read as its host, and so be looked up by name."""
    proxy = requests.utils.select_proxy(url, requests.utils.get_environ_proxies(url))
    if proxy is None:
        return
    login, _, _host = proxy.split("://", 1)[-1].rpartition("@")
    if re.search(r"[/?#\\]", login):
        raise Fault(_PROXY_ADDRESS_IS_UNUSABLE, reached_service=False)


def fault_of_status(host: str, status: int, body: bytes, pause_seconds: float | None) -> Fault:
    """Explain a response whose HTTP status is not a success."""
    if status == HTTPStatus.PROXY_AUTHENTICATION_REQUIRED:
        return Fault(_PROXY_WANTS_PASSWORD, reached_service=False)
    if status == HTTPStatus.NETWORK_AUTHENTICATION_REQUIRED:
        return Fault(_sign_in_advice(host), reached_service=False)

    complaint = _complaint_in(body)
    if status == HTTPStatus.TOO_MANY_REQUESTS:
        state = "has had too many requests"
    elif status >= HTTPStatus.INTERNAL_SERVER_ERROR:
        state = "is busy or down"
    else:
        reason = complaint or "The service may have moved, or a proxy may be blocking it."
        return Fault(
            f"{host} refused the request (HTTP {status}). {reason}",
            reached_service=status != HTTPStatus.FORBIDDEN,  # which is said at the door
        )
    cause = f"HTTP {status}. The service {state}: wait, and try again. {complaint}".strip()
    return Fault(cause, may_pass=True, pause_seconds=pause_seconds)


def is_web_page(body: bytes) -> bool:
    """Tell whether a reply is HTML."""
    return body.lstrip().startswith(b"<") and b"html" in body.lower()


def describe_unexpected_reply(host: str, body: bytes) -> str:
    """Say what came in place of the data: a sign-in page, another web page, or something else."""
    if not is_web_page(body):
        return f"{host} did not answer with the data expected. Try again later."
    text = body.decode(errors="replace")
    title = _title_of(text)
    # Any site may have a link to sign in, so the rest of a page counts only if it has no title.
    if _PASSWORD_FIELD.search(text) or _SIGN_IN_WORDS.search(title or text):
        return _sign_in_advice(host)
    page = "a web page" if title is None else f"a web page titled {title!r}"
    return (
        f"{host} gave {page} in place of the data. The service may be down, or a proxy may be "
        "blocking it."
    )


def fault_of_connection(host: str, error: Exception) -> Fault:
    """Explain a connection that failed or broke.

    The error's own text is never passed on, since it may hold a proxy's password.
    """
    causes = _causes_of(error)
    for cause in causes:
        if isinstance(cause, ssl.SSLCertVerificationError):
            return _untrusted_certificate(_host_tried(error) or host, cause)
    if tunnel := re.search(r"Tunnel connection failed: (\d{3})", str(error)):
        return _refused_tunnel(host, int(tunnel[1]))
    if isinstance(error, requests.exceptions.ProxyError):
        could_not_connect = _never_connected(causes)
        cause_and_fix = f"the connection to the proxy failed. Check {_PROXY_SETTING}."
        return Fault(cause_and_fix, may_pass=True, reached_service=not could_not_connect)
    if isinstance(error, ValueError):  # as which requests reports any malformed address
        has_proxy = bool(getproxies().keys() - {"no"})
        if has_proxy and not isinstance(error, requests.exceptions.MissingSchema):
            return Fault(_PROXY_ADDRESS_IS_UNUSABLE, reached_service=False)
        return Fault("The service's address is not a web address.", reached_service=False)

    what_happened = "timed out" if "timed out" in str(error) else "the connection failed"
    return Fault(
        f"{what_happened}. Check the internet connection, and try again.",
        may_pass=True,
        reached_service=not _never_connected(causes),
    )


def _title_of(page: str) -> str | None:
    match = re.search(r"<title>(.+?)</title>", page, re.IGNORECASE | re.DOTALL)
    if match is None:
        return None
    return " ".join(html.unescape(match[1]).split())[:_LONGEST_TITLE]


def _sign_in_advice(host: str) -> str:
    return (
        f"A sign-in page answered in place of {host}. Sign in to the network in a browser, and try "
        "again."
    )


def _complaint_in(body: bytes) -> str:
    """Give the service's own words, if the body is JSON and has any."""
    try:
        return service_messages(json.loads(body))
    except ValueError:
        return ""


def _causes_of(error: BaseException) -> list[BaseException]:
    """List an error and all those behind it, as requests and urllib3 each wrap it in their own."""
    causes = [error]
    for cause in causes:  # which grows meanwhile
        for inner in (cause.__cause__, cause.__context__, *cause.args):
            if isinstance(inner, BaseException) and inner not in causes:
                causes.append(inner)
    return causes


def _never_connected(causes: list[BaseException]) -> bool:
    # Among urllib3's errors, a refused connection and an unknown host are of this class too.
    return any(isinstance(cause, urllib3.exceptions.ConnectTimeoutError) for cause in causes)


def _host_tried(error: Exception) -> str | None:
    """Give the host at which the error arose, which after a redirect is not the first one."""
    if isinstance(error, requests.RequestException) and error.request is not None:
        return urlsplit(str(error.request.url)).netloc
    return None


def _untrusted_certificate(host: str, error: ssl.SSLCertVerificationError) -> Fault:
    reason = str(getattr(error, "verify_message", error)).rstrip(".")
    return Fault(
        f"This computer does not trust the certificate shown for {host} ({reason}). If your "
        "network inspects traffic, have its certificate installed on this computer, or set "
        "REQUESTS_CA_BUNDLE to a PEM file of it. Check the computer's date too.",
        reached_service=False,
    )


def _refused_tunnel(host: str, status: int) -> Fault:
    """Explain a proxy's answer to CONNECT, by which an HTTPS request passes through it."""
    if status == HTTPStatus.PROXY_AUTHENTICATION_REQUIRED:
        return Fault(_PROXY_WANTS_PASSWORD, reached_service=False)
    if status >= HTTPStatus.INTERNAL_SERVER_ERROR:
        cause = f"the proxy could not reach it (HTTP {status}). Try again later."
        return Fault(cause, may_pass=True, reached_service=False)
    cause = f"The proxy does not allow {host} (HTTP {status}). Ask those who run it to allow it."
    return Fault(cause, reached_service=False)
