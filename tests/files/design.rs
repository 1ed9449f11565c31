//! The library's front door: its figures, and its agreement with the command.

use std::sync::{Arc, Mutex};

use geo::Area as _;
use rectsweep::Design;
use rectsweep::design::{
    DensityOptions, DiffOptions, ErrorKind, Findings, GeometryFormat, Markers, ReportOptions,
};
use rectsweep::layout::WarningKind;
use serde_json::{Value, json};

use crate::support::{Folder, SAMPLE};

const TABLE: &str =
    "name,layer,x0,y0,x1,y1\na,m,0,0,4,4\nb,m,2,2,6,6.5\nc,m,9,0,10,1\nd,v,1,1,2,2\n";

fn table(text: &str) -> Design {
    Design::open("table.csv").read_bytes(text.as_bytes()).unwrap()
}

#[test]
fn rows_are_typed() {
    let design = table(TABLE);
    let (layer, query) = (design.layer("m").unwrap(), design.query().layers(["m"]));
    assert_eq!(
        (layer.area().unwrap().um2(), layer.perimeter().unwrap().to_string()),
        (31.0, "29".into())
    );
    assert_eq!(query.clone().region("0,0,0.125,1").area().unwrap()[0].area().um2(), 0.125);

    let components = layer.components(1).unwrap();
    assert_eq!(
        (components[0].layer(), components[0].shapes(), components[0].components()),
        ("m", 3, 2)
    );
    let [largest] = components[0].largest() else { panic!("one is listed") };
    assert_eq!(largest.bounds().um(), [0.0, 0.0, 6.0, 6.5]);

    let clique = query.clone().max(1).clique().unwrap();
    assert!(clique[0].members().iter().map(|it| it.name()).eq([Some("a"), Some("b")]));
    assert!(!clique.passes() && clique.verdict()[0].starts_with("FAIL"));

    let pairs = query.pairs().unwrap()[0].list().first(9).unwrap();
    assert_eq!((pairs.len(), pairs[0].bounds().unwrap().um()), (1, [2.0, 2.0, 4.0, 4.0]));
    let outside = query.clone().region("0,0,2,2").pairs().unwrap();
    assert!(outside[0].list().first(9).unwrap().is_empty());

    let rule = DensityOptions::new().window(5).min("10%");
    let density = query.region("0,0,10,5").density(&rule).unwrap();
    let violations = density[0].violations().first(9).unwrap();
    assert_eq!((density.passes(), violations.len()), (true, 0));
    assert_eq!((density[0].lowest_window(), density[0].highest_window()), (Some(0.16), Some(0.84)));

    let pierced = design.layer("m - v").unwrap().polygons().unwrap();
    assert!(pierced.iter().map(|it| it.interiors().len()).eq([1, 0]));
    let in_tenths = geo::MapCoords::map_coords(&pierced, |at| (at.x as f64, at.y as f64).into());
    assert_eq!(in_tenths.unsigned_area(), 3000.0);
}

#[test]
fn findings_serialize_as_the_command_prints_them() {
    fn agree<R>(words: &str, findings: Findings<R>)
    where
        Findings<R>: serde::Serialize,
    {
        let sample = std::path::absolute(SAMPLE).unwrap();
        let run =
            Folder::with(&[]).run(&format!("{words} {} --tech sky130 --json", sample.display()));
        let printed: Value = serde_json::from_str(&run.out).unwrap();
        assert_eq!(serde_json::to_value(&findings).unwrap(), printed, "{words}");
    }
    let chip = Design::open(SAMPLE).tech("auto").read().unwrap();
    let met3 = chip.query().layers(["met3"]).region("0,0,50,30");
    let within = "--layer met3 --region 0,0,50,30";
    agree(&format!("area {within}"), met3.area().unwrap());
    agree(&format!("clique {within}"), met3.clique().unwrap());
    agree(&format!("pairs {within}"), met3.pairs().unwrap());
    agree(&format!("pairs --count {within}"), met3.pair_counts().unwrap());
    agree("components --nets --list 2", chip.query().list(2).nets(&[]).unwrap());
    agree("density", chip.query().density(&DensityOptions::new()).unwrap());
    agree("cells", chip.query().cells().unwrap());
    agree("info", chip.query().info().unwrap());

    let largest = chip.layer("met1").unwrap().components(1).unwrap();
    let row = serde_json::to_value(&largest[0].largest()[0]).unwrap();
    assert_eq!((&row["area"], &row["area_um2"]), (&json!(30_048_000), &json!(30.048)));
}

