from pg_generalize.geometry.mesh cimport Mesh

cdef int edge_after_corner(Mesh mesh) except? -1
cdef int next_on_convex_hull(Mesh mesh, int edge) except? -1
cdef int count_corners(Mesh mesh) except? -1
cdef bint meets_vertex(Mesh mesh, int before, int vertex) except? -1
