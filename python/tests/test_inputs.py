"""What is taken as shapes, and what is refused."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import shapely

import rectsweep

BOXES = [[0, 0, 10, 10], [15, 15, 5, 5], [20, 0, 22, 2]]
AREA = 179


@pytest.mark.parametrize("code", np.typecodes["AllInteger"] + np.typecodes["Float"])
@pytest.mark.parametrize("order", "<>")
def test_arrays_of_every_type_and_stride(code: str, order: str) -> None:
    dtype = np.dtype(code).newbyteorder(order)
    array = np.array(BOXES).astype(dtype)
    records = np.zeros(3, [("flag", "u1"), ("box", dtype, 4)])
    records["box"] = array
    spread = np.zeros((6, 8), dtype)
    spread[::2, 1::2] = array
    views = [array, np.asfortranarray(array), array[::-1, ::-1], spread[::2, 1::2], records["box"]]
    for view in views:
        area = rectsweep.union_area(view).area
        assert (area, type(area)) == (AREA, float if dtype.kind == "f" else int)
    assert rectsweep.union_area(np.broadcast_to(array[0], (9, 4))).area == 100


@pytest.mark.parametrize(
    "boxes",
    [
        tuple(map(tuple, BOXES)),
        (box for box in BOXES),
        list(np.array(BOXES, np.int16)),
        list(np.array(BOXES, np.float32)),
        np.array(BOXES, object),
        np.ma.array(BOXES),
        pd.DataFrame(BOXES),
        pd.DataFrame(BOXES, columns=["xmin", "ymin", "xmax", "ymax"]),
        pd.DataFrame(BOXES, dtype="Int64"),
        [[Fraction(at) for at in box] for box in BOXES],
        shapely.box(*np.array(BOXES).T),
        [BOXES[0], shapely.box(*BOXES[1]), BOXES[2]],
        shapely.union_all(shapely.box(*np.array(BOXES).T)),
        rectsweep.union(BOXES),
    ],
)
def test_other_sets(boxes: object) -> None:
    assert rectsweep.union_area(boxes).area == AREA


@pytest.mark.parametrize("nothing", [[], np.empty((0, 4)), np.array([]), shapely.Polygon()])
def test_no_shapes(nothing: object) -> None:
    assert rectsweep.union_area(nothing).area == 0
    assert rectsweep.max_clique(nothing).spot is None
    assert rectsweep.meeting_pairs(nothing).shape == (0, 2)
    assert rectsweep.measure_components(nothing).boxes.shape == (0, 4)
    assert rectsweep.intersection(nothing, BOXES).rects().shape == (0, 4)
    assert shapely.geometry.shape(rectsweep.union(nothing)).is_empty


def test_a_polygon_is_one_shape_in_its_place() -> None:
    frame = shapely.box(0, 0, 9, 9) - shapely.box(1, 1, 8, 8)
    shapes = [[3, 3, 4, 4], frame, [8, 0, 12, 9]]
    assert rectsweep.meeting_pairs(shapes).tolist() == [[1, 2]]
    assert rectsweep.difference([[0, 0, 9, 9]], shapes).area == 48


@pytest.mark.parametrize(("low", "high"), [(-(2**63), 2**63 - 1), (0, 2**64 - 1), (0, 2**31)])
def test_integers_are_exact_to_their_ends(low: int, high: int) -> None:
    box = [low, low, high, high]
    for boxes in [[box], np.array([box], np.int64 if low else np.uint64)]:
        assert rectsweep.union_area(boxes).area == (high - low) ** 2
        assert rectsweep.measure_components(boxes).areas.tolist() == [(high - low) ** 2]
        assert rectsweep.union(boxes).rects().tolist() == [box]
        assert rectsweep.xor(boxes, [[0, 0, 1, 1]]).area == (high - low) ** 2 - 1


def test_results_are_inputs() -> None:
    far = 2**60 + 1
    apart = rectsweep.union([[0, 0, far, 1], [0, 5, 1, 6]])
    assert rectsweep.difference(apart, [[0, 0, 2, 2]]).area == far - 1
    assert rectsweep.connected_components(rectsweep.union(BOXES).polygons()).count == 2
    assert rectsweep.max_clique(BOXES, weights=np.array([far, 2, 0], np.uint64)).weight == far + 2


def test_one_float_makes_all_floats_and_rounding_is_told() -> None:
    assert rectsweep.intersection(BOXES, np.array([[0, 0, 0.5, 1]], np.float32)).area == 0.5
    with pytest.warns(RuntimeWarning, match="rounded") as told:
        rectsweep.union_area([[0.0, 0, 2**53 + 1, 1]])
    assert told[0].filename == __file__
    if np.finfo(np.longdouble).eps < np.finfo(np.float64).eps:
        with pytest.warns(RuntimeWarning, match="rounded"):
            rectsweep.union_area(np.array(BOXES, np.longdouble) / 3)


@pytest.mark.parametrize(
    ("boxes", "error", "words"),
    [
        (None, TypeError, "not iterable"),
        ([0, 0, 1, 1], TypeError, "shape 0: a box is four numbers"),
        ([[0, 0, 1, 1], [0, 0, 1]], ValueError, "shape 1: a box is four numbers"),
        ([[0, 0, 1, "1"]], TypeError, "shape 0"),
        ([[0, 0, 1, 1], [0, 0, 1, np.inf]], ValueError, "shape 1: a coordinate is NaN or infinite"),
        ([[0, 0, 1, 1e200]], ValueError, "too large"),
        ([[0, 0, 1, 2**64]], OverflowError, "int64"),
        ([[-1, 0, 1, 2**63]], OverflowError, "int64"),
        ([[0, 0, 1, 10**50]], OverflowError, "shape 0"),
        (np.zeros((4, 3)), ValueError, r"\(n, 4\), not \(4, 3\)"),
        (np.zeros((2, 4), complex), TypeError, "complex"),
        (np.zeros((2, 4), bool), TypeError, "bool"),
        (pd.DataFrame(BOXES, columns=["x0", "dx", "y0", "dy"]), ValueError, "columns of boxes"),
        (np.ma.masked_equal(BOXES, 22), ValueError, "masked"),
        (np.broadcast_to(np.zeros(4), (2**55, 4)), MemoryError, None),
        ([shapely.Point(0, 0)], TypeError, "shape 0: a Point is no polygon"),
        ([shapely.Point(0, 0).buffer(1)], ValueError, "shape 0: an edge .* rectsweep.read"),
    ],
)
def test_bad_shapes(boxes: object, error: type[Exception], words: str | None) -> None:
    with pytest.raises(error, match=words):
        rectsweep.union_area(boxes)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"touch": "edge"}, "its touch rule cannot be edge"),
        ({"touch": "near"}, "not one of overlap, edge, corner"),
        ({"engine": "measure"}, "the measure engine cannot"),
        ({"threads": 0}, "threads must be"),
        ({"weights": [1, 2]}, "3 shapes have 2 weights"),
        ({"weights": [1, -2, 3]}, "weight of shape 1"),
        ({"weights": np.ma.masked_equal([1, 2, 3], 2)}, "masked"),
        ({"weights": [[1, 2, 3]]}, "weights have the shape"),
    ],
)
def test_bad_options(options: dict[str, object], words: str) -> None:
    with pytest.raises(ValueError, match=words):
        rectsweep.max_clique(BOXES, **options)
