from pg_generalize.geometry.model cimport Geometry
from pg_generalize.minlink.stabbing.route cimport Route
from pg_generalize.minlink.stabbing.scene cimport Scene

cdef Geometry route_geometry(Scene scene, Route route, int order)
