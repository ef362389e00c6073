"""Has MapServer answer a WMS request, as the CGI program that a web server would run."""

import io
import subprocess
import tempfile
from pathlib import Path

from PIL import Image

MAP = """MAP
  EXTENT -20037509 -20037509 20037509 20037509
  PROJECTION "init=epsg:{srid}" END
  WEB METADATA "wms_enable_request" "GetMap" "wms_srs" "EPSG:{srid}" END END
  NAME "map"
  {layers}
END"""


def get_map(
    layers: str, srid: int, window: tuple[float, float, float, float], size: tuple[int, int]
) -> Image.Image:
    """`layers` are LAYER blocks of a mapfile. The window is west, south, east and north."""
    request = (
        "map=main&SERVICE=WMS&VERSION=1.1.1&REQUEST=GetMap&LAYERS=map&STYLES=&FORMAT=image/png"
        f"&SRS=EPSG:{srid}&BBOX={','.join(map(str, window))}&WIDTH={size[0]}&HEIGHT={size[1]}"
    )
    with tempfile.TemporaryDirectory() as folder:
        mapfile, config = Path(folder, "main.map"), Path(folder, "mapserver.conf")
        mapfile.write_text(MAP.format(srid=srid, layers=layers), encoding="utf-8")
        config.write_text(f'CONFIG MAPS "main" "{mapfile}" END END', encoding="utf-8")
        environment = {
            "PATH": "/usr/bin:/bin",
            "MAPSERVER_CONFIG_FILE": str(config),
            "REQUEST_METHOD": "GET",
            "QUERY_STRING": request,
        }
        reply = subprocess.check_output(["mapserv"], env=environment)
    header, _, body = reply.partition(b"\r\n\r\n")
    if b"image/png" not in header:
        raise RuntimeError(f"MapServer drew nothing: {reply.decode(errors='replace')}")
    return Image.open(io.BytesIO(body)).convert("RGB")
