from pg_generalize.geometry.region cimport Region
from pg_generalize.minlink.sided.guide cimport Guide

cdef Guide guide_around(Region region, bint is_inner, double tolerance)
