"""A file on a server, read by range. What arrives is kept, so a broken download goes on."""

import io
import re
import shutil
from collections.abc import Callable
from functools import partial

import requests

from ugsolar_gis.atomic import output_file
from ugsolar_gis.inputs.downloads.cache import cache_path
from ugsolar_gis.inputs.downloads.download import Request, send, start_of_body

BLOCK = 2**16


class RemoteFile(io.RawIOBase):
    """``arrived`` is told the size of each block that is downloaded."""

    def __init__(self, url: str, arrived: Callable[[int], None], session: requests.Session) -> None:
        self.request, self.arrived, self.session = Request(url), arrived, session
        self.size, self.position, self.folder = -1, 0, cache_path(url)
        self._get(0, 0)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = 0) -> int:
        self.position = max((0, self.position, self.size)[whence] + offset, 0)
        return self.position

    def read(self, size: int | None = -1) -> bytes:
        start = self.position
        stop = self.size if size is None or size < 0 else min(start + size, self.size)
        if stop <= start:
            return b""
        blocks = range(start // BLOCK, (stop - 1) // BLOCK + 1)
        while missing := [n for n in blocks if not (self.folder / str(n)).exists()]:
            last = next(n for n in missing if n + 1 not in missing)
            self._get(missing[0], last)
        data = b"".join((self.folder / str(n)).read_bytes() for n in blocks)
        self.position = stop
        return data[start % BLOCK :][: stop - start]

    def forget(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)

    def _get(self, first: int, last: int) -> None:
        headers = {"Range": f"bytes={first * BLOCK}-{(last + 1) * BLOCK - 1}"}
        take = partial(self._keep, first)
        send(self.request, take, self.session, headers | {"Accept-Encoding": "identity"})

    def _keep(self, wanted: int, response: requests.Response) -> None:
        """Store whole blocks. A server that ignores the range sends them all."""
        number, data = self._start_of(response) // BLOCK, b""
        try:
            for chunk in response.iter_content(BLOCK):
                data += chunk
                while data and len(data) >= (size := min(BLOCK, self.size - number * BLOCK)) > 0:
                    with output_file(self.folder / str(number)) as scratch:
                        scratch.write_bytes(data[:size])
                    self.arrived(size)
                    number, data = number + 1, data[size:]
        except requests.RequestException:
            if number <= wanted:  # while anything new arrives, a break costs no attempt
                raise
        if not (self.folder / str(wanted)).exists():
            raise self.request.unexpected_reply(data)

    def _start_of(self, response: requests.Response) -> int:
        """Blocks are kept by the file's version, so two versions are never mixed."""
        headers = response.headers
        whole = f"bytes 0-0/{headers.get('Content-Length')}" * (response.status_code == 200)
        span = re.fullmatch(r"bytes (\d+)-\d+/(\d+)", whole or headers.get("Content-Range", ""))
        if not span or int(span[1]) % BLOCK or "html" in headers.get("Content-Type", ""):
            raise self.request.unexpected_reply(start_of_body(response))
        version = headers.get("ETag") or headers.get("Last-Modified")
        folder = cache_path(f"{self.request.url} {span[2]} {version}")
        if self.size >= 0 and folder != self.folder:
            raise self.request.failure("The file changed on the server meanwhile. Try again.")
        self.size, self.folder = int(span[2]), folder
        return int(span[1])
