"""What every family shares: arrays, EWKB, exact predicates, triangulation and outlines.

A call goes from `read_ewkb` through `read_region` to its family, and back through `add_polygons`
and `write_ewkb`. A family that needs only the rings takes them from `add_outline`. For most
polygons, `plain_polygons` shows that they need no triangulation.

Read `arrays`, `points` and `model` for the data; `half_edges`, `mesh` and `region` for triangles;
`linework`, `triangulation`, `polygon_reader` and `outline` for the way there and back; `noding`,
`snap_rounding` and `tangle` for input that crosses itself. `predicates` and `rational` are exact,
and `plane` and `vectors` rounded. Long loops need `interrupts`, and budgets `work`.

Before writing a tool, look here: `groups` (union-find), `heap`, `keyed_lists`, `sorting`,
`convex_hull`, `segments` (exact tests and winding), `wedge`, `vertex_lookup` and `index`.

- A path is a point, a line or a ring. A part is a point, a line or a polygon, and its kind is its
  type number in EWKB. Extras are Z and M.
- The least vertex is the first by x, then y. Spatial order is Z-order.
- A ghost is a triangle of an edge of the convex hull and the vertex at infinity.
- A half-edge's step is the winding number on its left less that on its right. An edge with a step
  is a constraint.
- A portal is the edge through which a walk leaves a triangle, and the apex the vertex beyond it.
- A cavity is the triangles that an insertion replaces, and its rim is their boundary.
- A tangle is lines that cross very often. A patch is a connected set of their filled faces.

Triangulating n vertices takes about O(n log n) time on real data and O(n) memory, with no such
bound on the worst case's time. Tracing is linear. Noding tests all pairs whose boxes meet.

Unlike Shewchuk's predicates, these have no adaptive stages that reuse earlier work, and stay exact
where doubles underflow. Points go into the mesh in rounds, as in a biased randomized insertion
order, but a hash picks them, so that every run is the same.
"""
