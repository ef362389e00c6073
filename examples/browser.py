"""Serves tile functions on loopback as Martin does, for MapLibre GL JS to draw in Chromium."""

import io
import json
import os
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from PIL import Image
from psycopg import sql

from tools.cluster import Connection

# As in the Makefile.
_USERS_CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
_CACHE = Path("/var/cache") if os.geteuid() == 0 else _USERS_CACHE
MAPLIBRE = Path(os.environ.get("CACHE") or _CACHE / "pg_generalize") / "maplibre/maplibre-gl.js"
SECONDS = 120

PAGE = """<!doctype html>
<script src="/maplibre-gl.js"></script>
<body><script type="module">
const post = (path, body) => fetch(path, {method: "POST", body});
try {
  for (const {size: [width, height], ...options} of await (await fetch("/maps")).json()) {
    const container = document.body.appendChild(document.createElement("div"));
    container.style = `width: ${width}px; height: ${height}px`;
    const map = new maplibregl.Map({
      container, pixelRatio: 1, canvasContextAttributes: {preserveDrawingBuffer: true}, ...options,
    });
    await new Promise((resolve, reject) => {
      map.on("idle", resolve);
      map.on("error", event => reject(event.error));
    });
    await post("/picture", await (await fetch(map.getCanvas().toDataURL())).blob());
    map.remove();
  }
} catch (error) {
  await post("/failure", String(error));
}
</script>"""
FLAGS = [
    "--headless",
    # WebGL without a graphics card.
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    # Nothing but this page.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--disable-dev-shm-usage",
    *["--no-sandbox"] * (os.geteuid() == 0),  # It does not start as root otherwise.
]


class _Site(ThreadingHTTPServer):
    def __init__(self, connection: Connection, maps: Sequence[dict[str, Any]]) -> None:
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.connection = connection
        self.maps = maps
        self.pictures: list[Image.Image] = []
        self.failure = ""

    def content(self, path: str) -> tuple[str, bytes] | None:
        match path.strip("/").split("/"):
            case [""]:
                return "text/html", PAGE.encode()
            case ["maplibre-gl.js"]:
                return "text/javascript", MAPLIBRE.read_bytes()
            case ["maps"]:
                return "application/json", json.dumps(self.maps).encode()
            case [function] if function.endswith("_tile"):
                comment = "SELECT obj_description(%s::regproc, 'pg_proc')::json"
                ((tilejson,),) = self.connection.execute(comment, [function])
                tiles = [f"{self.url}/{function}/{{z}}/{{x}}/{{y}}"]
                return "application/json", json.dumps({"tiles": tiles} | tilejson).encode()
            case [function, z, x, y] if function.endswith("_tile"):
                call = sql.SQL("SELECT {}(%s, %s, %s)").format(sql.Identifier(function))
                ((tile,),) = self.connection.execute(call, [z, x, y])
                return "application/x-protobuf", tile
        return None


class _Handler(BaseHTTPRequestHandler):
    server: _Site

    def do_GET(self) -> None:
        found = self.server.content(self.path)
        kind, body = found or ("text/plain", b"")
        self.send_response(200 if found else 404)
        self.send_header("Content-Type", kind)
        self.end_headers()
        self.wfile.write(body)

    def do_POST(self) -> None:
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.send_response(204)
        self.end_headers()
        if self.path == "/picture":
            self.server.pictures.append(Image.open(io.BytesIO(body)).convert("RGB"))
        else:
            self.server.failure = body.decode()

    def log_message(self, *_: object, **__: object) -> None:
        pass


@contextmanager
def _chromium(url: str) -> Iterator[tuple[subprocess.Popen[bytes], Path]]:
    """The process, and its log."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        log = Path(home, "log")
        with log.open("wb") as output:
            browser = subprocess.Popen(
                ["chromium", *FLAGS, f"--user-data-dir={home}/profile", url],
                env={"PATH": os.environ["PATH"], "HOME": home, "TMPDIR": home},
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        try:
            yield browser, log
        finally:
            with suppress(ProcessLookupError):
                os.killpg(browser.pid, signal.SIGKILL)
            browser.wait()


def draw_maps(connection: Connection, maps: Sequence[dict[str, Any]]) -> list[Image.Image]:
    """Each is the options of a `maplibregl.Map`, and a `size` in pixels.

    The TileJSON of a tile function is at `/<its name>`.
    """
    if not MAPLIBRE.exists():
        raise RuntimeError(f"{MAPLIBRE} is missing. Run make map-packages.")
    deadline = time.monotonic() + SECONDS
    with _Site(connection, maps) as site, _chromium(site.url) as (browser, log):
        threading.Thread(target=site.serve_forever, args=[0.05], daemon=True).start()
        try:
            while len(site.pictures) < len(maps):
                if site.failure or browser.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"MapLibre drew nothing: {site.failure or log.read_text()}")
                time.sleep(0.05)
        finally:
            site.shutdown()
    return site.pictures
