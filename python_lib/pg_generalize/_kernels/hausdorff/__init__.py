"""Hausdorff cores with a proved lower bound (Dorrigiv et al., "The Hausdorff Core Problem on
Simple Polygons"). The proof is in docs/methods.md.

The entry point is `solver.Core`. Read `shape`, `sites`, `center`, `solver` and `decision`; then how
that prunes, in `domain`, `constraints`, `visibility` and `holes`; then `seed` and `growth`.

- A site is a corner of the polygon's convex hull.
- A level is the paper's k: a convex subset is within it exactly if it meets the disc of that radius
  around every site (Corollary 2). The slack is how far past the level an answer may be.
- A rim is the outline of a polygon around such a disc, and a pick is where the subset meets it.
- A cell is a segment of a rim, and a domain is the cells on which one pick may still lie.
- A seed is a convex set that is clear of the boundary. The core is grown from it.

The mesh takes O(n log n) time, and about log(1 / eps) levels are decided. Deciding one can take
time exponential in the number of picks, so a budget linear in n bounds the work.

The paper's dynamic program (§4.1) takes on the order of n² / eps⁶ steps, and allows no holes.
Here a site gets a pick only once it is missed, and keeps it for the next level. A cell is split
only where it matters.
"""
