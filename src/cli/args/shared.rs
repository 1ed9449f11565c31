//! The flags that several commands take.

use std::path::PathBuf;

use clap::{Args, value_parser};

use super::values::{self, DECIMAL_MARKS, EDGE_POLICIES, FORMATS, WARNING_KINDS, checked, one_of};
use crate::analysis::EdgePolicy;
use crate::design::{DensityOptions, Design, Opener};
use crate::format::{DecimalMark, Format, ReadOptions};
use crate::layout::WarningKind;
use crate::tech::values::{RegionSpec, length, percent};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Table,
    Json,
    Csv,
}

/// What every command that reads a layout takes.
#[derive(Debug, Args)]
pub struct Common {
    /// A layer or an expression, such as 68/20, met1, 68/* or "(8/0 + 8/22) - 8/24"; may be
    /// repeated [default: every layer]
    #[arg(long = "layer", value_name = "EXPR")]
    pub layers: Vec<String>,
    /// The process, for names, colours, connections and rules: sky130, ihp-sg13g2, gf180mcu, auto
    /// for the one of those that fits, or a .lyp, layer map or TOML file
    #[arg(long, value_name = "NAME|FILE")]
    pub tech: Option<PathBuf>,
    /// The cell to flatten [default: the only top cell]
    #[arg(long, value_name = "CELL")]
    pub top: Option<String>,
    /// Clip to a box, in µm if the file has a unit, or to what a layer or an expression covers
    #[arg(long, value_name = "x0,y0,x1,y1|LAYER", value_parser = checked(RegionSpec::parse), allow_hyphen_values = true)]
    pub region: Option<String>,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Print one JSON object, with exact figures in the file's units
    #[arg(long, help_heading = "Output")]
    json: bool,
    /// Print CSV, with the figures of the JSON
    #[arg(long, conflicts_with = "json", help_heading = "Output")]
    csv: bool,
    /// Treat warnings as errors
    #[arg(long, help_heading = "Output")]
    pub strict: bool,
    /// Kinds of warnings that --strict accepts; may be repeated
    #[arg(long, value_name = "KIND", value_delimiter = ',', value_parser = one_of(WARNING_KINDS), help_heading = "Output")]
    pub allow: Vec<WarningKind>,
    #[command(flatten)]
    pub input: Input,
}

impl Common {
    pub fn style(&self) -> Style {
        match (self.json, self.csv) {
            (true, _) => Style::Json,
            (_, true) => Style::Csv,
            _ => Style::Table,
        }
    }

    pub fn opener(&self) -> Opener {
        let input = &self.input;
        let options = ReadOptions::new().skip_lines(input.skip_lines);
        let options = input.columns.as_deref().into_iter().fold(options, ReadOptions::columns);
        let options = input.format.into_iter().fold(options, ReadOptions::format);
        let options = input.decimal.into_iter().fold(options, ReadOptions::decimal_mark);
        let options = input.lefs.iter().fold(options, ReadOptions::lef);
        let options = input.search_path.iter().fold(options, ReadOptions::search_in);
        let options = input.lambda.into_iter().fold(options, ReadOptions::lambda_microns);
        let options = input.max_inflated.into_iter().fold(options, ReadOptions::max_inflated_bytes);
        let opener =
            self.tech.iter().fold(Design::open(&input.file).options(options), Opener::tech);
        input.max_shapes.into_iter().fold(opener, Opener::max_shapes)
    }
}

