"""Simplifies a layer of polygons, lines and points, each shared border once.

The entry points are in `_operations/layer.py`. `members` reads the array, `graph` finds what the
members share, `matching` closes T-junctions by `snapping` what `snap_finder` finds, and `overlaps`
refuses what is no coverage in the strict case. `pins` holds the edges that cross, and `network`
cuts the graph into borders. `engine` applies the options, `drafting` or `sides` simplifies the
borders, and `assembly` writes the result.

Cleaning comes before all that. `segment_index`, `ring_noding`, `covers` and `overlay` make one
triangulation in which each triangle knows its polygons. `seams`, `gaps`, `crumbs` and
`line_joining` are `snap`, `small_parts` and `small_holes` are `min_area`, and `retracing` writes
the members anew.

- A member is one geometry of the array. It is tidied by reading it as the area that it covers.
- A place is a distinct x and y, and an edge a distinct segment between two places.
- An edge is open if it is of a line, or has more polygons on one side than on the other.
- The reach is the distance within which neighbours are snapped together.
- A seam is a narrow gap or overlap between neighbours. A piece is one mesh edge of one ring.
- A pinned edge is a border of its own. A fixed border keeps every vertex, and is only an obstacle.
- A window is the rows of a batch and their neighbours. A member's role says whether its batch is
  this one (OWN), comes later (PENDING) or came earlier (FINISHED). A border is fixed unless one of
  its members is OWN and none is FINISHED, so a pass over all batches simplifies it once.

The minimum-link subdivision is NP-hard (§3.2 of the paper, Theorem 3). Here the nodes stay, and the
borders are searched one by one and then repaired. Matching takes a sort, a few rounds of index
queries under a work limit, and a triangulation of the open edges or one more round of queries.
"""
