"""A web server on loopback that holds tiles, serves ranges, and fails when it is told to."""

import re
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pytest
from rasterio import Affine, MemoryFile


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.asked.append(self.path)
        fault = server.faults(len(server.asked))
        data = server.files.get(re.sub(r"^http://[^/]+", "", self.path))
        if isinstance(fault, int) or data is None:
            return self.send_error(fault or 404)
        first, last = map(int, re.findall(r"\d+", self.headers["Range"]))
        body = data if fault == "no ranges" else data[first : last + 1]
        self.send_response(200 if fault == "no ranges" else 206)
        self.send_header("Content-Range", f"bytes {first}-{first + len(body) - 1}/{len(data)}")
        self.send_header("Content-Length", str(len(body)))
        self.send_header("ETag", "new" if fault == "changed" else "old")
        self.end_headers()
        server.sent += len(body)
        self.wfile.write(body[: len(body) // 2] if fault == "cut" else body)

    def log_message(self, *args):
        pass


@pytest.fixture
def server(monkeypatch):
    """`faults` takes the number of a request, from 1."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr("lidarplan.site.download.remote.PAUSES_S", (0, 0, 0))
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.asked, server.sent, server.faults = {}, [], 0, lambda number: None
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def geotiff(heights, transform, **profile):
    rows, columns = heights.shape
    layout = {"width": columns, "height": rows, "count": 1, "dtype": "float32", "crs": "EPSG:4326"} | profile
    with MemoryFile() as file:
        with file.open(driver="GTiff", transform=transform, tiled=True, **layout) as raster:
            raster.write(heights.astype("float32"), 1)
        return file.read()


def copernicus_path(corner):
    """`corner` is like N34_W118."""
    name = "Copernicus_DSM_COG_10_{}_00_{}_00_DEM".format(*corner.split("_"))
    return f"/{name}/{name}.tif"


def add_copernicus(server, corner, ground, rows=120, columns=120):
    """A coarse tile, laid out as the real ones are: samples on its north and west edges, and none on the others."""
    south, west = (int(part[1:]) * (-1 if part[0] in "SW" else 1) for part in corner.split("_"))
    lon, lat = np.meshgrid(west + np.arange(columns) / columns, south + 1 - np.arange(rows) / rows)
    transform = Affine(1 / columns, 0, west - 0.5 / columns, 0, -1 / rows, south + 1 + 0.5 / rows)
    server.files[copernicus_path(corner)] = geotiff(ground(lon, lat) + 0 * lon, transform)
