"""A request that keeps the Overpass API's rules, and understands its refusals.

Overpass wants a pause after it has turned a request away, and refuses a query that it has already
had three times within the query's time-out. What was sent when is kept in the cache, so that the
rules also hold for the next query, and for a user who runs the command again at once.
"""

import html
import json
import re
from http import HTTPStatus
from pathlib import Path
from urllib.parse import quote

from ugsolar_gis.atomic import output_file
from ugsolar_gis.inputs.downloads import waiting
from ugsolar_gis.inputs.downloads.cache import cache_path
from ugsolar_gis.inputs.downloads.download import Request
from ugsolar_gis.inputs.downloads.faults import Fault, describe_unexpected_reply, is_web_page

OVERPASS_URL = "https://overpass-api.de/api/interpreter"
TIMEOUT_SECONDS = 300  # of every query
_TURBO_URL = "https://overpass-turbo.eu/"
_MOST_REPEATS = 3
# A query's time-out starts only when it is given a slot, which can take half a minute.
_REMEMBERED_SECONDS = TIMEOUT_SECONDS + 30
_RATE_LIMIT_PAUSE_SECONDS = 30  # the least that its operators ask for
_BUSY_PAUSE_SECONDS = 15
_REPEAT_RULE = (
    f"Overpass refuses a query that it has had {_MOST_REPEATS} times in "
    f"{TIMEOUT_SECONDS // 60} minutes"
)
_ERROR_ON_PAGE = re.compile(r"<strong[^>]*>Error</strong>:(.*?)</p>", re.DOTALL)


class _DuplicateQuery(Fault):
    """Overpass's refusal of a query that it has had too often."""


class OverpassRequest(Request):
    """A query to Overpass. Its text is ``query["data"]``."""

    method = "POST"
    attempts = _MOST_REPEATS
    thinking_seconds = TIMEOUT_SECONDS

    def browser_advice(self) -> str:
        """Send the user to overpass turbo, as Overpass refuses a pasted address: no Referer."""
        text = str((self.query or {})["data"])
        if self.url != OVERPASS_URL and self.url.endswith("/interpreter"):
            server = self.url.removesuffix("interpreter")
            text += "{{data:overpass,server=" + server + "}}"
        return (
            "Or open this in a browser, press Run, then Export, and download the 'raw OSM data' "
            f"(if it says duplicate_query, wait {TIMEOUT_SECONDS // 60} minutes and press Run "
            f"again): {_TURBO_URL}?Q={quote(text, safe='')}"
        )

    def fault_of_status(self, status: int, body: bytes, pause_seconds: float | None) -> Fault:
        """Explain a refusal by Overpass's own page if there is one, and by its status."""
        error = _error_on_page(body)
        if "duplicate_query" in error:
            return _DuplicateQuery(
                f"{_REPEAT_RULE} (duplicate_query), and others may be fetching the same data. "
                "Run this again, and it will wait for its turn; or copy their files."
            )
        if status == HTTPStatus.TOO_MANY_REQUESTS or "rate_limited" in error:
            return Fault(
                "Overpass has had too many requests from your network's address (its rate limit): "
                "wait, and try again.",
                may_pass=True,
                pause_seconds=max(pause_seconds or 0, _RATE_LIMIT_PAUSE_SECONDS),
            )
        if status == HTTPStatus.GATEWAY_TIMEOUT or "::timeout" in error:
            return Fault(
                "Overpass is too busy to take the query: wait, and try again.",
                may_pass=True,
                pause_seconds=max(pause_seconds or 0, _BUSY_PAUSE_SECONDS),
            )
        if status == HTTPStatus.NOT_ACCEPTABLE:
            return Fault(
                f"{self.host} does not accept requests from this program (HTTP 406). A proxy may "
                "have replaced its User-Agent, or the operators may have blocked it. "
                "UGSOLAR_OVERPASS_URL can name another Overpass server.",
                reached_service=False,
            )
        if error:
            return Fault(f"Overpass could not run the query ({error}). Try again later.")
        return super().fault_of_status(status, body, pause_seconds)

    def check_for_refusal(self, body: bytes) -> None:
        """Raise the fault on an error page, which Overpass may send with HTTP 200."""
        if _error_on_page(body):
            raise self.fault_of_status(HTTPStatus.OK, body, None)
        if is_web_page(body):  # somebody else's, so Overpass has not had the query
            raise Fault(describe_unexpected_reply(self.host, body), reached_service=False)

    def before_attempt(self) -> None:
        """Wait until the rules allow the query, and note that it is sent."""
        pause_seconds = max(_read_times(self._pause_file), default=0) - waiting.now()
        if pause_seconds > waiting.LONGEST_WAIT_SECONDS:
            raise self.failure(waiting.describe_long_pause(pause_seconds, self.host))
        if pause_seconds > 0:
            waiting.wait(pause_seconds, self.host, "It asked for a pause after the last request.")

        sent = self._recent_sendings()
        if len(sent) >= _MOST_REPEATS:
            seconds = max(sent) + _REMEMBERED_SECONDS - waiting.now()
            waiting.wait(max(seconds, 0), self.host, f"{_REPEAT_RULE}.")
            sent = []
        _write_times(self._sendings_file, [*sent, waiting.now()])

    def after_fault(self, fault: Fault) -> None:
        """Note the pause that Overpass wants, and how often it has really had the query."""
        if fault.pause_seconds:
            _write_times(self._pause_file, [waiting.now() + fault.pause_seconds])
        if isinstance(fault, _DuplicateQuery):
            _write_times(self._sendings_file, [waiting.now()] * _MOST_REPEATS)
        elif not fault.reached_service:
            _write_times(self._sendings_file, _read_times(self._sendings_file)[:-1])

    @property
    def _pause_file(self) -> Path:
        """The file of the time before which no query may go to this server."""
        return cache_path(self.url).with_suffix(".pause")

    @property
    def _sendings_file(self) -> Path:
        """The file of the times at which this query was sent."""
        return cache_path(self.address).with_suffix(".sent")

    def _recent_sendings(self) -> list[float]:
        """Give the times that still count. Any in the future are from a clock since put right."""
        now = waiting.now()
        times = _read_times(self._sendings_file)
        return [time for time in times if now - _REMEMBERED_SECONDS < time <= now]


def _error_on_page(body: bytes) -> str:
    """Give the text of the first error on one of Overpass's pages; empty for any other body."""
    page = body.decode(errors="replace").lstrip()
    match = _ERROR_ON_PAGE.search(page)
    if match is None or not page.startswith("<"):
        return ""
    return " ".join(html.unescape(match[1]).split())


def _read_times(path: Path) -> list[float]:
    """Read a list of times. A file that is absent or damaged holds none."""
    try:
        return [float(time) for time in json.loads(path.read_bytes())]
    except (OSError, ValueError, TypeError):
        return []


def _write_times(path: Path, times: list[float]) -> None:
    with output_file(path) as scratch:
        scratch.write_text(json.dumps(times), encoding="utf-8")
