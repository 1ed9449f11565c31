//! The commands and their arguments.

mod shared;
pub mod values;

use std::path::PathBuf;

use crate::report::View;
use crate::tech::design_rules::area;
use crate::tech::values::{distance, length, percent};
use crate::{Engine, Touch};
use clap::{Args, Parser, Subcommand};
use clap_complete::Shell;

pub use self::shared::{Common, DensityFlags, MarkerFlags, NetFlags, Style};
use self::values::{
    AUTO, CORNER, HEAP, INTERVAL, MEASURE, OVERLAP, RED_BLACK, STABBING, TOUCHES, VIEWS, ZIP,
    one_of,
};

/// Exact area, density, overlap depth, connected components, rule checks and fill of chip layouts and rectangles
#[derive(Debug, Parser)]
#[command(
    version,
    max_term_width = 100,
    after_help = "Example:\n  rectsweep area chip.gds --tech sky130 --layer met1\n\n\
                  Exit status: 0 on success, 1 if a rule or a limit is violated, a net has a short or an open, or layouts differ, 2 on an error."
)]
pub enum Cli {
    #[command(flatten)]
    Ask(Box<Question>),
    /// List the built-in technologies, or print one to edit, with its rules and what they leave out
    #[command(after_help = "Example:\n  rectsweep tech sky130 > mine.toml")]
    Tech {
        /// The one to print
        #[arg(value_parser = values::built_in_technology())]
        name: Option<String>,
    },
    /// Print the completion script for a shell
    #[command(
        after_help = "Example:\n  rectsweep completions bash > ~/.local/share/bash-completion/completions/rectsweep"
    )]
    Completions {
        /// The shell
        shell: Shell,
    },
    /// Print the manual page
    #[command(after_help = "Example:\n  rectsweep man > ~/.local/share/man/man1/rectsweep.1")]
    Man,
}

/// The commands that read a layout.
#[derive(Debug, Subcommand)]
pub enum Question {
    /// Area and perimeter of the union of each layer
    #[command(
        after_help = "Example:\n  rectsweep area chip.gds --layer 68/20 --layer '68/20 & 69/20'"
    )]
    Area(AreaArgs),
    /// The deepest overlap on each layer, where it is, and the shapes in it
    #[command(visible_alias = "depth", after_help = "Example:\n  rectsweep clique placement.csv")]
    Clique(CliqueArgs),
    /// Connected components of each layer, or nets across layers
    #[command(after_help = "Examples:\n  rectsweep components chip.gds --layer 68/20 --list 5\n  \
                            rectsweep components chip.gds --connect 68/20,68/44 --connect 68/44,69/20\n  \
                            rectsweep components chip.gds --tech sky130 --nets")]
    Components(ComponentsArgs),
    /// Every two shapes of a layer that meet
    #[command(after_help = "Example:\n  rectsweep pairs placement.csv --touch edge")]
    Pairs(PairsArgs),
    /// Density of each layer, as a whole and in sliding windows, checked against limits
    #[command(
        after_help = "Examples:\n  rectsweep density chip.gds --layer 68/20 --window 700 --step 70 --min 35 --max 60\n  \
                            rectsweep density chip.gds --tech sky130"
    )]
    Density(DensityArgs),
    /// Check design rules and density; the exit status is 1 if a rule is broken
    #[command(
        after_help = "Examples:\n  rectsweep check chip.gds --tech sky130 --markers found.lyrdb -o found.svg\n  \
                            rectsweep check block.gds --tech ihp-sg13g2 --rule 'M?.*' --list 5\n  \
                            rectsweep check chip.gds --layer 68/20 --width 0.14 --space 0.14",
        mut_arg("region", |region| region.help("Report only the violations that meet a box, in µm if the file has a unit, or what a layer or an expression covers")),
        mut_arg("layers", |layers| layers.help("A layer or an expression for --width, --space and --area; may be repeated [default: every layer]"))
    )]
    Check(CheckArgs),
    /// Nets by the names of their labels; the exit status is 1 for a short or an open
    #[command(
        after_help = "Examples:\n  rectsweep nets chip.gds --tech sky130 -o faults.svg --markers faults.lyrdb\n  \
                            rectsweep nets chip.gds --tech sky130 --net 'clk*' --at 10.5,20,met1 -o picked.svg\n  \
                            rectsweep nets block.gds --tech ihp-sg13g2 --allow-open VDD --allow-short 'VSS,sub*'",
        mut_arg("region", |region| region.help("Crop the picture to a box, in µm if the file has a unit, or to the box of a layer")),
        mut_arg("layers", |layers| layers.hide(true))
    )]
    Nets(NetsArgs),
    /// Add fill until the density is within its limits; the exit status is 1 if it cannot be
    #[command(
        after_help = "Examples:\n  rectsweep fill chip.gds --tech ihp-sg13g2 -o filled.gds\n  \
                            rectsweep fill chip.oas --tech sky130 --layer met3 --target 45 --only-fill -o fill.oas",
        mut_arg("region", |region| region.help("Fill and measure a box, in µm if the file has a unit, or what a layer or an expression covers [default: the chip]")),
        mut_arg("layers", |layers| layers.value_name("MATERIAL").help("A material to fill, by the name of its density rule; may be repeated [default: all]"))
    )]
    Fill(FillArgs),
    /// Where the geometry of two layouts differs; the exit status is 1 if it does
    #[command(
        after_help = "Example:\n  rectsweep diff old.gds new.oas --list 5 -o diff.svg --markers diff.lyrdb"
    )]
    Diff(DiffArgs),
    /// Write the merged polygons of layers or expressions, as GDSII, OASIS, GeoJSON or CSV
    #[command(
        after_help = "Example:\n  rectsweep merge chip.gds --layer 68/20 --layer '66/20 & 65/20' --as 100/0 -o merged.gds"
    )]
    Merge(MergeArgs),
    /// An SVG picture of the layout with its figures
    #[command(
        after_help = "Example:\n  rectsweep report chip.gds --tech sky130 --view density -o density.svg"
    )]
    Report(ReportArgs),
    /// Where the area goes: the copies of each cell, its box area, and its share of the top cell's
    #[command(after_help = "Example:\n  rectsweep cells chip.gds", mut_arg("region", |region| region.hide(true)), mut_arg("layers", |layers| layers.help("Take the boxes around this layer or union, such as that of the cells' outlines; may be repeated [default: every layer]")))]
    Cells(Common),
    /// Format, unit, top cells, layers, flattened shape counts and extent
    #[command(after_help = "Example:\n  rectsweep info chip.gds.gz", mut_arg("region", |region| region.hide(true)))]
    Info(Common),
}

