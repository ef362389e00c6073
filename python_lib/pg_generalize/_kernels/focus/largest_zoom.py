"""The error for a zoom that has no room. The zoom that it names has been solved for."""

from typing import Final

import cython

from pg_generalize._errors import InvalidInputError, OutOfWorkError, describe
from pg_generalize._kernels.focus.deformation import NO_SHORTFALL, Deformation
from pg_generalize._kernels.focus.scene import FocusScene

_PRECISION: Final = 0.01
# Close to the limit a map takes ten times as long as usual, so the search starts this far below.
_FIRST_STEP: Final = 0.1
# With a zoom in hand, it starts no further attempt after so much work. Tests lower it.
_SEARCH_WORK = 200_000_000


@cython.cfunc
def no_room_error(scene: FocusScene, zoom: float, bound: float) -> InvalidInputError:
    """No zoom above `bound` has room."""
    hint = "Choose a smaller zoom or focus, or a larger frame."
    search = _ZoomSearch(scene, zoom, bound)
    try:
        search.run()
    except OutOfWorkError as error:
        if search.low == 0:
            hint += f" No zoom that fits was found within the work limit. {error.hint}"
            return _too_large(zoom, f"less than {search.high:.4g}", hint)
    if search.low == 0:
        return InvalidInputError("frame has no room for focus and the rest even at zoom 1", hint)
    if search.is_open():
        hint += f" That zoom was solved for, and the true limit is below {1.001 * search.high:.4g}."
    return _too_large(zoom, f"at most {describe(search.low)}", hint)


@cython.cfunc
def _too_large(zoom: float, expected: str, hint: str) -> InvalidInputError:
    return InvalidInputError(
        f"zoom must be {expected} for focus to fit in frame, got {describe(zoom)}", hint
    )


@cython.cfunc
def _rounded_down(zoom: float) -> float:
    """To four digits, and at least 1."""
    digits, _, exponent = f"{max(zoom * (1 + 0.5 * NO_SHORTFALL), 1.0):.15e}".partition("e")
    return float(f"{digits[:5]}e{exponent}")


@cython.final
@cython.cclass
class _ZoomSearch:
    scene: FocusScene
    refused: float  # The least zoom that has failed.
    low: float  # The greatest zoom that has been solved, or 0.
    high: float

    def __init__(self, scene: FocusScene, refused: float, bound: float) -> None:
        self.scene, self.refused, self.low, self.high = scene, refused, 0, min(bound, refused)

    @cython.cfunc
    def run(self) -> cython.void:
        """Steps down by ever longer steps, tries the bound itself, and then bisects."""
        work = self.scene.work
        enough: cython.longlong = work.spent + _SEARCH_WORK
        step: float = _FIRST_STEP
        while self.low == 0 and self.refused > 1:
            self.attempt(_rounded_down(self.high / (1 + step)))
            step *= 2
        if self.low > 0 and work.spent < enough:
            self.attempt(_rounded_down(self.high))
        while self.is_open() and work.spent < enough:
            self.attempt(_rounded_down(0.5 * (self.low + self.high)))

    @cython.cfunc
    def is_open(self) -> cython.bint:
        return self.low > 0 and self.high > self.low * (1 + _PRECISION)

    @cython.cfunc
    def attempt(self, zoom: float) -> cython.void:
        if not self.low < zoom < self.refused:
            return
        if zoom == 1 and self.scene.is_inside_frame():
            self.low = zoom
            return
        deformation = Deformation(self.scene, zoom)
        if deformation.solve():
            self.low = zoom
        else:
            self.refused, self.high = zoom, deformation.reached
