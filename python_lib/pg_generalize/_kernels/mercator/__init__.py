"""Web Mercator for pyramids: what transforming a shape's vertices leaves undone.

PostGIS does the transforming, since a backend has no other PROJ. `densifier.densify` comes before
it, and adds points to the edges that bend. `cutter.cut_to_square` comes after it. Read `square`,
then `edge_image` and `densifier`, then `strips`, `chains`, `rings` and `cutter`.

- The square is the map: it ends at the antimeridian, and at 85.05 degrees north and south.
- An edge's image is the curve that it makes in longitude and latitude. A probe is a point of it.
- A mark is a place along an edge: the coordinate that changes most along it or, on a great circle,
  the half turns from the equator.
- A question is a point of the source for PostGIS to transform, and an answer is what it gives.
- A strip is one copy of the map on the unrolled cylinder. Strips meet at the antimeridian.
- A chain is a stretch of a path inside the square, and a gate is where one enters or leaves.

Every new point depends only on its edge, and not on the edge's direction or row. So a shared border
stays shared. Polygons are cut by winding numbers, which needs no overlay and no valid input.

Densifying is linear in its result for each round of questions, of which there are about log2 of the
most points on one edge. Cutting polygons costs a triangulation.

Like PROJ, and unlike the other families, this one calls the C library's trigonometry. So its last
bits can differ between machines.
"""