impl Question {
    pub fn common(&self) -> &Common {
        match self {
            Self::Area(AreaArgs { common, .. })
            | Self::Clique(CliqueArgs { common, .. })
            | Self::Components(ComponentsArgs { common, .. })
            | Self::Pairs(PairsArgs { common, .. })
            | Self::Density(DensityArgs { area: AreaArgs { common, .. }, .. })
            | Self::Check(CheckArgs { common, .. })
            | Self::Nets(NetsArgs { common, .. })
            | Self::Fill(FillArgs { common, .. })
            | Self::Diff(DiffArgs { common, .. })
            | Self::Merge(MergeArgs { common, .. })
            | Self::Report(ReportArgs { common, .. })
            | Self::Cells(common)
            | Self::Info(common) => common,
        }
    }
}

#[derive(Debug, Args)]
pub struct AreaArgs {
    /// The structure that drives the sweep
    #[arg(long, default_value = "auto", value_parser = one_of(&[AUTO, HEAP, MEASURE, RED_BLACK, ZIP]))]
    pub engine: Engine,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Debug, Args)]
pub struct CliqueArgs {
    /// What the shapes must share: area (overlap) or just a point (corner)
    #[arg(long, default_value = "overlap", value_parser = one_of(&[OVERLAP, CORNER]))]
    pub touch: Touch,
    /// Exit with 1 if more than N shapes of a layer lie over one spot
    #[arg(long, value_name = "N", value_parser = values::count)]
    pub max: Option<u64>,
    /// The structure that drives the sweep
    #[arg(long, default_value = "auto", value_parser = one_of(&[AUTO, HEAP, STABBING, RED_BLACK, ZIP]))]
    pub engine: Engine,
    #[command(flatten)]
    pub markers: MarkerFlags,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Debug, Args)]
