"""The sweeps against shapely and numpy, on tiny grids where ties abound."""

import copy
import itertools
from collections.abc import Callable

import numpy as np
import pytest
import shapely
from numpy.typing import NDArray
from shapely.geometry import shape

import rectsweep

SEEDS = range(40)
BOOLEANS = [
    (rectsweep.union, shapely.union),
    (rectsweep.intersection, shapely.intersection),
    (rectsweep.difference, shapely.difference),
    (rectsweep.xor, shapely.symmetric_difference),
]


def random_boxes(seed: int, count: int = 12, side: int = 14) -> NDArray[np.int64]:
    """Some have no area."""
    random = np.random.default_rng(seed)
    corners = random.integers(0, side, (count, 2))
    return np.hstack([corners, corners + random.integers(0, 5, (count, 2))])


def geometries(boxes: NDArray[np.int64]) -> list[shapely.Polygon]:
    return [box if box.area else shapely.Polygon() for box in shapely.box(*boxes.T)]


def merged(boxes: NDArray[np.int64]) -> shapely.Geometry:
    return shapely.union_all(geometries(boxes))


def depths(boxes: NDArray[np.int64], weights: object = 1) -> NDArray[np.int64]:
    """Of each unit square."""
    grid = np.zeros((20, 20), np.int64)
    for (x0, y0, x1, y1), weight in zip(boxes, np.broadcast_to(weights, len(boxes)), strict=True):
        grid[x0:x1, y0:y1] += weight
    return grid


def pairs_by_shapely(boxes: NDArray[np.int64], touch: str) -> list[list[int]]:
    shapes = geometries(boxes)

    def meet(a: int, b: int) -> bool:
        shared = shapes[a] & shapes[b]
        return {"overlap": shared.area, "edge": shared.length, "corner": not shared.is_empty}[touch]

    return [[a, b] for a, b in itertools.combinations(range(len(boxes)), 2) if meet(a, b)]


@pytest.mark.parametrize(("count", "side"), [(12, 14), (6000, 300)])
def test_union_area(count: int, side: int) -> None:
    for seed in range(3):
        boxes = random_boxes(seed, count, side)
        expected = merged(boxes)
        for threads in [None, 1, 3]:
            found = rectsweep.union_area(boxes, threads=threads)
            assert (found.area, found.perimeter) == (expected.area, expected.length)
            assert type(found.area) is int


def test_cliques() -> None:
    for seed in SEEDS:
        boxes = random_boxes(seed)
        weights = np.random.default_rng(seed).integers(1, 9, len(boxes))
        for given, each in [(None, np.ones_like(weights)), (weights, weights)]:
            found = rectsweep.max_clique(boxes, weights=given)
            assert found.weight == depths(boxes, each).max() == each[found.members].sum()
            assert found.depth == len(found.members)
            assert shapely.covers(
                shapely.box(*boxes[found.members].T), shapely.box(*found.spot)
            ).all()
        assert rectsweep.max_clique(boxes, weights=weights / 4).weight == found.weight / 4


@pytest.mark.parametrize("touch", ["overlap", "edge", "corner"])
def test_pairs_and_components(touch: str) -> None:
    for seed in SEEDS:
        boxes = random_boxes(seed)
        pairs = pairs_by_shapely(boxes, touch)
        assert sorted(rectsweep.meeting_pairs(boxes, touch=touch).tolist()) == pairs
        assert rectsweep.pair_count(boxes, touch=touch) == len(pairs)

        roots = np.where(shapely.is_empty(geometries(boxes)), -1, np.arange(len(boxes)))
        for pair in pairs:
            roots[roots == roots[pair].max()] = roots[pair].min()
        order = sorted(set(roots) - {-1})
        labels = [order.index(root) if root >= 0 else -1 for root in roots]
        found = rectsweep.connected_components(boxes, touch=touch)
        assert (found.count, found.labels.tolist()) == (len(order), labels)

        measured = rectsweep.measure_components(boxes, touch=touch)
        parts = [merged(boxes[roots == root]) for root in order]
        assert (measured.count, measured.labels.tolist()) == (len(order), labels)
        assert measured.boxes.tolist() == shapely.bounds(parts).tolist()
        assert measured.areas.tolist() == shapely.area(parts).tolist()
        assert measured.perimeters.tolist() == shapely.length(parts).tolist()


