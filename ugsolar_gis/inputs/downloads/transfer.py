"""The download of one raster dataset: its connection, its progress and its remote files."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import rasterio

from ugsolar_gis.feedback import progress
from ugsolar_gis.inputs.downloads.certificates import new_session
from ugsolar_gis.inputs.downloads.remote import BLOCK_BYTES, RemoteFile

_ERRORS_OF_A_BAD_FILE = (rasterio.errors.RasterioError, zipfile.BadZipFile, zlib.error, EOFError)


class Transfer:
    """One dataset's download. A file that is in ``folder`` already is used in place of its URL."""

    def __init__(self, title: str, folder: Path, refresh: bool) -> None:
        self.title = title
        self.folder = folder
        self.refresh = refresh
        self.session = new_session()
        self.files: list[RemoteFile] = []
        self.received_bytes = 0
        self.expected_bytes: int | None = None
        self.fraction_of_tiles = 0.0  # the progress shown while ``expected_bytes`` is unknown

    def find_local_copy(self, url: str) -> Path | None:
        """Find the file that a browser would save from ``url``, whose name may be a pattern."""
        name = url.rpartition("/")[2]
        return next(self.folder.glob(name), None)

    @contextmanager
    def open_remote(self, url: str) -> Iterator[RemoteFile]:
        """Open a file on a server. If it proves unreadable, none of it stays in the cache."""
        file = RemoteFile(url, self._report_arrival, self.session)
        self.files.append(file)
        try:
            yield file
        except _ERRORS_OF_A_BAD_FILE:
            file.seek(0)
            first_block = file.read(BLOCK_BYTES)
            file.delete_blocks()
            raise file.request.unexpected_reply(first_block) from None

    def delete_blocks(self) -> None:
        """Remove the blocks kept for resuming, which are of no use once the result is saved."""
        for file in self.files:
            file.delete_blocks()

    def _report_arrival(self, size: int) -> None:
        self.received_bytes += size
        megabytes = f"{self.received_bytes / 1e6:.1f}"
        fraction = self.fraction_of_tiles
        if self.expected_bytes:
            megabytes += f" of {self.expected_bytes / 1e6:.1f}"
            fraction = min(self.received_bytes / self.expected_bytes, 1)
        progress(f"{self.title}: {megabytes} MB", fraction)
