"""Overlays and tables as values."""

import copy
import pickle
from dataclasses import asdict, fields

import numpy as np
import pandas as pd
import pytest
import shapely

import rectsweep
from rectsweep import rows


@pytest.mark.parametrize("far", [5, 2**60 + 1, 2**63 + 1])
def test_polygons_of_integers_stay_exact(far: int) -> None:
    ring = rectsweep.difference([[far, 0, far + 10, 10]], [[far + 1, 1, far + 2, 2]])
    polygons = ring.polygons()
    for given in [polygons, polygons[0], list(polygons), [ring], [[far, 0, far + 1, 1], ring]]:
        area = rectsweep.union_area(given).area
        assert (area, type(area)) == (99, int)
        assert rectsweep.xor(given, [[far, 0, far + 10, 10]]).rects().tolist() == [
            [far + 1, 1, far + 2, 2]
        ]


def test_a_float_beside_polygons_makes_floats() -> None:
    polygons = rectsweep.union([[0, 0, 2**60 + 1, 1]]).polygons()
    with pytest.warns(RuntimeWarning, match="rounded"):
        assert rectsweep.intersection(polygons, [[0, 0, 0.5, 1]]).area == 0.5


def test_overlays_of_one_region_are_equal() -> None:
    random = np.random.default_rng(1)
    for count in [1, 5, 30, 3000]:
        boxes = random.integers(0, 2 * count + 9, (count, 4))
        boxes[:, 2:] = boxes[:, :2] + random.integers(1, count // 20 + 9, (count, 2))
        region = rectsweep.union(boxes)
        same = [
            rectsweep.union(boxes[::-1], threads=1),
            rectsweep.union(boxes.astype(float)),
            rectsweep.intersection(region.polygons(), [[-1, -1, 10**6, 10**6]]),
            copy.copy(region),
            copy.deepcopy(region),
            pickle.loads(pickle.dumps(region)),
        ]
        assert region and {region, *same} == {region}
        assert region != rectsweep.union(boxes + 1)
    assert len({rectsweep.union([[zero, 0, 1, 1]]) for zero in [0, 0.0, -0.0]}) == 1
    assert rectsweep.union([[0, 0, 2**60 + 1, 1]]) != rectsweep.union([[0, 0, 2.0**60, 1]])


def test_an_empty_overlay_is_false() -> None:
    empty = rectsweep.intersection([[0, 0, 1, 1]], [[1, 0, 2.0, 1]])
    assert not empty and {empty} == {rectsweep.union([]), pickle.loads(pickle.dumps(empty))}


@pytest.mark.parametrize("name", ["union", "intersection", "difference", "intersection_over_union"])
@pytest.mark.parametrize("bad", [[0, 0, 1, np.nan], [0, 0, 1], shapely.Point(0, 0).buffer(1)])
def test_an_error_names_its_set_and_row(name: str, bad: object) -> None:
    good = [[0, 0, 1, 1]] * 3
    with pytest.raises(ValueError, match="^the second set: shape 1: "):
        getattr(rectsweep, name)(good, [good[0], bad])
    with pytest.raises(ValueError, match="^the first set: shape 3: "):
        getattr(rectsweep, name)([*good, bad], good)


def test_an_empty_table_has_its_columns() -> None:
    chip = rectsweep.read("testdata/sample.gds", tech="sky130")
    tables = [
        (chip.area("met1")[:0], rows.LayerArea),
        (chip.density("met1", min=1)[0].violations, rows.Window),
        (chip.components("met1")[0].largest, rows.Component),
        (chip.nets().largest[1:], rows.Net),
    ]
    for table, kind in tables:
        for same in [table, pickle.loads(pickle.dumps(table))]:
            frame = pd.DataFrame(same)
            assert (len(frame), list(frame)) == (0, [field.name for field in fields(kind)])
        assert not isinstance(table, dict) and not hasattr(table, "keys")
        with pytest.raises(KeyError):
            table[fields(kind)[0].name]
    found = chip.components("met1")
    assert asdict(found[0])["largest"] == found[0].largest
    assert "no rows" in repr(pd.DataFrame(found)["largest"][0])