@pytest.mark.parametrize(("ours", "theirs"), BOOLEANS)
def test_booleans_and_their_geometry(ours: Callable, theirs: Callable) -> None:
    for seed in SEEDS:
        first, second = random_boxes(seed, 30), random_boxes(seed + 100, 30)
        parts = shapely.get_parts(theirs(merged(first), merged(second)))
        expected = shapely.MultiPolygon([part for part in parts if part.area])
        found = ours(first, second)
        assert (found.area, found.perimeter) == (expected.area, expected.length)
        outline = shape(found)
        assert outline.is_valid and outline.equals(expected)
        assert [shape(polygon) for polygon in found.polygons()] == list(outline.geoms)
        assert depths(found.rects()).max() == 1 and merged(found.rects()).equals(expected)


def test_covered_and_intersection_over_union() -> None:
    for seed in SEEDS:
        first, second = random_boxes(seed, 30), random_boxes(seed + 100)
        for times in [1, 2, 3]:
            assert rectsweep.covered(first, times).area == (depths(first) >= times).sum()
        a, b = depths(first) > 0, depths(second) > 0
        expected = (a & b).sum() / (a | b).sum()
        assert rectsweep.intersection_over_union(first, second) == pytest.approx(expected, 1e-15)


def test_polygons_are_a_sequence() -> None:
    polygons = rectsweep.xor([[0, 0, 3, 3], [5, 0, 6, 1]], [[1, 1, 2, 2]]).polygons()
    assert [len(polygon.holes) for polygon in polygons[::-1]] == [0, 1]
    assert polygons[-1].exterior.dtype == np.int64
    with pytest.raises(IndexError):
        polygons[2]


def test_a_live_union_follows_its_edits() -> None:
    boxes = random_boxes(1, 300)
    live = rectsweep.LiveUnion(boxes[:5])
    held = dict(enumerate(map(tuple, boxes[:5].tolist())))
    random = np.random.default_rng(1)
    for box in boxes[5:]:
        action = random.integers(3) if held else 0
        handle = random.choice(list(held)) if action else live.insert(box)
        if action == 1:
            assert live.remove(handle) == held.pop(handle)
        else:
            assert action == 0 or live.move_to(handle, box) == held[handle]
            held[handle] = tuple(box)
        now = np.array(list(held.values()), np.int64).reshape(-1, 4)
        assert dict(live) == held
        assert (live.area, live.perimeter) == (merged(now).area, merged(now).length)
        assert live.area_within([2, 3, 9, 8]) == np.count_nonzero(depths(now)[2:9, 3:8])


def test_a_live_union_takes_floats_later_and_survives_refusals() -> None:
    live = rectsweep.LiveUnion([[0, 0, 2, 2], [5, 5, 6, 6]])
    live.remove(1)
    for stale in [1, -1, "a"]:
        with pytest.raises(KeyError):
            live.move_to(stale, [0, 0, 1, 1])
    with pytest.raises(ValueError, match="NaN"):
        live.insert([0, 0, np.nan, 1])
    assert live.area_within([0.5, 1, 9, 9]) == 1.5
    twin = copy.copy(live)
    assert (twin.remove(0), twin.insert([0, 0, 1, 1]), twin.area) == ((0, 0, 2, 2), 2, 1)
    assert repr(live) == "<LiveUnion: 1 boxes, area 4>"
    assert live.insert([2, 0, 2.5, 1]) == 2
    assert (live.area, live[0], 1 in live) == (4.5, (0, 0, 2, 2), False)
