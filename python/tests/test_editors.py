"""Objects of gdstk and KLayout as layouts, with their own figures as the oracle."""

import pickle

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
