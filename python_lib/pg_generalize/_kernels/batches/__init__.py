"""Simplifies a layer that is too large for one call, cell by cell.

The entry points are `place` and `simplify_cell` in `_operations/batches.py`. `zones` finds which
rows are near each other, `cells` puts a row in the tree, `junctions` mends what a projection
parted, `tangles` picks the rows that a pyramid simplifies alone, `rows` holds a row's progress, and
`passes` takes each row as far as a cell allows.
docs/table-protocol.md says how the table procedures drive them.

- The plane is halved again and again, by x and y in turn. Each piece is a cell of that tree.
- A row's zone is where its linework is, widened by how far it may move.
- A row enters at the smallest cell that holds its zone. For the cells below it is an intruder.
- A pass is one step of `ST_SimplifyLayer`: `snap`, `min_area` or simplifying.
- A cell's seam is the rows that it cannot finish, and their neighbours. It goes up to the parent.

So a cell depends on its children alone, and the order of the work cannot change the result. A cell
of n rows takes O(n log n) beside the passes themselves, and its seam usually has O(√n) rows.
"""