pub struct ComponentsArgs {
    /// What joins two shapes: shared area (overlap), a length of boundary (edge) or a point (corner)
    #[arg(long, default_value = "corner", value_parser = one_of(TOUCHES))]
    pub touch: Touch,
    #[command(flatten)]
    pub nets: NetFlags,
    /// Show the N largest components or nets, with area, perimeter and box; all, without N
    #[arg(long, value_name = "N", num_args = 0..=1, default_missing_value = "1e19", value_parser = values::count)]
    pub list: Option<u64>,
    /// Exit with 1 if a layer has more than N components, or there are more than N nets
    #[arg(long, value_name = "N", value_parser = values::count)]
    pub max: Option<u64>,
    /// The structure that drives the sweep
    #[arg(long, default_value = "auto", value_parser = one_of(&[AUTO, HEAP, STABBING]))]
    pub engine: Engine,
    #[command(flatten)]
    pub markers: MarkerFlags,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Debug, Args)]
pub struct PairsArgs {
    /// What two shapes must share: area (overlap), a length of boundary (edge) or a point (corner)
    #[arg(long, default_value = "overlap", value_parser = one_of(TOUCHES))]
    pub touch: Touch,
    /// Only count the pairs
    #[arg(long)]
    pub count: bool,
    /// Exit with 1 if a layer has more than N pairs
    #[arg(long, value_name = "N", value_parser = values::count)]
    pub max: Option<u64>,
    /// The structure that drives the sweep
    #[arg(long, default_value = "auto", value_parser = one_of(&[AUTO, INTERVAL, RED_BLACK, ZIP]))]
    pub engine: Engine,
    #[command(flatten)]
    pub markers: MarkerFlags,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Debug, Args)]
pub struct DensityArgs {
    #[command(flatten)]
    pub markers: MarkerFlags,
    #[command(flatten)]
    pub area: AreaArgs,
    #[command(flatten)]
    pub density: DensityFlags,
}

