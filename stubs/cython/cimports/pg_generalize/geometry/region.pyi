from cython.cimports.pg_generalize.geometry.c_types import Flags

from pg_generalize.geometry.mesh import Mesh
from pg_generalize.geometry.region import Region as Region

def new_region(mesh: Mesh, inside: Flags) -> Region: ...
