"""Why pip failed, from its log. One cause brings on the symptoms of the next, so order matters."""

from __future__ import annotations

import re
from typing import NamedTuple

from ..child import Failure


class Unfit(Failure):
    """This Python cannot do it, and another might."""


class Offline(Failure):
    """The libraries could not be reached."""


class _Cause(NamedTuple):
    symptom: str  # a regular expression, to search the log with
    kind: type[Failure]
    message: str  # in which {python} and {library} are filled in


_TRY_ANOTHER = "Install Python 3.12 or 3.13, 64-bit, from python.org, and press Set up again."
_PROXY_OPTIONS = "Settings → Options → Network"
_CAUSES = (
    _Cause(
        r"No space left|not enough space|Errno 28|quota exceeded",
        Failure,
        "The disk is full. Free 1 GB on the drive of your QGIS profile, and press Set up again.",
    ),
    _Cause(
        r"Long Path support|WinError 206",
        Failure,
        "A file's path is too long for Windows. Have long paths turned on, or start QGIS with a "
        "short --profiles-path.",
    ),
    _Cause(
        r"Permission denied|Access is denied|used by another process|Read-only file system",
        Failure,
        "A file could not be written. Close any other QGIS, see that no antivirus program blocks "
        "your QGIS profile, and press Set up again.",
    ),
    _Cause(
        r"Wheel .* is invalid|BadZipFile|DO NOT MATCH THE HASHES",
        Failure,
        "A library's file is damaged. Press Set up again or, if it came on a stick, copy the ZIP "
        "afresh and install that.",
    ),
    _Cause(
        r"(?i)ssl module (in Python )?is not available|No module named '?_?ssl",
        Unfit,
        f"{{python}} has no SSL module, so it cannot download anything. {_TRY_ANOTHER}",
    ),
    _Cause(
        r"dependencies for SOCKS",
        Offline,
        f"Set up cannot use a SOCKS proxy. Choose an HTTP proxy in {_PROXY_OPTIONS}.",
    ),
    _Cause(
        r"407 Proxy|error 407|Tunnel connection failed: 407",
        Offline,
        "The proxy asks for a user name and password (HTTP 407). Check them in "
        f"{_PROXY_OPTIONS}. Set up cannot sign in to a proxy that takes only Windows' own sign-in "
        "(NTLM).",
    ),
    _Cause(
        # As OpenSSL, Windows and macOS word it.
        r"unable to get local issuer|self.signed certificate|not trusted",
        Offline,
        "The server's certificate comes from an authority that is not trusted here, as happens "
        "behind a proxy that inspects traffic. Ask the network's administrator for that "
        "authority's certificate as a PEM file. Set PIP_CERT to the file under Settings → Options "
        "→ System → Environment, and restart QGIS.",
    ),
    _Cause(
        r"CERTIFICATE_VERIFY_FAILED|SSLCertVerificationError",
        Offline,
        "The server's certificate was refused. Check this computer's date, and sign in to the "
        "network if it asks you to. If it inspects traffic, set PIP_CERT to its certificate.",
    ),
    _Cause(
        r"ProxyError",
        Offline,
        "The proxy could not be reached, or refused. Check its address and password in "
        f"{_PROXY_OPTIONS}.",
    ),
    _Cause(
        r"from versions: \d|requires a different Python|ResolutionImpossible|resolution-too-deep",
        Unfit,
        f"{{library}} has no wheel for {{python}}. {_TRY_ANOTHER}",
    ),
    _Cause(
        r"NewConnectionError|ConnectionReset|Connection (broken|aborted|interrupted)|SSLError|"
        r"timed out|IncompleteRead|incomplete-download|too many 5\d\d|HTTP error",
        Offline,
        "The libraries could not be downloaded. Check the internet connection and press Set up "
        "again; files already downloaded are kept.",
    ),
    _Cause(
        r"No matching distribution found for hatchling",  # asked for first, and fit for any Python
        Offline,
        "Something answered in place of the libraries' server: a proxy, a firewall or a page to "
        f"sign in on. Try a browser, and check the proxy and its password in {_PROXY_OPTIONS}.",
    ),
    _Cause(
        r"No matching distribution",
        Unfit,
        f"{{library}} has no wheel for {{python}}. {_TRY_ANOTHER}",
    ),
)


def cause_of(log: str, python: str) -> Failure:
    """Return the failure that pip's log shows. ``python`` is what to call the one that ran pip."""
    # A retry that was followed by a download did no harm.
    since_last_download = re.split(r"(?m)^\s*(?:Downloading|Using cached) .*$", log)[-1]
    missing = re.search(r"No matching distribution found for ([\w.-]+)", since_last_download)
    library = f"The library {missing.group(1)}" if missing else "A library"
    for cause in _CAUSES:
        if re.search(cause.symptom, since_last_download):
            return cause.kind(cause.message.format(python=python, library=library))
    return Failure("The libraries could not be installed. The end of the log says why.")
