"""Data frames, record arrays and the formats of boxes."""

import pickle
from collections.abc import Callable

import numpy as np
import pandas as pd
import pytest
import shapely

import rectsweep

BOX = [10, 20, 14, 26]
FAR = 2**60


def frame(names: str, *numbers: object) -> pd.DataFrame:
    return pd.DataFrame([numbers], columns=names.split())


@pytest.mark.parametrize(
    "boxes",
    [
        frame("x0 x1 y0 y1", 10, 14, 20, 26),
        frame("left right top bottom", 10, 14, 26, 20),
        frame("x y Width Height", 10, 20, 4, 6),
        frame("frame id bb_left bb_top bb_width bb_height conf", 1, 2, 10, 20, 4, 6, 0.5),
        frame("width height bbox_x bbox_y bbox_w bbox_h", 640, 480, 10, 20, 4, 6),
        frame("BoxCenterX BoxCenterY BoxWidth BoxHeight", 12, 23, 4, 6),
        frame("ymin_pred xmin_pred ymax_pred xmax_pred", 20, 10, 26, 14),
        frame("name layer llx_um lly_um urx_um ury_um", "a", "m1", *BOX),
        frame("x_start x_end y_start y_end", 10, 14, 20, 26),
        frame("west east south north", 10, 14, 20, 26),
        frame("a b c d", *BOX),
        frame("bbox-0 bbox-1 bbox-2 bbox-3", *BOX),
        frame("column_0 column_1 column_2 column_3", *BOX),
    ],
)
def test_columns_are_read_by_their_names(boxes: pd.DataFrame) -> None:
    records = boxes.to_records(index=False)
    for given in [boxes, boxes.convert_dtypes(), records, np.asarray(records)]:
        rects = rectsweep.union(given).rects()
        assert (rects.tolist(), rects.dtype) == ([BOX], np.int64)
    assert not rectsweep.union(boxes[:0])


@pytest.mark.parametrize(
    ("names", "words"),
    [
        ("x y dx dy", "name no box"),
        ("posx posy sizex sizey", "name no box"),
        ("row_min row_max col_min col_max", "name no box"),
        ("center_x center_y center_w center_h", "name no box"),
        ("cx cy cw ch", "name no box"),
        ("a b c d e", "name no box"),
        ("x y w h angle", "column angle may bear"),
        ("x0 y0 x1 y1 x2 y2 x3 y3", "column x2 may bear"),
        ("x0 y0 x1 y1 x1", "more than one box"),
        ("p_x p_y p_w p_h q_x q_y q_w q_h", "more than one box"),
        ("x_um y_um w_nm h_nm", "mix the units um and nm"),
    ],
)
def test_columns_in_doubt_are_refused(names: str, words: str) -> None:
    with pytest.raises(ValueError, match=words):
        rectsweep.union_area(frame(names, *range(len(names.split()))))


@pytest.mark.parametrize("types", [("int64", "uint64"), ("Int64", "UInt64"), ("int8", "uint64")])
@pytest.mark.parametrize("far", [FAR, 2**63 + 1])
def test_mixed_integers_are_exact(types: tuple[str, str], far: int) -> None:
    columns = {"x0": [far], "y0": [0], "x1": [far + 10], "y1": [10]}
    boxes = pd.DataFrame(columns).astype(dict(zip(columns, types[::-1] * 2, strict=True)))
    for given in [boxes, boxes.set_axis(range(4), axis=1), boxes.to_records(index=False)]:
        area = rectsweep.union_area(given).area
        assert (area, type(area)) == (100, int)


@pytest.mark.parametrize("types", [{}, {"x0": "Int64", "y0": "Float64"}])
def test_integers_beside_floats_are_not_rounded_in_silence(types: dict[str, str]) -> None:
    assert rectsweep.union_area(frame("x0 y0 x1 y1", 0, 0.5, 10, 10).astype(types)).area == 95
    with pytest.warns(RuntimeWarning, match="rounded"):
        rectsweep.union_area(frame("x0 y0 x1 y1", FAR, 0.0, FAR + 10, 10).astype(types))


def test_a_missing_number_is_refused() -> None:
    with pytest.raises((ValueError, TypeError), match="shape 1"):
        rectsweep.union_area(pd.DataFrame([BOX, [0, 0, None, 1]], dtype="Int64"))


@pytest.mark.parametrize(
    ("format", "boxes"),
    [("xywh", [[10, 20, 4, 6], [12, 20, 8, 2]]), ("cxcywh", [[12, 23, 4, 6], [16, 21, 8, 2]])],
)
@pytest.mark.parametrize("make", [list, np.array, pd.DataFrame])
def test_every_function_takes_a_format(
    format: str, boxes: list[list[int]], make: Callable[..., object]
) -> None:
    corners = [BOX, [12, 20, 20, 22]]
    of_one = "union_area max_clique connected_components measure_components meeting_pairs"
    for name in [*of_one.split(), "pair_count", "union", "LiveUnion"]:
        ask = getattr(rectsweep, name)
        assert repr(ask(make(boxes), format=format)) == repr(ask(corners))
    for name in ["union", "intersection", "difference", "xor", "intersection_over_union"]:
        ask = getattr(rectsweep, name)
        assert ask(make(boxes), make(boxes[1:]), format=format) == ask(corners, corners[1:])
    assert rectsweep.covered(make(boxes), 2, format=format).area == 4


def test_a_format_is_exact_and_only_for_boxes() -> None:
    assert rectsweep.union_area(np.array([[100, 0, 100, 1]], np.int8), format="xywh").area == 100
    assert rectsweep.union_area(np.array([[2**63 - 1, 0, 9, 1]]), format="xywh").area == 9
    assert rectsweep.union([[0, 0, 3, 2]], format="cxcywh").rects().tolist() == [[-1.5, -1, 1.5, 1]]
    with pytest.warns(RuntimeWarning, match="rounded"):
        rectsweep.union_area(np.array([[FAR, 0, 3, 2]]), format="cxcywh")
    region = rectsweep.union([BOX])
    for same in [region, region.polygons(), [shapely.box(*BOX), [10, 20, 1, 1]]]:
        assert not rectsweep.xor(same, [[10, 20, 4, 6]], format="xywh")


@pytest.mark.parametrize(
    ("boxes", "format", "words"),
    [
        ([BOX], "yxyx", "not one of xyxy, xywh, cxcywh"),
        ([BOX, [0, 0, -1, 1]], "xywh", "shape 1: a width or a height is negative"),
        (np.array([BOX, [0, 0, 1, -0.5]]), "cxcywh", "shape 1: a width or a height is negative"),
        (frame("x0 y0 x1 y1", *BOX), "xywh", "format is xyxy, not xywh"),
    ],
)
def test_bad_formats(boxes: object, format: str, words: str) -> None:
    with pytest.raises(ValueError, match=words):
        rectsweep.union_area(boxes, format=format)


def test_a_live_union_keeps_its_format() -> None:
    live = pickle.loads(pickle.dumps(rectsweep.LiveUnion([[10, 20, 4, 6]], format="xywh")))
    assert live[live.insert([5, 5, 1, 1])] == (5, 5, 6, 6)
    assert live.move_to(0, [1, 1, 2, 2]) == tuple(BOX)
    assert (live.area_within([2, 2, 4, 4]), live.area_within([2, 2, 4, 4], format="xyxy")) == (2, 1)
