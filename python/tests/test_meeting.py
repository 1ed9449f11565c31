"""The pairs between two sets and the shapes of a live union, against shapely on tiny grids."""

import itertools
import pickle
from typing import Any

import numpy as np
import pytest
import shapely

import rectsweep

TOUCHES: list[Any] = ["overlap", "edge", "corner"]
SLANTED = shapely.Polygon([(0, 0), (1, 0), (0, 1)])


def random_shapes(seed: int, count: int, parts: int) -> list[shapely.Geometry]:
    """Each is the union of so many boxes."""
    random = np.random.default_rng(seed)
    corners = random.integers(0, 10, (count, parts, 2))
    boxes = np.concatenate([corners, corners + random.integers(1, 5, corners.shape)], axis=2)
    return [shapely.union_all(shapely.box(*own.T)) for own in boxes]


def meet(a: shapely.Geometry, b: shapely.Geometry, touch: str) -> bool:
    shared = a & b
    return bool({"overlap": shared.area, "edge": shared.length, "corner": shared}[touch])


@pytest.mark.parametrize("parts", [1, 3])
@pytest.mark.parametrize("touch", TOUCHES)
def test_pairs_between(parts: int, touch: str) -> None:
    for seed, count in enumerate([0, 1, 9, 60]):
        first, second = random_shapes(seed, count, parts), random_shapes(seed + 9, 50, parts)
        every = itertools.product(range(count), range(50))
        pairs = [[a, b] for a, b in every if meet(first[a], second[b], touch)]
        shares = [(first[a] & second[b]).area / (first[a] | second[b]).area for a, b in pairs]
        sets: list[Any] = [first, second]
        if parts == 1:
            sets = [shapely.bounds(shapes).reshape(-1, 4).astype(int) for shapes in sets]
        found = rectsweep.pairs_between(*sets, touch=touch)
        assert (found.pairs.shape, found.pairs.tolist()) == ((len(pairs), 2), pairs)
        assert found.intersection_over_union.tolist() == shares


def test_pairs_between_refuse_bad_shapes_and_too_many_pairs() -> None:
    with pytest.raises(ValueError, match="the second set: shape 1"):
        rectsweep.pairs_between([[0, 0, 1, 1]], [[0, 0, 1, 1], [0, 0, np.nan, 1]])
    pile = np.broadcast_to([0, 0, 1, 1], (300_000, 4))
    with pytest.raises(MemoryError, match="90000000000 pairs"):
        rectsweep.pairs_between(pile, pile)


@pytest.mark.parametrize("seed", range(6))
def test_a_live_union_of_polygons(seed: int) -> None:
    shapes = random_shapes(seed, 12, 3)
    live = rectsweep.LiveUnion(shapes[:4])
    assert (live.insert(shapes[4]), live.insert_shapes(shapes[5:8])) == (4, [5, 6, 7])
    held = dict(enumerate(shapes[:8]))
    assert live.remove(1) == held.pop(1).bounds
    assert live.move_to(2, shapes[8]) == held[2].bounds
    assert live.move_to(3, [1, 1, 3, 3]) == held[3].bounds
    held |= {2: shapes[8], 3: shapely.box(1, 1, 3, 3)}
    union = shapely.union_all(list(held.values()))
    for each in [live, pickle.loads(pickle.dumps(live))]:
        assert (each.area, each.perimeter, each) == (union.area, union.length, live)
        assert dict(each) == {handle: shape.bounds for handle, shape in held.items()}
        for handle, shape in held.items():
            assert shapely.union_all(shapely.box(*each.pieces(handle).T)).equals(shape)
    assert live != rectsweep.LiveUnion(list(live.values()))


def test_a_live_union_tells_what_meets_a_box_or_a_point() -> None:
    shapes = random_shapes(1, 20, 1)
    live = rectsweep.LiveUnion(shapely.bounds(shapes).astype(int))
    for window, shift in itertools.product(random_shapes(2, 20, 1), [0, 0.5]):
        box = [int(at) + shift for at in window.bounds]
        for touch in TOUCHES:
            met = [at for at, shape in enumerate(shapes) if meet(shape, shapely.box(*box), touch)]
            assert live.meeting(box, touch=touch) == met
        under = [at for at, shape in enumerate(shapes) if shape.intersects(shapely.Point(box[:2]))]
        assert live.containing(box[:2]) == under
    with pytest.raises(ValueError, match="NaN"):
        live.containing([0, np.nan])
    with pytest.raises(ValueError, match="a point is two numbers"):
        live.containing([0, 0, 1])


def test_a_polygon_of_integers_survives_refusals_and_floats() -> None:
    ell = rectsweep.union([[0, 0, 4, 1], [0, 0, 1, 3]]).polygons()[0]
    live = rectsweep.LiveUnion([ell, [7, 7, 7, 9]])
    with pytest.raises(ValueError, match="shape 1"):
        live.insert_shapes([[0, 0, 9, 9], SLANTED])
    with pytest.raises(ValueError, match="neither axis"):
        live.move_to(0, SLANTED)
    assert repr(pickle.loads(pickle.dumps(live))) == repr(live) == "<LiveUnion: 2 boxes, area 6>"
    assert live.area_within([0.5, 0, 9, 9]) == 4.5
    assert live.insert([8, 8, 8.5, 9]) == 2
    assert (live.area, live[0], live[1]) == (6.5, (0, 0, 4, 3), (7, 7, 7, 9))


def test_a_live_union_reads_pickles_without_polygons_or_a_format() -> None:
    for state in [({3: (0, 0, 2, 2)}, 5), ({3: (0, 0, 2, 2)}, 5, "xyxy")]:
        live = rectsweep.LiveUnion()
        live.__setstate__(state)
        assert (live.area, live.insert([1, 1, 2, 2]), live[5]) == (4, 5, (1, 1, 2, 2))
