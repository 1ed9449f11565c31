//! The arguments, and their conversion into the library's types.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, value_parser};
use rectsweep::format::{DecimalMark, Format};
use rectsweep::{Engine, Touch};

use crate::output::Style;

const FORMATS: &[(&str, Format)] = &[("gds", Format::Gdsii), ("table", Format::Table)];
const DECIMAL_MARKS: &[(&str, DecimalMark)] =
    &[("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];

const OVERLAP: (&str, Touch) = ("overlap", Touch::Overlap);
const EDGE: (&str, Touch) = ("edge", Touch::Edge);
const CORNER: (&str, Touch) = ("corner", Touch::Corner);

const AUTO: (&str, Engine) = ("auto", Engine::Auto);
const HEAP: (&str, Engine) = ("heap", Engine::Heap);
const MEASURE: (&str, Engine) = ("measure", Engine::Measure);
const STABBING: (&str, Engine) = ("stabbing", Engine::Stabbing);
const RED_BLACK: (&str, Engine) = ("redblack", Engine::RedBlack);
const ZIP: (&str, Engine) = ("zip", Engine::Zip);
const INTERVAL: (&str, Engine) = ("interval", Engine::Interval);

/// Parses one of a few words into its value.
fn one_of<T: Copy + Send + Sync>(
    choices: &'static [(&str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(|word| {
        choices.iter().find(|choice| choice.0 == word).map(|choice| choice.1).ok_or("unknown value")
    })
}

/// Exact area, overlap depth and connected components of chip layouts and tables of rectangles.
#[derive(Debug, Parser)]
#[command(
    version,
    max_term_width = 100,
    after_help = "Example:\n  rectsweep area chip.gds --layer 68/20"
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Area and perimeter of the union of each layer
    #[command(after_help = "Example:\n  rectsweep area chip.gds --layer 68/20 --layer 69/20")]
    Area(AreaArgs),
    /// The deepest overlap on each layer, where it is, and the shapes in it
    #[command(visible_alias = "depth", after_help = "Example:\n  rectsweep clique placement.csv")]
    Clique(CliqueArgs),
    /// Connected components of each layer
    #[command(after_help = "Example:\n  rectsweep components chip.gds --layer 68/20 --list 5")]
    Components(ComponentsArgs),
    /// Every two shapes of a layer that meet
    #[command(after_help = "Example:\n  rectsweep pairs placement.csv --touch edge")]
    Pairs(PairsArgs),
    /// Format, unit, top cells, layers, flattened shape counts and extent
    #[command(after_help = "Example:\n  rectsweep info chip.gds.gz")]
    Info(Common),
}

impl Command {
    pub fn common(&self) -> &Common {
        match self {
            Self::Area(AreaArgs { common, .. })
            | Self::Clique(CliqueArgs { common, .. })
            | Self::Components(ComponentsArgs { common, .. })
            | Self::Pairs(PairsArgs { common, .. })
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
    /// The structure that drives the sweep
    #[arg(long, default_value = "auto", value_parser = one_of(&[AUTO, HEAP, STABBING, RED_BLACK, ZIP]))]
    pub engine: Engine,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Debug, Args)]
pub struct ComponentsArgs {
    /// What joins two shapes: shared area (overlap), a length of boundary (edge) or a point (corner)
    #[arg(long, default_value = "corner", value_parser = one_of(&[OVERLAP, EDGE, CORNER]))]
    pub touch: Touch,
    /// Show the N largest components of each layer, with area, perimeter and box
    #[arg(long, value_name = "N")]
    pub list: Option<usize>,
    /// The structure that drives the sweep
    #[arg(long, default_value = "auto", value_parser = one_of(&[AUTO, HEAP, STABBING]))]
    pub engine: Engine,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Debug, Args)]
pub struct PairsArgs {
    /// What two shapes must share: area (overlap), a length of boundary (edge) or a point (corner)
    #[arg(long, default_value = "overlap", value_parser = one_of(&[OVERLAP, EDGE, CORNER]))]
    pub touch: Touch,
    /// Only count the pairs
    #[arg(long)]
    pub count: bool,
    /// The structure that drives the sweep
    #[arg(long, default_value = "auto", value_parser = one_of(&[AUTO, INTERVAL, RED_BLACK, ZIP]))]
    pub engine: Engine,
    #[command(flatten)]
    pub common: Common,
}

/// What every command takes.
#[derive(Debug, Args)]
pub struct Common {
    /// A layer, such as 68/20 or met1; may be repeated [default: every layer]
    #[arg(long = "layer", value_name = "LAYER")]
    pub layers: Vec<String>,
    /// The cell to flatten [default: the only top cell]
    #[arg(long, value_name = "CELL")]
    pub top: Option<String>,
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
}

#[derive(Debug, Args)]
pub struct Input {
    /// A GDSII file or a table of rectangles, gzipped or not; - is standard input
    pub file: PathBuf,
    /// The file's format [default: told from its content]
    #[arg(long, value_parser = one_of(FORMATS), help_heading = "Input")]
    pub format: Option<Format>,
    /// A table's decimal mark, if its numbers can be read both ways
    #[arg(long, value_name = "MARK", value_parser = one_of(DECIMAL_MARKS), help_heading = "Input")]
    pub decimal: Option<DecimalMark>,
}
