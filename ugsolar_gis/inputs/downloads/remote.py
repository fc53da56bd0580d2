"""A file on a server, read by range. What arrives is kept, so a broken download goes on."""

import io
import re
import shutil
from collections.abc import Callable
from functools import partial
from http import HTTPStatus
from pathlib import Path
from typing import NamedTuple

import requests

from ugsolar_gis.atomic import output_file
from ugsolar_gis.inputs.downloads.cache import cache_path
from ugsolar_gis.inputs.downloads.download import Request, send, start_of_body

BLOCK_BYTES = 2**16


class _Range(NamedTuple):
    """Where a response's body starts in the file, and the size of the whole file."""

    first_byte: int
    file_bytes: int


class RemoteFile(io.RawIOBase):
    """A file on a server, whose blocks are downloaded into the cache as they are read.

    ``on_arrival`` is told the size of each block that is downloaded.
    """

    def __init__(
        self, url: str, on_arrival: Callable[[int], None], session: requests.Session
    ) -> None:
        self.request = Request(url)
        self.on_arrival = on_arrival
        self.session = session
        self.position = 0
        # The first response tells the file's size, and its version, which names the folder.
        self.size = 0
        self.folder = cache_path(url)
        self._knows_version = False
        self._download_blocks(0, 0)

    def readable(self) -> bool:
        """Tell ``io`` that the file can be read."""
        return True

    def seekable(self) -> bool:
        """Tell ``io`` that the file can be read from any position."""
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        """Move to a position in the file, and return it."""
        self.position = max(position_after_seek(offset, whence, self.position, self.size), 0)
        return self.position

    def read(self, size: int | None = -1) -> bytes:
        """Read ``size`` bytes, or all the rest, downloading the blocks that the cache lacks."""
        start = self.position
        stop = self.size if size is None or size < 0 else min(start + size, self.size)
        if stop <= start:
            return b""
        blocks = range(start // BLOCK_BYTES, (stop - 1) // BLOCK_BYTES + 1)
        self._download_missing(blocks)
        data = b"".join(self._block_path(number).read_bytes() for number in blocks)
        self.position = stop
        skipped = start % BLOCK_BYTES
        return data[skipped : skipped + stop - start]

    def delete_blocks(self) -> None:
        """Remove the file's blocks from the cache."""
        shutil.rmtree(self.folder, ignore_errors=True)

    def _block_path(self, number: int) -> Path:
        return self.folder / str(number)

    def _download_missing(self, blocks: range) -> None:
        """Ask for each unbroken run of missing blocks, until none is left."""
        while True:
            missing = [number for number in blocks if not self._block_path(number).exists()]
            if not missing:
                return
            end_of_run = next(number for number in missing if number + 1 not in missing)
            self._download_blocks(missing[0], end_of_run)

    def _download_blocks(self, first: int, last: int) -> None:
        headers = {
            "Range": f"bytes={first * BLOCK_BYTES}-{(last + 1) * BLOCK_BYTES - 1}",
            "Accept-Encoding": "identity",
        }
        send(self.request, partial(self._store_blocks, first), self.session, headers)

    def _store_blocks(self, first_wanted: int, response: requests.Response) -> None:
        """Store a response's whole blocks. A server that ignores the range sends them all."""
        sent = _range_of(response)
        is_web_page = "html" in response.headers.get("Content-Type", "")
        if sent is None or sent.first_byte % BLOCK_BYTES or is_web_page:
            raise self.request.unexpected_reply(start_of_body(response))
        self._note_version(response, sent.file_bytes)

        number = sent.first_byte // BLOCK_BYTES
        unstored = b""
        try:
            for chunk in response.iter_content(BLOCK_BYTES):
                unstored += chunk
                while 0 < self._block_size(number) <= len(unstored):
                    size = self._block_size(number)
                    with output_file(self._block_path(number)) as scratch:
                        scratch.write_bytes(unstored[:size])
                    self.on_arrival(size)
                    unstored = unstored[size:]
                    number += 1
        except requests.RequestException:
            if number <= first_wanted:  # while anything new arrives, a break costs no attempt
                raise
        if not self._block_path(first_wanted).exists():
            raise self.request.unexpected_reply(unstored)

    def _block_size(self, number: int) -> int:
        """The last block is short, and any past it has no bytes."""
        return max(min(BLOCK_BYTES, self.size - number * BLOCK_BYTES), 0)

    def _note_version(self, response: requests.Response, file_bytes: int) -> None:
        """Keep blocks in a folder for the file's version, so that two versions are never mixed."""
        version = response.headers.get("ETag") or response.headers.get("Last-Modified")
        folder = cache_path(f"{self.request.url} {file_bytes} {version}")
        if self._knows_version and folder != self.folder:
            raise self.request.failure("The file changed on the server meanwhile. Try again.")
        self.size = file_bytes
        self.folder = folder
        self._knows_version = True


def position_after_seek(offset: int, whence: int, position: int, size: int) -> int:
    """Give where ``seek(offset, whence)`` leads from ``position``, in a file of ``size`` bytes."""
    if whence == io.SEEK_CUR:
        return position + offset
    if whence == io.SEEK_END:
        return size + offset
    return offset


def _range_of(response: requests.Response) -> _Range | None:
    """Read which part of the file a response holds; None if its headers do not say."""
    if response.status_code == HTTPStatus.OK:
        length = response.headers.get("Content-Length", "")
        return _Range(0, int(length)) if length.isdecimal() else None
    match = re.fullmatch(r"bytes (\d+)-\d+/(\d+)", response.headers.get("Content-Range", ""))
    if match is None:
        return None
    return _Range(first_byte=int(match[1]), file_bytes=int(match[2]))
