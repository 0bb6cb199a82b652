"""A file on a web server, of which only the bytes that are read are fetched, and each of them once."""

import io
import re
import shutil
import ssl
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from http.client import HTTPException, HTTPResponse, IncompleteRead
from typing import IO, TYPE_CHECKING
from urllib.error import HTTPError, URLError

from lidarplan.errors import InputError
from lidarplan.progress import Progress
from lidarplan.version import VERSION

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

PAUSES_S = (1.0, 2.0, 4.0)
"""Before each new try."""
LONGEST_PAUSE_S = 30.0
"""That a server may ask for."""
TIMEOUT_S = 30.0
CHUNK = 1 << 16
"""Bytes. The first chunk holds the whole header of a cloud-optimised GeoTIFF of a square degree."""
_TRY_LATER = "Check the connection and the proxy (https_proxy, no_proxy) and try again, or name another --mirror."


class NotFound(InputError):
    """The server says that there is no such file."""


class Remote:
    """`store` is an empty file of ours, which takes the fetched bytes at their own offsets."""

    def __init__(self, address: str, store: IO[bytes], progress: Progress) -> None:
        self.address, self.store, self.progress = address, store, progress
        self.size = 0
        self.version: str | None = None
        self.chunks: set[int] = set()
        self.failure: BaseException | None = None
        self._fetch(0, CHUNK)

    def read(self, start: int, count: int) -> bytes:
        end = min(start + count, self.size)
        if missing := [chunk for chunk in range(start // CHUNK, -(-end // CHUNK)) if chunk not in self.chunks]:
            self._fetch(missing[0] * CHUNK, min((missing[-1] + 1) * CHUNK, self.size))
        self.store.seek(start)
        return self.store.read(max(end - start, 0))

    def open(self, path: str, mode: str = "rb") -> io.RawIOBase:
        """For rasterio's `opener`. GDAL also asks for sidecars, and gets none."""
        if not path.endswith("tile.tif"):
            raise FileNotFoundError(path)
        return _Cursor(self)

    @contextmanager
    def telling_failures(self) -> Iterator[None]:
        """An exception cannot pass through GDAL, so the cursor keeps it, and it is raised here."""
        try:
            yield
        finally:
            if self.failure:
                raise self.failure

    def _fetch(self, start: int, end: int) -> None:
        headers = {"Range": f"bytes={start}-{end - 1}", "User-Agent": f"lidarplan/{VERSION}"}
        for pause in (*PAUSES_S, None):
            asked = 0.0
            try:
                with _opener().open(urllib.request.Request(self.address, headers=headers), timeout=TIMEOUT_S) as answer:
                    return self._keep(answer, start, end)
            except HTTPError as error:
                error.close()
                reason = f"the server answered {error.code} {error.reason}"
                if error.code == 404 and not self.size:
                    raise NotFound(f"{self.address}: {reason}.") from None
                if error.code < 500 and error.code not in (408, 429):
                    raise InputError(f"{self.address}: {reason}.", _TRY_LATER) from None
                asked = float(wait) if (wait := error.headers.get("Retry-After", "")).isdecimal() else 0.0
            except (OSError, HTTPException) as error:
                cause = error.reason if isinstance(error, URLError) else error
                if isinstance(cause, ssl.SSLCertVerificationError):
                    remedy = "If a proxy signs the traffic, name its certificate in SSL_CERT_FILE."
                    raise InputError(f"{self.address}: {cause.verify_message}.", remedy) from None
                reason = "the transfer was cut short" if isinstance(cause, IncompleteRead) else str(cause).rstrip(".")
            if pause is not None:
                self.progress(f"Trying again: {reason}", 0, 1)
                time.sleep(max(pause, min(asked, LONGEST_PAUSE_S)))
        raise InputError(f"{self.address}: {reason}, at the last of {len(PAUSES_S) + 1} tries.", _TRY_LATER)

    def _keep(self, answer: HTTPResponse, start: int, end: int) -> None:
        part = re.fullmatch(r"bytes (\d+)-\d+/(\d+)", answer.headers.get("Content-Range", ""))
        if answer.status == 200:  # A server that knows no ranges sends the whole file.
            start, size = 0, answer.length
        elif answer.status == 206 and part and int(part[1]) == start:
            size = int(part[2])
        else:
            raise HTTPException(f"the server answered {answer.status}, and not with the bytes that were asked for")
        version = answer.headers.get("ETag")
        if self.size and (size, version) != (self.size, self.version):
            raise InputError(f"{self.address}: the file changed while it was read.", "Try again.")
        self.store.seek(start)
        shutil.copyfileobj(answer, self.store)
        reached = self.store.tell()
        size = reached if size is None else size
        if not reached or reached < (size if answer.status == 200 else min(end, size)):
            raise IncompleteRead(b"")
        self.size, self.version = size, version
        self.chunks.update(range(start // CHUNK, reached // CHUNK + (reached == size)))


def _opener() -> urllib.request.OpenerDirector:
    """With the proxies of the environment or the system, and for nothing but HTTP and HTTPS, even by a redirect."""
    opener = urllib.request.OpenerDirector()
    for handler in (
        urllib.request.ProxyHandler,
        urllib.request.UnknownHandler,
        urllib.request.HTTPHandler,
        urllib.request.HTTPSHandler,
        urllib.request.HTTPDefaultErrorHandler,
        urllib.request.HTTPRedirectHandler,
        urllib.request.HTTPErrorProcessor,
    ):
        opener.add_handler(handler())
    return opener


class _Cursor(io.RawIOBase):
    def __init__(self, remote: Remote) -> None:
        self.remote, self.position = remote, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self.position = offset + (0, self.position, self.remote.size)[whence]
        return self.position

    def readinto(self, buffer: "WriteableBuffer") -> int:
        view = memoryview(buffer)
        try:
            data = b"" if self.remote.failure else self.remote.read(self.position, len(view))
        except BaseException as failure:  # Ctrl-C too.
            self.remote.failure, data = failure, b""
        view[: len(data)] = data
        self.position += len(data)
        return len(data)
