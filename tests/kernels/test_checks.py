"""The build rewrites Cython's checks of bounds and of errors. They must still catch the same."""

import pytest

from tests.support.compiled import probes
from tools.cluster import ROOT

KINDS = ["void", "int", "float"]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("index", [-1, -(2**63), 3, 2**32, 2**63 - 1])
def test_an_index_out_of_bounds_is_an_error(kind, index):
    with pytest.raises(IndexError):
        probes.through_c_functions([1, 2, 3], index, kind)


@pytest.mark.parametrize(("kind", "expected"), [("void", -1), ("int", -2), ("float", -1)])
def test_small_negative_results_are_no_errors(kind, expected):
    assert probes.through_c_functions([-2], 0, kind) == expected


def test_a_result_that_is_the_error_value_does_not_crash():
    with pytest.raises(SystemError, match="got an error value"):
        probes.through_c_functions([-2147483641], 0, "int")


def test_every_check_of_bounds_has_the_form_that_the_build_knows():
    code = next(ROOT.glob("build/c/**/geometry/compiled.c")).read_text()
    assert "__Pyx_RaiseBufferIndexError(0)" in code
    assert "__Pyx_RaiseBufferIndexError(__pyx" not in code
