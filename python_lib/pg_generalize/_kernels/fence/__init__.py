"""Geofences: one ring with few corners and little area around any geometry.

The entry point is `builder.build_fence`. Read `scale`, `core` and `cells` for what must be covered,
`ring` and `collapse` for a first fence, and `lines`, `program`, `search` and `convex` for the rest.

- The core is a simple ring that covers the input. Corridors join its parts, and grid cells stand
  for points and lines. A fence covers the core.
- A collapse takes one corner out of a ring and only adds area, as in a progressive hull.
- A candidate is a directed line with the core on its left. It touches the core at its anchor, and
  its reach is how far it runs from there, back and ahead, before it meets the core.
- A window is a run of the fence's edges. All but its first and last are chosen anew among the
  candidates, by a shortest path with as many corners. A sweep does that once round the fence.
- The cost of a fence is its area, with a price on its length and on sharp corners.

Rounded arithmetic proposes each change, and exact predicates accept it. The least area is not
proved. For n vertices and k corners, collapsing takes about O(n log n) time, and each of a bounded
number of sweeps O(n + k log n). Memory is O(n).
"""
