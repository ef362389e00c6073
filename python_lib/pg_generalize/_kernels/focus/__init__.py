"""Focus maps (Haunert and Sering, "Drawing Road Networks with Focus Regions"; §5.1 of Haunert and
Meulemans, "Partitioning Polygons via Graph Augmentation").

The entry point is `focus_map.FocusMap`. Read `layer` and `junctions` for the input, `frame` and
`foci` for the other arguments, `links` for the added edges, `program` for the quadratic program,
`passages` for topology, and `deformation` for the rounds that join those two. `interior_point`
solves the program, with `rows`, `cholesky` and `ordering`. `largest_zoom` words the error for a
zoom without room. The family takes members from `simplify.layer`, and cuts from `dilation`.

- A place is a distinct x and y. A bar is an edge of the layer or a link.
- The reach is the distance within which the layer's vertices and edges count as touching.
- A node is three unknowns: the position and the scale of one place.
- The carrier of a polygon of the focus is its first place, whose position moves all the others.
- The shortfall is by how much the zoom stays below the one asked for. It keeps the program
  feasible, and has so high a price that it is 0 if it can be.
- A passage is a place that ends on the other side of an edge, when all move straight to their new
  positions. Its remedy is a separation: linear constraints that the input meets too.
- A node is live if a constraint changes its column of the factor. On a large layer few are.

A call factorizes all nodes in each of its 3 to 20 rounds, and the live ones 10 to 200 times. A
factorization takes about O(n) time on one coastline, and O(n^1.5) time and O(n log n) memory on a
mesh. The rest takes O(n log n) on real data.

Unlike Haunert and Sering, this looks for passages and not for crossings, which also keeps points
and islands on their side, and it keeps the crossings that the input has.
"""
