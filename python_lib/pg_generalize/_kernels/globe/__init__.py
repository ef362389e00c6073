"""Metres on the globe: takes longitude and latitude to a plane for any operation, and back.

The entry points are `charts.metric_chart`, `charts.fitted_chart` and `tracks.TrackRuns`. No other
family is imported: `_operations/globe.py` runs the planar operation in between. Read `trig`,
`sphere` and `survey` first. Then `affine`, `antimeridian` and `rounding` for edges that are
straight in degrees, and `gnomonic`, `faces`, `cube`, `cutting` and `gluing` for great circles.

- A chart is a map in which the input's edges are straight: affine in degrees, or gnomonic.
- A sheet is one piece of a chart, and a seam is where a sheet was cut from the globe.
- A frame is a linear map that takes offsets near a place to at least their true length.
- A metric chart offers frames, so a search can measure true distance anywhere on it. A fitted
  chart is true to scale at its middle, and has only one unit for each kind of measure.
- The subject is the first argument. A fitted chart is fitted to it, and not to barriers.
- An origin is the longitude and latitude that a place in the plane came from.
- A great circle is that of the sphere on which the coordinates are read as they stand, as in
  PostGIS. Distances are on the WGS 84 spheroid.

Mapping takes linear time. Checking a result and cutting a polygon each take a triangulation.
"""
