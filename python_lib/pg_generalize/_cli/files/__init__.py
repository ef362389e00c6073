"""The command `file`: one layer is read whole, generalized in memory, and written beside its place.

Start at `command.py`. Then:

- `layer.py`, `systems.py`: the rows in memory, and their coordinate system.
- `source.py`, `target.py`: find the format, and put the finished files in place.
- `gdal.py`, `gdal_output.py`, `shapefiles.py`, `geojson.py`, `delimited.py`: the formats.
  `geometries.py` reads WKB and WKT for them, and `dbf.py` keeps the formats of numbers.
- `request.py`, `units.py`: the operation and its arguments, from the declarations.
- `compute.py`, `cells.py`, `workers.py`: the calls. `results.py` makes a layer of the replies.
- `hints.py`: the operations' advice without SQL.
- `plot.py`: the picture.

Rows are counted from 0 here, and from 1 in messages.
"""