#[derive(Debug, Args)]
pub struct Input {
    /// GDSII, OASIS, CIF, Magic, DEF, Bookshelf, GeoJSON or a table of rectangles, gzipped or not;
    /// - is standard input
    pub file: PathBuf,
    /// The file's format [default: told from its content]
    #[arg(long, value_parser = one_of(FORMATS), help_heading = "Input")]
    pub format: Option<Format>,
    /// A LEF file with the layers, vias and macros of a DEF; may be repeated
    #[arg(long = "lef", value_name = "FILE", help_heading = "Input")]
    pub lefs: Vec<PathBuf>,
    /// The length of lambda in µm, for Magic and ACT files [default: figures are in lambda]
    #[arg(long, value_name = "UM", value_parser = values::microns, help_heading = "Input")]
    pub lambda: Option<f64>,
    /// A folder in which to look for Magic subcells; may be repeated
    #[arg(long, value_name = "DIR", help_heading = "Input")]
    pub search_path: Vec<PathBuf>,
    /// A table's columns, such as name,x0,y0,x1,y1,_,layer or cx,cy,w,h; _ skips one [default:
    /// told from its header or its rows]
    #[arg(long, value_name = "LIST", help_heading = "Input")]
    pub columns: Option<String>,
    /// Pass over the first lines of a table
    #[arg(
        long,
        value_name = "N",
        default_value_t = 0,
        hide_default_value = true,
        help_heading = "Input"
    )]
    pub skip_lines: usize,
    /// A table's decimal mark, if its numbers can be read both ways
    #[arg(long, value_name = "MARK", value_parser = one_of(DECIMAL_MARKS), help_heading = "Input")]
    pub decimal: Option<DecimalMark>,
    /// The most rectangles to sweep for one layer, such as 1e12 [default: 5e7, and 1e5 more for
    /// each shape or instance in the file]
    #[arg(long, value_name = "N", value_parser = values::count, help_heading = "Limits")]
    pub max_shapes: Option<u64>,
    /// The most bytes that a compressed file may inflate to [default: 16 MiB, and 100 times its size]
    #[arg(long, value_name = "BYTES", value_parser = values::count, help_heading = "Limits")]
    pub max_inflated: Option<u64>,
}

#[derive(Debug, Args)]
pub struct MarkerFlags {
    /// Write a marker for each finding, to load beside the layout in KLayout's marker browser
    #[arg(long, value_name = "FILE.lyrdb", help_heading = "Output")]
    pub markers: Option<PathBuf>,
    /// The most markers of one layer or rule [default: 10000]
    #[arg(long, value_name = "N", value_parser = values::count, requires = "markers", help_heading = "Output")]
    pub max_markers: Option<u64>,
}

/// Which layers are joined into nets.
#[derive(Debug, Args)]
pub struct NetFlags {
    /// Find nets: join the shapes of two layers or expressions where they overlap; may be repeated
    #[arg(long, value_name = "LAYER,LAYER", conflicts_with = "layers")]
    pub connect: Vec<String>,
    /// Find nets by the connections of the technology
    #[arg(long, requires = "tech", conflicts_with_all = ["layers", "connect"])]
    pub nets: bool,
}

/// How density is measured and judged.
#[derive(Clone, Debug, Args)]
#[command(next_help_heading = "Density")]
pub struct DensityFlags {
    /// The side of sliding windows, in µm if the file has a unit
    #[arg(long, value_name = "W", value_parser = checked(length))]
    pub window: Option<String>,
    /// The distance from one window to the next [default: the window]
    #[arg(long, value_name = "S", value_parser = checked(length), requires = "window")]
    pub step: Option<String>,
    /// At the top and right: move the last windows inwards (shift), cut them and their denominators
    /// (clip), or count the outside as empty (pad) [default: shift]
    #[arg(long, value_parser = one_of(EDGE_POLICIES), requires = "window")]
    pub edge: Option<EdgePolicy>,
    /// The least density of the region and of each window, in percent
    #[arg(long, value_name = "P", value_parser = checked(percent))]
    pub min: Option<String>,
    /// The greatest density of the region and of each window, in percent
    #[arg(long, value_name = "P", value_parser = checked(percent))]
    pub max: Option<String>,
    /// Take materials, regions, windows and limits from a rule file or from built-in rules, such as
    /// sky130_precheck [default: those of --tech, unless a flag above is given]
    #[arg(long, value_name = "NAME|FILE.toml", conflicts_with_all = ["window", "step", "edge", "min", "max"])]
    pub rules: Option<PathBuf>,
}

impl DensityFlags {
    pub fn options(&self) -> DensityOptions {
        let Self { window, step, edge, min, max, rules } = self.clone();
        DensityOptions { window, step, edge, min, max, rules }
    }
}
