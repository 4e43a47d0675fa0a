"""A kernel reads its data as it was given, or refuses it."""

from fractions import Fraction

import numpy as np
import pytest

from mfltga_core import InputError, start
from mfltga_core.native.kernel import Kernel
from mfltga_core.problems.task import Task

INTS = [[3, 1, 4], [1, 5, 9]]
REALS = [[2, 7, 1], [8, 2, 8]]
LINKS = [[gene, gene] for gene in range(6)]


def weighted_bit(part, genes, ints, reals, _int_work, _real_work):
    return genes[part] * (100.0 * ints[part] + reals[part])


class Weighted(Task):
    name = "weighted"
    cardinalities = np.full(6, 2)
    kernel = None

    def __init__(self, kernel):
        self.kernel = kernel


def unaligned(values):
    array = np.array(values, np.float64)
    return np.frombuffer(b"\0" + array.tobytes(), np.float64, offset=1).reshape(array.shape)


FORMS = {
    **{
        dtype: lambda values, dtype=dtype: np.array(values, dtype)
        for dtype in ("i1", "u1", "i2", "i4", "u4", "i8", "u8", "f2", "f4", "f8", "g", "O")
    },
    "big-endian integers": lambda values: np.array(values, ">i4"),
    "big-endian floats": lambda values: np.array(values, ">f8"),
    "list": lambda values: values,
    "tuple of arrays": lambda values: tuple(map(np.array, values)),
    "integers by column": lambda values: np.array(values, np.int32, order="F"),
    "floats by column": lambda values: np.array(values, np.float64, order="F"),
    "integers with gaps": lambda values: np.array(values, np.int32).repeat(2, axis=1)[:, ::2],
    "floats backwards": lambda values: np.array(values[::-1], np.float64)[::-1],
    "unaligned": unaligned,
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_a_search_reads_the_same_data_in_any_form(form):
    kernel = Kernel(weighted_bit, form(INTS), form(REALS), parts=6, links=form(LINKS))
    assert kernel.links.tolist() == LINKS and kernel.reals.flags.aligned
    state = start(Weighted(kernel), population=10, budget=500).step().tasks[0]
    weights = 100 * np.ravel(INTS) + np.ravel(REALS)
    assert state.member_values.any()
    assert state.member_values.tolist() == (state.members @ weights).tolist()


def test_data_of_the_right_kind_is_not_copied():
    ints, reals = np.array(INTS, np.int32), np.array(REALS, np.float64)
    kernel = Kernel(weighted_bit, ints, reals)
    assert np.shares_memory(kernel.ints, ints) and np.shares_memory(kernel.reals, reals)


@pytest.mark.parametrize("form", [list, np.array])
@pytest.mark.parametrize(
    ("field", "values"),
    [
        ("ints", [-(2**31), 2**31 - 1]),
        ("ints", [True, False]),
        ("ints", []),
        ("reals", [2**53, -(2**60)]),
        ("reals", [np.inf, np.nan, 0.1]),
        ("reals", [Fraction(1, 4)]),
        ("links", []),
    ],
)
def test_values_at_the_limits_are_kept(field, values, form):
    kernel = Kernel(weighted_bit, **{field: form(values)})
    np.testing.assert_equal(getattr(kernel, field).tolist(), values)


@pytest.mark.parametrize(
    ("field", "values", "cause"),
    [
        ("ints", np.array([1, 2**31]), "int32, which cannot hold 2147483648"),
        ("ints", np.array([-(2**31) - 1]), "cannot hold -2147483649"),
        ("ints", np.array([2**64 - 1], np.uint64), "cannot hold 18446744073709551615"),
        ("ints", np.array([2**31], np.float32), "cannot hold 2147483648"),
        ("ints", [10**30], "cannot hold 1000"),
        ("ints", [1, 2.5], "cannot hold 2.5"),
        ("ints", np.array([np.nan]), "cannot hold nan"),
        ("ints", [np.inf], "cannot hold inf"),
        ("ints", ["1"], "real numbers, not '1'"),
        ("ints", None, "real numbers, not None"),
        ("ints", [[1, 2], [3]], "rows of one length"),
        ("ints", [np.zeros((2, 2)), np.zeros((2, 3))], "rows of one length"),
        ("reals", np.array([2**53 + 1]), "float64, which cannot hold 9007199254740993"),
        ("reals", [0.5, 2**53 + 1], "cannot hold 9007199254740993"),
        ("reals", [0.5, np.int64(2**53 + 1)], "cannot hold 9007199254740993"),
        ("reals", [10**400], "cannot hold 1000"),
        ("reals", [Fraction(1, 3)], "cannot hold 1/3"),
        ("reals", np.array([1j]), "real numbers, not 1j"),
        ("reals", np.ma.array([1.0, 2.0], mask=[False, True]), "no masked values"),
        ("links", np.array([[2**32, 0]]), "cannot hold 4294967296"),
        ("links", [[0.5, 0]], "cannot hold 0.5"),
        ("links", [0, 0], r"rows of \(gene, part\)"),
        ("links", [[0, 0], [1, 1]], "gene 1 to part 1"),
        ("links", [[-1, 0]], "gene -1 to part 0"),
        ("parts", 0, "whole number from 1"),
        ("work", 2.5, "whole number from 0"),
    ],
)
def test_what_would_be_misread_is_refused_by_name(field, values, cause):
    with pytest.raises(InputError, match=f"{field} .*{cause}"):
        Kernel(weighted_bit, **{field: values})
