//! Layouts that a program builds in memory.

use geo::{MultiPolygon, polygon};
use rectsweep::analysis::Material;
use rectsweep::format::{LayoutBuilder, Placement, ReadError, ReadErrorKind};
use rectsweep::layout::Layout;
use rectsweep::report::Report;
use rectsweep::{Overlay, Rect, Sweep};

fn area_of(layout: &Layout, expression: &str) -> f64 {
    let material = Material::new(&layout.top(None).unwrap(), expression).unwrap();
    material.size(&Sweep::new()).unwrap().area().to_f64()
}

#[test]
fn a_cell_is_mirrored_magnified_turned_and_moved() -> Result<(), ReadError> {
    let mut builder = LayoutBuilder::new(10, Some(1.0))?;
    let placement = Placement::at([100, 0]).rotated(90.0).mirrored();
    builder.cell("top").instance("bar", placement.array([2, 1], [[0, 50], [0, 0]]))?;
    builder.cell("bar").shape("a", Rect::new(1_u8, 2, 4, 3))?;
    builder.cell("top").instance("bar", Placement::at([0.5, 0.0]).magnified(2.0))?;
    builder.cell("top").path("b", [[0, 0], [10, 0]], 2, [0, 3])?;
    let layout = builder.finish()?;
    assert!(layout.top_names().eq(["top"]) && layout.warnings().is_empty());
    assert_eq!(
        (layout.unit().steps_per_file_unit(), layout.unit().microns_per_file_unit()),
        (10, Some(1.0))
    );

    let top = layout.top(None).unwrap();
    let boxes = |layer| {
        let shapes = top.layer(layer).unwrap();
        let shapes = shapes.shapes_in(Rect::new(-9999, -9999, 9999, 9999));
        let mut boxes: Vec<_> =
            shapes.iter().flat_map(|shape| shape.pieces()).map(Rect::corners).collect();
        boxes.sort_unstable();
        boxes
    };
    assert_eq!(boxes("a"), [[25, 40, 85, 60], [1020, 10, 1030, 40], [1020, 510, 1030, 540]]);
    assert_eq!(boxes("b"), [[0, -10, 130, 10]]);
    assert!(Report::new(&top).draw().unwrap().svg().contains("<svg"));
    Ok(())
}

#[test]
fn slanted_polygons_of_geo_keep_their_holes() -> Result<(), ReadError> {
    let pierced = polygon!(
        exterior: [(x: 0.0, y: 0.0), (x: 0.0, y: 1.0), (x: 1.0, y: 0.0)],
        interiors: [[(x: 0.1, y: 0.1), (x: 0.1, y: 0.3), (x: 0.3, y: 0.1)]],
    );
    let square = geo::Rect::new((0.5, 0.0), (1.5, 1.0)).to_polygon();
    let mut builder = LayoutBuilder::new(100, None)?;
    builder.cell("top").shape("one", &pierced)?;
    builder.cell("top").shape("both", MultiPolygon(vec![pierced, square]))?;
    let layout = builder.finish()?;
    assert_eq!(
        ["one", "both", "both - one"].map(|name| area_of(&layout, name)),
        [4800.0, 13_550.0, 8750.0]
    );
    assert_eq!(layout.warnings(), [] as [&str; 0]);
    Ok(())
}

#[test]
fn a_shape_with_many_holes_is_one_shape_at_any_angle() -> Result<(), ReadError> {
    let holes = (0..900)
        .map(|hole| [hole % 30, hole / 30].map(|at| 20 * at + 10))
        .map(|[x, y]| [x, y, x + 10, y + 10]);
    let plate = Overlay::difference([[0, 0, 610, 610]], holes).unwrap().polygons().unwrap();
    // This turn and magnification take the grid onto itself, and multiply areas by 25.
    let oblique = Placement::at([0, 0]).magnified(5.0).rotated(4_f64.atan2(3.0).to_degrees());
    for (placement, factor) in [(Placement::at([0, 0]), 1.0), (oblique, 25.0)] {
        let mut builder = LayoutBuilder::new(1, None)?;
        builder.cell("plate").shape("a", plate.get(0).unwrap())?;
        builder.cell("top").instance("plate", placement)?;
        let layout = builder.finish()?;
        assert_eq!(layout.top(None).unwrap().layer("a").unwrap().shape_count(), 1);
        assert_eq!(area_of(&layout, "a"), factor * 282_100.0);
    }
    Ok(())
}

