"""Shortcut hulls (Bonerath, Haunert, Mitchell, Niedermann). Sections and theorems are theirs.

The entry points are `HullProblem.solve`, and `hull_within` for a budget. A hull is a choice of
triangles in one mesh. The exact method first puts the optimum's shortcuts into that mesh.

Read `problem`, `prices`, `waters`, `min_cut` and `hull`. Then, for the exact method, `pocket`,
`candidates`, `exact`, `spans` and `triangle_costs`; for budgets, `budget`, `budget_program`,
`triangle_fronts` and `fronts`; for points and lines, `geometric_graph`. `convex` and `small_ring`
answer for most buildings without a mesh.

The words are those of the outer side. The inner side has the input as its water, and no lids.

- Land is the input, water the rest of its convex hull, and the shore their border.
- A hull fills some triangles of water and leaves the rest open: the paper's active and inactive.
- A pocket is a connected body of water. Its base is its lid, an edge of the convex hull, or else
  one edge of its shore. A diagonal is a mesh edge with water on both sides.
- Behind a shortcut lies the shore that it skips, and the water up to that: the paper's P[e].
- A lake is open water that is cut off from the lids, so a hole of the hull.
- A separator (§4.2) has filled water behind it and is a dam, or open water and is a lake's edge.
- A cove is a stretch of shore that no optimal shortcut leaves. It lies behind the outermost
  diagonal whose triangle does not pay to open, or is a shore edge or the whole pocket.
- Prices are plain if they count only length and area. Their radius is lambda / (1 - lambda).

For a pocket of n vertices the shortest path takes O(n²) time, the tables over all triangles O(n³),
and with a budget of k edges O(k²n³). At plain prices, pruning leaves real coasts near-linear.
Work limits bound all of these. On a fixed mesh, one polygon takes linear time.

Departures from the paper:

- Each pocket is solved alone, with no sliced donut (§4.1). The enrichment (§4.3) is all pairs that
  see each other, and an edge that is not allowed is barred only as a separator.
- Shortcuts that no optimum uses are pruned, and the tables are then filled on demand.
- Bends are counted as paths are joined, not by adding edges along straight runs (§6.2).
- A series probes where two costs are equal, instead of bisecting (§7).
- Several polygons are labelled by a minimum cut, with no spanning tree (§7). The inner side is new.
"""
