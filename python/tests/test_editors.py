"""Objects of gdstk and KLayout as layouts, with their own figures as the oracle."""

import pickle
from pathlib import Path

import gdstk
import klayout.db as db
import numpy as np
import pytest

import rectsweep


def gdstk_top() -> gdstk.Cell:
    unit = gdstk.Cell("unit").add(
        gdstk.rectangle((0, 0), (2, 1), layer=1), gdstk.cross((1, 1), 3, 0.5, 1)
    )
    row = gdstk.Cell("row").add(gdstk.Reference(unit, columns=5, rows=2, spacing=(2.5, 3)))
    wire = gdstk.FlexPath([(0, 0), (9, 0), (9, 7)], 0.4, layer=1, simple_path=True)
    turned = gdstk.Reference(row, (4, 2), np.pi / 2, x_reflection=True)
    return gdstk.Cell("top").add(gdstk.Reference(row), turned, wire)


def test_a_gdstk_cell_or_library_keeps_its_hierarchy() -> None:
    top = gdstk_top()
    merged = gdstk.boolean(top.get_polygons(), [], "or")
    area = sum(polygon.area() for polygon in merged)
    in_nanometres = gdstk.Library(unit=1e-9, precision=1e-12).add(top)
    for source, scale in [(top, 1), (gdstk.Library().add(top), 1), (in_nanometres, 1e-6)]:
        layout = rectsweep.read(source)
        assert layout.area((1, 0))[0].area_um2 == pytest.approx(area * scale, 1e-12)
        assert layout.cells()["unit"].copies == 20
        assert pickle.loads(pickle.dumps(layout)).area() == layout.area()
    assert in_nanometres.cells == [top]


@pytest.mark.parametrize(("layer", "side"), [(70_000, 1), (1, 5e6)])
def test_what_gdsii_cannot_hold_is_kept(layer: int, side: float) -> None:
    cell = gdstk.Cell("big").add(gdstk.rectangle((0, 0), (side, 1), layer=layer))
    [found] = rectsweep.read(cell).area()
    assert (found.layer, found.area_um2) == (f"{layer}/0", side)


def test_a_long_outline_stays_one_shape() -> None:
    stairs = [(step + rise, step) for step in range(5000) for rise in (0, 1)] + [
        (5000, 5000),
        (0, 5000),
    ]
    layout = db.Layout()
    polygon = db.Polygon([db.Point(*vertex) for vertex in stairs])
    layout.create_cell("top").shapes(layout.layer(0, 0)).insert(polygon)
    cell = gdstk.Cell("top").add(gdstk.Polygon(np.array(stairs) / 1000))
    for source in [layout, cell]:
        [found] = rectsweep.read(source).area()
        assert (found.shapes, found.area) == (1, polygon.area())


def test_a_klayout_layout_or_cell_keeps_its_hierarchy() -> None:
    layout = db.Layout()
    layout.read("testdata/sample.gds")
    assert rectsweep.read(layout).diff("testdata/sample.gds").equal
    assert rectsweep.read(layout).cells()["bit"].copies == 384
    for cell in [layout.top_cell(), layout.cell("memory")]:
        for found in rectsweep.read(cell).components(list=True):
            layer = layout.layer(*map(int, found.layer.split("/")))
            region = db.Region(cell.begin_shapes_rec(layer)).merged()
            assert found.components == region.count()
            assert sum(component.area for component in found.largest) == region.area()


def test_klayout_keeps_its_unit_and_the_names_of_layers() -> None:
    layout = db.Layout()
    layout.dbu = 0.005
    for name in ["left", "right"]:
        layout.create_cell(name).shapes(layout.layer("met1")).insert(db.Box(0, 0, 200, 400))
    both = rectsweep.read(layout)
    assert sorted(both.info().top_cells) == ["left", "right"]
    assert both.area("met1", top="left")[0].area_um2 == 2
    assert rectsweep.read(layout.cell("left")).diff(layout.cell("right")).equal


@pytest.mark.parametrize(
    "repetition",
    [
        gdstk.Repetition(70_000, 1, spacing=(2, 2)),
        gdstk.Repetition(40, 50, spacing=(-2, 3)),
        gdstk.Repetition(40, 50, v1=(2, 1), v2=(-1, -3)),
        gdstk.Repetition(offsets=[(-2 * at, 3 * at) for at in range(1, 2000)]),
        gdstk.Repetition(x_offsets=[2 * at for at in range(-900, 900) if at]),
        gdstk.Repetition(y_offsets=[2 * at for at in range(900, -900, -1) if at]),
    ],
)
def test_large_repetitions_of_gdstk(repetition: gdstk.Repetition) -> None:
    unit = gdstk.Cell("unit").add(gdstk.rectangle((0, 0), (1, 1)))
    wire = gdstk.FlexPath([(0, 0), (1, 0)], 1, simple_path=True)
    for element in [gdstk.Reference(unit), gdstk.rectangle((0, 0), (1, 1)), wire]:
        element.repetition = repetition
        top = gdstk.Cell("top").add(element)
        layout = rectsweep.read(top)
        assert layout.area()[0].area_um2 == repetition.size
        assert layout.info().extent == tuple(np.ravel(top.bounding_box()) * 1000)


def test_paths_and_raw_cells_of_gdstk_are_never_lost(tmp_path: Path) -> None:
    wire = gdstk.FlexPath([(0, 0), (10, 0)], 1, ends="round", simple_path=True, layer=40_000)
    found = rectsweep.read(gdstk.Cell("top").add(wire)).area()[40_000, 0]
    assert found.area_um2 == pytest.approx(wire.to_polygons()[0].area(), 1e-3)

    top = gdstk_top()
    gdstk.Library().add(top, *top.dependencies(True)).write_gds(tmp_path / "raw.gds")
    outer = gdstk.Cell("outer").add(
        gdstk.Reference(gdstk.read_rawcells(tmp_path / "raw.gds")["top"])
    )
    assert rectsweep.read(outer).diff(top).equal
    with pytest.raises(ValueError, match="raw cells"):
        rectsweep.read(outer.add(wire))


def test_two_gdstk_cells_of_one_name_are_refused() -> None:
    twins = [gdstk.Cell("x").add(gdstk.rectangle((0, 0), (side, side))) for side in (1, 3)]
    with pytest.raises(ValueError, match="two cells are named 'x'"):
        rectsweep.read(gdstk.Cell("top").add(*map(gdstk.Reference, twins)))


def test_klayout_has_long_arrays_and_tells_what_it_cannot_pass_on() -> None:
    layout = db.Layout()
    unit, top = layout.create_cell("unit"), layout.create_cell("top")
    unit.shapes(layout.layer(1, 0)).insert(db.Box(0, 0, 1, 1))
    top.insert(
        db.CellInstArray(unit.cell_index(), db.Trans(), db.Vector(2, 0), db.Vector(0, 2), 70_000, 1)
    )
    assert rectsweep.read(top).area()[0].area == 70_000
    top.shapes(layout.layer()).insert(db.Box(0, 0, 1, 1))
    top.shapes(layout.layer("m1")).insert(db.Path([db.Point(0, 0), db.Point(900, 0)], 101))
    with pytest.warns(rectsweep.LayoutWarning) as told:
        rectsweep.read(layout)
    assert "neither a number nor a name" in str(told[0].message) and "odd width" in str(
        told[1].message
    )
