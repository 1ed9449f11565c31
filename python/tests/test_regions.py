"""Chains, sizing and the queries of an overlay, against sets of grid cells."""

import itertools
import math
import operator
import pickle
import random

import numpy as np
import pytest
import shapely

import rectsweep
from rectsweep import Overlay, union

Cells = set[tuple[int, int]]

SIDE = 8
SEEDS = range(30)
OPERATORS = [operator.or_, operator.and_, operator.sub, operator.xor]
SPANS = list(itertools.combinations(range(SIDE + 1), 2))
BOXES = sorted((x0, y0, x1, y1) for x0, x1 in SPANS for y0, y1 in SPANS)


def cells_of(*boxes: tuple[int, ...]) -> Cells:
    return {(x, y) for x0, y0, x1, y1 in boxes for x in range(x0, x1) for y in range(y0, y1)}


def chain(seed: int) -> tuple[Overlay, Cells]:
    draw = random.Random(seed)
    overlay, cells = union([]), cells_of()
    for combine in [operator.or_, *draw.choices(OPERATORS, k=seed % 9)]:
        boxes = draw.choices(BOXES, k=4)
        overlay, cells = combine(overlay, union(boxes)), combine(cells, cells_of(*boxes))
    return overlay, cells


@pytest.mark.parametrize("seed", SEEDS)
def test_a_chain_answers_as_its_cells_do(seed: int) -> None:
    overlay, cells = chain(seed)
    assert cells_of(*overlay.rects()) == cells
    assert (overlay.area, overlay.is_empty) == (len(cells), not cells)
    assert rectsweep.union_area(overlay).area == len(cells)
    assert pickle.loads(pickle.dumps(overlay)) == overlay
    xs, ys = [x for x, _ in cells], [y for _, y in cells]
    assert overlay.bounds == ((min(xs), min(ys), max(xs) + 1, max(ys) + 1) if cells else None)
    for x, y in itertools.product([-1, 0, 2, 2.5, 3, 4.5, SIDE], repeat=2):
        is_inside = any(a <= x <= a + 1 and b <= y <= b + 1 for a, b in cells)
        assert overlay.contains((x, y)) is is_inside
    for box in BOXES[seed::97]:
        area = overlay.area_within(box)
        assert (area, type(area)) == (len(cells & cells_of(box)), int)
    assert overlay.area_within([0, 0, 0.5, SIDE]) == xs.count(0) / 2


@pytest.mark.parametrize("seed", SEEDS)
def test_sizing_slides_a_square(seed: int) -> None:
    overlay, cells = chain(seed)
    around = {(x, y): cells_of((x - 1, y - 1, x + 2, y + 2)) for x, y in cells}
    assert cells_of(*overlay.sized(1).rects()) == set().union(*around.values())
    assert cells_of(*overlay.sized(-1).rects()) == {at for at in cells if around[at] <= cells}
    assert overlay.sized(-0.5).sized(-0.5) == overlay.sized(-1)


@pytest.mark.parametrize("seed", SEEDS)
def test_rectangles_that_fit(seed: int) -> None:
    overlay, cells = chain(seed)
    within = {box: own for box in BOXES if (own := cells_of(box)) <= cells}
    maximal = [box for box, own in within.items() if not any(own < it for it in within.values())]
    assert sorted(map(tuple, overlay.maximal_rects().tolist())) == maximal
    empty = (box for box in BOXES if not cells_of(box) & cells)
    largest = max(empty, key=lambda box: len(cells_of(box)), default=None)
    assert overlay.largest_empty_rect([0, 0, SIDE, SIDE]) == largest
    assert overlay.largest_empty_rect([4, 4, SIDE, SIDE], format="cxcywh") == largest


@pytest.mark.parametrize("seed", SEEDS)
def test_ragged_arrays_give_shapely_the_same_polygons(seed: int) -> None:
    holed = union([[-1, -1, SIDE + 1, SIDE + 1]]) - chain(seed)[0]
    for polygons in [holed.polygons(), holed.sized(0.25).polygons(), union([]).polygons()]:
        found = shapely.from_ragged_array(*polygons.to_ragged_array())
        assert list(found) == [shapely.geometry.shape(polygon) for polygon in polygons]


def test_coordinates_widen_as_needed() -> None:
    unit = union([[0, 0, 1, 1]])
    assert unit.sized(2**40).bounds == (-(2**40), -(2**40), 2**40 + 1, 2**40 + 1)
    assert unit.sized(np.int8(-1)).is_empty
    assert not unit.contains(np.array([2**40, 0]))
    assert unit.area_within([0, 0, 2**64 - 1, 2**64 - 1]) == 1
    assert unit.largest_empty_rect([0, 0, 2**40, 1]) == (1, 0, 2**40, 1)
    high = union([[2**63 - 3, 5, 2**63 - 1, 6]]).sized(2)
    assert high.bounds == (2**63 - 5, 3, 2**63 + 1, 8)
    assert (unit | high).area == (high ^ unit).area == 31
    assert (unit - union([[0.5, 0, 1, 1]])).bounds == (0, 0, 0.5, 1)
    with pytest.raises(OverflowError, match="int64"):
        high.sized(4)
    with pytest.raises(OverflowError, match="int64"):
        high | unit.sized(1)
    with pytest.warns(RuntimeWarning, match="rounded"):
        high.sized(0.5)


def test_a_long_chain() -> None:
    row = union([])
    for at in range(1000):
        row ^= union([[at, 0, at + 2, 1]])
    assert row == union([[0, 0, 1, 1], [1000, 0, 1001, 1]])


def test_bad_arguments_are_refused() -> None:
    unit = union([[0, 0, 1, 1]])
    for bad in [math.nan, math.inf]:
        with pytest.raises(ValueError, match="NaN or infinite"):
            unit.sized(bad)
        with pytest.raises(ValueError, match="NaN or infinite"):
            unit.contains((0, bad))
        with pytest.raises(ValueError, match="NaN or infinite"):
            unit.area_within((0, 0, 1, bad))
    with pytest.raises(ValueError, match="range"):
        unit.sized(1e200)
    with pytest.raises(ValueError, match="a point is two numbers"):
        unit.contains((0, 0, 0))
    with pytest.raises(ValueError, match="a box is four numbers"):
        unit.largest_empty_rect((0, 0))
    with pytest.raises(TypeError):
        unit & [[0, 0, 1, 1]]  # type: ignore[operator]