#[test]
fn the_writers_take_any_destination() {
    let (design, folder) = (table(TABLE), Folder::with(&[("table.csv", TABLE)]));
    for (format, ending) in [
        (GeometryFormat::Gdsii, "gds"),
        (GeometryFormat::GeoJson, "geojson"),
        (GeometryFormat::Csv, "csv"),
    ] {
        let mut written = Vec::new();
        design.query().write_polygons(format, &[], &mut written).unwrap();
        folder.run(&format!("merge table.csv -o merged.{ending}"));
        assert_eq!(written, std::fs::read(folder.path(&format!("merged.{ending}"))).unwrap());
    }
    let (mut csv, mut markers) = (Vec::new(), Vec::new());
    design.query().area().unwrap().write_csv(&mut csv).unwrap();
    assert_eq!(csv, folder.run("area table.csv --csv").out.as_bytes());

    let parts = design.layer("m").unwrap().components(1).unwrap();
    let overlaps = design.query().pairs().unwrap();
    Markers::new(&design)
        .add("parts", &parts)
        .add("overlaps", &overlaps)
        .write(&mut markers)
        .unwrap();
    let markers = String::from_utf8(markers).unwrap();
    for part in ["the first 1 of 2", "box: (0,0;6,6.5)", "<name>overlaps: m<", "box: (2,2;4,4)"] {
        assert!(markers.contains(part), "{part} is not in {markers}");
    }
}

#[test]
fn errors_have_kinds_and_name_no_flags() {
    let folder =
        Folder::with(&[("table.csv", TABLE), ("kept.csv", "before"), ("broken.csv", "0 0 1 1\n2")]);
    let design = Design::open(folder.path("table.csv")).read().unwrap();
    let query = design.query();
    let strict = query.clone().layers(["m", "absent"]).strict(&[WarningKind::Unit]);
    let errors = [
        (Design::open("absent").read().err(), ErrorKind::Io(std::io::ErrorKind::NotFound)),
        (Design::open(folder.path("broken.csv")).read().err(), ErrorKind::Read),
        (design.layer("m & typo").err(), ErrorKind::Refused),
        (query.nets(&[]).err(), ErrorKind::Refused),
        (query.clone().max(60).density(&DensityOptions::new()).err(), ErrorKind::Refused),
        (query.density(&DensityOptions::new().step(1)).err(), ErrorKind::Refused),
        (query.density(&DensityOptions::new().window(f64::NAN)).err(), ErrorKind::Refused),
        (
            query.report(&ReportOptions::new().output(folder.path("table.csv"))).err(),
            ErrorKind::Refused,
        ),
        (query.merge(folder.path("table.csv"), &[]).err(), ErrorKind::Refused),
        (query.diff(&design, &DiffOptions::new().exclude(["m", "v"])).err(), ErrorKind::Refused),
        (strict.merge(folder.path("kept.csv"), &[]).err(), ErrorKind::Strict),
    ];
    for (error, kind) in errors {
        let error = error.expect("it is refused");
        assert!(error.kind() == kind && !error.to_string().contains("--"), "{error:?}");
        assert_eq!(error.warnings().count(), usize::from(kind == ErrorKind::Strict));
    }
    assert_eq!(std::fs::read_to_string(folder.path("kept.csv")).unwrap(), "before");
}

#[test]
fn progress_adds_up_to_the_whole() {
    let done = Arc::new(Mutex::new(0.0));
    let sum = Arc::clone(&done);
    let chip = Design::open(SAMPLE).read().unwrap();
    chip.query().on_progress(move |share| *sum.lock().unwrap() += share).area().unwrap();
    assert!((*done.lock().unwrap() - 1.0).abs() < 1e-6);
}
