# Vectors, and the lengths that count as small. The objects' extent is 1.

from libc.math cimport fabs, sqrt

cdef extern from *:
    # What each object is grown by.
    const double MARGIN "1e-10"
    # Positions or directions this close are the same.
    const double TIE "1e-12"
    # More than rounding can do to a position.
    const double NOISE "1e-13"
    # The narrowest cell of lines, in direction and in offset.
    const double SLIVER "1e-14"

ctypedef double complex Vector

cdef inline Vector vector(double x, double y) noexcept:
    cdef Vector result = 0
    result.real = x
    result.imag = y
    return result

cdef inline Vector scaled(Vector a, double factor) noexcept:
    return vector(a.real * factor, a.imag * factor)

cdef inline Vector left(Vector a) noexcept:
    return vector(-a.imag, a.real)

cdef inline double dot(Vector a, Vector b) noexcept:
    return a.real * b.real + a.imag * b.imag

cdef inline double cross(Vector a, Vector b) noexcept:
    return a.real * b.imag - a.imag * b.real

cdef inline double length(Vector a) noexcept:
    return sqrt(dot(a, a))

cdef inline Vector unit(Vector a) noexcept:
    return scaled(a, 1 / length(a))

cdef inline Vector between(Vector first, Vector last, double part) noexcept:
    return unit(first + scaled(last - first, part))

cdef inline Vector on_line(Vector way, double offset, double position) noexcept:
    return scaled(way, position) + scaled(left(way), offset)

# How far `value` is from `low` to `high`, kept between 0 and 1.
cdef inline double share(double low, double value, double high) noexcept:
    return 0 if value <= low else 1 if value >= high else (value - low) / (high - low)

cdef inline double nearest_share(Vector point, Vector start, Vector end) noexcept:
    return share(0, dot(point - start, end - start), dot(end - start, end - start))

# Grows with the angle from 0 to 4, by 1 for each right angle. Unlike atan2, it is the same number
# with every C library.
cdef inline double heading(Vector a) noexcept:
    cdef double rise = a.imag / (fabs(a.real) + fabs(a.imag))
    return 2 - rise if a.real < 0 else rise if rise >= 0 else 4 + rise

cdef inline Vector direction(double heading) noexcept:
    cdef int quarter = <int>heading
    cdef Vector way = unit(vector(1 - (heading - quarter), heading - quarter))
    if quarter & 1:
        way = left(way)
    return -way if quarter & 2 else way