#[test]
fn only_true_crossings_make_a_shape_too_tangled() -> Result<(), ReadError> {
    let hole =
        |i: i32| vec![(10 * i + 10, 10 + i), (10 * i + 14, 2000), (10 * i + 12, 2000)].into();
    let frame = geo::Rect::new((0, 0), (6000, 3000)).to_polygon();
    let mut builder = LayoutBuilder::new(1, None)?;
    builder
        .cell("top")
        .shape("a", geo::Polygon::new(frame.exterior().clone(), (0..500).map(hole).collect()))?;
    let mesh =
        (0..400).flat_map(|i| [[0, 2 * i + 1, 802, 2 * i + 2], [2 * i + 1, 0, 2 * i + 2, 802]]);
    let refused = builder.cell("top").shape("a", Vec::from_iter(mesh));
    assert_eq!(refused.unwrap_err().kind(), ReadErrorKind::Limit);
    let holes: i32 = (0..500).map(|i| 1990 - i).sum();
    assert_eq!(area_of(&builder.finish()?, "a"), f64::from(18_000_000 - holes));
    Ok(())
}

#[test]
fn what_is_rounded_or_left_out_is_told() -> Result<(), ReadError> {
    let mut builder = LayoutBuilder::new(1000, Some(1.0))?;
    let mut top = builder.cell("top");
    top.shape("a", [0.0_f32, 0.1, 20000.3, 0.3])?;
    top.shape("A", [0.0, 0.0, 1.0004, 1.0])?;
    top.shape("a", [0, 0, 0, 1])?;
    top.path("a", [[0.0, 5.0], [1.0, 5.0]], 0.001, [0.0; 2])?;
    top.instance("absent", Placement::at([0, 0]))?;
    let layout = builder.finish()?;
    let expected = [
        "rounded to it (2 times, first in cell top)",
        "without area",
        "odd width",
        "absent",
        "only in case",
    ];
    assert_eq!(layout.warnings().len(), expected.len(), "{:?}", layout.warnings());
    assert!(layout.warnings().iter().zip(expected).all(|(warning, words)| warning.contains(words)));
    assert_eq!(area_of(&layout, "a"), 20_000_300.0 * 200.0 + 2000.0);
    Ok(())
}

#[test]
fn what_a_reader_refuses_is_refused_and_adds_nothing() -> Result<(), ReadError> {
    for (steps, microns) in [(0, 1.0), (1, 0.0), (1, -1.0), (1, f64::NAN)] {
        assert!(LayoutBuilder::new(steps, Some(microns)).is_err());
    }
    let mut builder = LayoutBuilder::new(1000, None)?;
    let mut top = builder.cell("top");
    let origin = Placement::at([0, 0]);
    let malformed = [
        top.shape("a", [0.0, 0.0, 1.0, f64::NAN]),
        top.polygon("a", [[0.0, 0.0], [1.0, 0.0], [0.0, f32::INFINITY]]),
        top.path("a", [[0, 0], [1, 0]], -2, [0, 0]),
        top.instance("b", origin.rotated(f64::NAN)),
        top.instance("b", origin.magnified(0.0)),
        top.instance("b", origin.array([0, 1], [[1, 0], [0, 1]])),
    ];
    let too_far =
        [top.shape("a", [0, 0, 1, u64::MAX]), top.instance("b", Placement::at([1e16, 0.0]))];
    for (errors, kind) in
        [(&malformed[..], ReadErrorKind::Malformed), (&too_far, ReadErrorKind::Limit)]
    {
        for error in errors.iter().map(|refused| refused.as_ref().unwrap_err()) {
            assert_eq!((error.kind(), error.cell()), (kind, Some("top")));
        }
    }
    let layout = builder.finish()?;
    assert!(layout.layer_names().next().is_none() && layout.warnings().is_empty());

    let mut builder = LayoutBuilder::new(1, None)?;
    builder.cell("a").instance("b", origin)?;
    builder.cell("b").instance("a", origin)?;
    assert!(builder.finish().unwrap_err().to_string().contains("a → b → a"));
    Ok(())
}
