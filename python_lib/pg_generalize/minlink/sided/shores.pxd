from pg_generalize.geometry.region cimport Region
from pg_generalize.minlink.sided.guide cimport Guide

cdef void add_shores(Guide guide, Region region, bint is_inner)
