//! The readers and the real binary, on small files that the tests write.

mod broken;
mod builder;
mod cells;
mod check;
mod cif;
mod cli;
mod def;
mod density;
mod design;
mod diff;
mod every_format;
mod fill;
mod fill_model;
mod foreign;
#[path = "../../examples/sample_chip/gds.rs"]
mod gds;
mod gdsii;
mod geojson;
mod lef;
mod magic;
mod merge;
mod nets;
mod oasis;
mod outputs;
mod placements_and_maps;
mod report;
mod report_views;
mod slanted;
mod streamed;
mod support;
mod table;
mod table_columns;
mod tech;
mod tech_files;
mod verdicts;