#[derive(Debug, Args)]
pub struct CheckArgs {
    /// Take the rules from a rule file or from built-in rules [default: those of --tech]
    #[arg(long, value_name = "NAME|FILE.toml")]
    pub rules: Option<PathBuf>,
    /// Run only the rules whose names match, such as 'M?.*'; may be repeated
    #[arg(long, value_name = "GLOB")]
    pub rule: Vec<String>,
    /// Leave out the rules whose names match, such as 'density.*'; may be repeated
    #[arg(long, value_name = "GLOB")]
    pub skip: Vec<String>,
    /// In place of other rules: the least width, in µm if the file has a unit
    #[arg(long, value_name = "W", value_parser = values::checked(length))]
    pub width: Option<String>,
    /// In place of other rules: the least space
    #[arg(long, value_name = "S", value_parser = values::checked(length))]
    pub space: Option<String>,
    /// In place of other rules: the least area of a polygon, in µm² if the file has a unit
    #[arg(long, value_name = "A", value_parser = values::checked(area))]
    pub area: Option<String>,
    /// Show N violations of each rule, the worst first, with box, value and cell; all, without N
    #[arg(long, value_name = "N", num_args = 0..=1, default_missing_value = "1e19", value_parser = values::count)]
    pub list: Option<u64>,
    /// Draw a map of the violations, with close-ups; - is standard output
    #[arg(short, long, value_name = "FILE.svg")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub markers: MarkerFlags,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Debug, Args)]
pub struct NetsArgs {
    /// Join the shapes of two layers or expressions where they overlap; may be repeated [default: the
    /// connections of --tech]
    #[arg(long, value_name = "LAYER,LAYER")]
    pub connect: Vec<String>,
    /// Pick the nets with a name that matches, such as 'data[*]'; may be repeated
    #[arg(long, value_name = "GLOB")]
    pub net: Vec<String>,
    /// Pick the net at a point of a layer, in µm if the file has a unit; may be repeated
    #[arg(long, value_name = "X,Y,LAYER", allow_hyphen_values = true)]
    pub at: Vec<String>,
    /// Also pick the N largest nets, with or without a name; all, without N
    #[arg(long, value_name = "N", num_args = 0..=1, default_missing_value = "1e19", value_parser = values::count)]
    pub list: Option<u64>,
    /// Also name nets by the labels of placed cells, with their paths; these make no short or open
    #[arg(long)]
    pub cell_labels: bool,
    /// Accept a net whose names all match patterns of this list; may be repeated
    #[arg(long, value_name = "GLOB,GLOB")]
    pub allow_short: Vec<String>,
    /// Accept that a name which matches is on several nets; may be repeated
    #[arg(long, value_name = "GLOB")]
    pub allow_open: Vec<String>,
    /// Draw the picked nets, the chains of shorts and the parts of opens; - is standard output
    #[arg(short, long, value_name = "FILE.svg")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub markers: MarkerFlags,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Debug, Args)]
pub struct FillArgs {
    /// The file to write: .gds or .gds.gz, or with --only-fill also .oas
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// Write the fill without the design, which any format of input allows
    #[arg(long)]
    pub only_fill: bool,
    /// Fill each material to at least this density, where its limit is lower
    #[arg(long, value_name = "PERCENT", value_parser = values::checked(percent))]
    pub target: Option<String>,
    /// Take the rules from a rule file or from built-in rules [default: those of --tech]
    #[arg(long, value_name = "NAME|FILE.toml")]
    pub rules: Option<PathBuf>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Debug, Args)]
#[command(mut_arg("file", |file| file.value_name("OLD").index(1)))]
pub struct DiffArgs {
    /// Show the N largest differences of each layer, with their boxes; all, without N
    #[arg(long, value_name = "N", num_args = 0..=1, default_missing_value = "1e19", value_parser = values::count)]
    pub list: Option<u64>,
    /// Draw the differences as .svg, or write their polygons as merge does; - is standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Leave a layer or a union of layers out of the comparison; may be repeated
    #[arg(long, value_name = "LAYER", conflicts_with = "layers")]
    pub exclude: Vec<String>,
    /// Compare only the layers that both files have, as for a DEF against its GDSII
    #[arg(long, conflicts_with = "layers")]
    pub common_layers: bool,
    /// Forgive differences that are no thicker than this, in µm if the files have a unit
    #[arg(long, value_name = "T", value_parser = values::checked(distance))]
    pub tolerance: Option<String>,
    /// Also compare the labels of all cells, on every layer
    #[arg(long)]
    pub labels: bool,
    /// The cell to flatten in the old layout [default: that of --top]
    #[arg(long, value_name = "CELL")]
    pub old_top: Option<String>,
    /// The cell to flatten in the new layout [default: that of --top]
    #[arg(long, value_name = "CELL")]
    pub new_top: Option<String>,
    /// The length in µm of the unit of a file that has none [default: the other file's]
    #[arg(long, value_name = "UM", value_parser = values::microns, help_heading = "Input")]
    pub unit: Option<f64>,
    #[command(flatten)]
    pub markers: MarkerFlags,
    #[command(flatten)]
    pub common: Common,
    /// The new layout, in any of those formats
    #[arg(index = 2)]
    pub new: PathBuf,
}

#[derive(Debug, Args)]
pub struct MergeArgs {
    /// The file to write: .gds, .oas, .geojson or .csv, which holds disjoint rectangles; .gz compresses it
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// Make the output a copy of this GDSII file, with the polygons added in a new cell
    #[arg(long, value_name = "FILE.gds")]
    pub into: Option<PathBuf>,
    /// The number in GDSII or OASIS of the next expression or named layer, or of the next layer of any kind
    /// if each is given one; OLD=NEW renumbers one; may be repeated [default: its own, or the first
    /// unused from 1000/0]
    #[arg(long = "as", value_name = "[OLD=]LAYER/DATATYPE", value_parser = values::checked(values::renumbering))]
    pub numbers: Vec<String>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Debug, Args)]
#[command(mut_arg("json", |json| json.hide(true)), mut_arg("csv", |csv| csv.hide(true)))]
pub struct ReportArgs {
    /// The file to write; - is standard output
    #[arg(short, long, value_name = "FILE.svg", conflicts_with_all = ["json", "csv"])]
    pub output: PathBuf,
    /// What the picture shows [default: density with a density flag, components with nets, and
    /// otherwise layers]
    #[arg(long, value_parser = one_of(VIEWS))]
    pub view: Option<View>,
    /// What shapes must share to overlap or be joined [default: overlap for depth, corner for
    /// components]
    #[arg(long, value_parser = one_of(TOUCHES))]
    pub touch: Option<Touch>,
    #[command(flatten)]
    pub nets: NetFlags,
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub density: DensityFlags,
}
