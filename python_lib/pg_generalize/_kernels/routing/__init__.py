"""Minimum-link paths in a region (Guibas, Hershberger, Mitchell, Snoeyink, §3.1 and §3.4).

The entry points are `lines.route_lines` and `enclosure.enclose`. Read `steps`, `space`, `walker`,
`funnel`, `sleeve`, `router` and `loops` for paths, then `obstacles` and `bridges` for enclosures.
`sites` and `padding` turn points and lines into obstacles, `corridors` is Theorem 6, and
`crossings` and `merging` deal with lines that cross each other.

- A wall is a constrained edge of the mesh. A link is a segment of a result, and a turn its vertex.
- A step leads from triangle to triangle through a portal: an edge, or a single vertex.
- A route is a homotopy class: a list of steps, none of which undoes the one before.
- A corner is a vertex at which the route's shortest path bends.
- A window is the extension of a link from the corner that it grazes to a wall. It holds the turn.
- A tie is a link that just fits between corners, so that any rounding blocks it.
- An ulp is the spacing of doubles at the largest coordinate, or up to twice that.

Once the region is triangulated, time grows with the number of triangles that the input and the
result cross (Theorem 1). `limits` bounds it.

The paper computes with real numbers. Here rounded values only propose turns, and each link is
walked with exact predicates, so a tie can cost a link. Theorem 6 is used only if the loop with the
fewest links is not simple, and its cuts and corridor paths become walls for a new search.
"""
