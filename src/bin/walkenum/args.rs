//! The arguments of every command, with their help.

use clap::{Args, Parser, Subcommand, ValueEnum};
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::str::FromStr;
use walkenum::Number;
use walkenum::format::{Columns, Delimiter};

/// Lists, counts and samples walks, strings that avoid factors, and crystal stackings
#[derive(Parser)]
#[command(
    name = "walkenum",
    version,
    after_help = "Examples:
  walkenum count graph.csv --length 5
  walkenum list graph.csv --length 3..6 --from a --to b
  walkenum count --alphabet 01 --forbid 11 --length 90
  walkenum list --alphabet ACGT --forbid AAAA --length 12 --shard 0/8
  walkenum stackings cspbi3.toml --layers 96 --lowest 10
  walkenum stackings sic.toml --layers 2..9 --primitive --write poscar --out cells/"
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// The most memory for tables, such as 500M or 16G [default: 4G]
    #[arg(long, global = true, value_name = "BYTES", value_parser = bytes, display_order = 100)]
    pub memory_limit: Option<u64>,
}

#[derive(Subcommand)]
pub enum Command {
    /// List walks, one a line
    #[command(after_help = "Examples:
  walkenum list graph.csv --length 3..6 --from a --to b
  walkenum list --alphabet 01 --forbid 11 --length 5 --format jsonl")]
    List(List),
    /// Print the exact number of walks
    #[command(after_help = "Examples:
  walkenum count graph.csv --length 5
  walkenum count --alphabet ACGT --forbid AAAA,GAATTC --length 150")]
    Count(Count),
    /// Print the number of walks before each given one
    #[command(after_help = "Examples:
  walkenum rank --alphabet 01 --forbid 11 0100101
  walkenum rank graph.csv 'a c a b'")]
    Rank(Rank),
    /// Print the walk of each given rank
    #[command(after_help = "Examples:
  walkenum unrank --alphabet 01 --forbid 11 --length 90 0 1000000000000")]
    Unrank(Unrank),
    /// Draw walks uniformly, with replacement
    #[command(after_help = "Examples:
  walkenum sample --alphabet ACGT --forbid AAAA --length 60 --count 5 --seed 7")]
    Sample(Sample),
    /// List each distinct stacking of a rule file once
    #[command(after_help = "Examples:
  walkenum stackings cspbi3.toml --layers 96 --require c=48 --lowest 10
  walkenum stackings sic.toml --layers 4 --write extxyz --out frames/")]
    Stackings(Stackings),
    /// Draw a graph as DOT, or with --layers, stackings as SVG
    #[command(after_help = "Examples:
  walkenum draw graph.csv > graph.dot
  walkenum draw cspbi3.toml --layers 12 --lowest 8 > lowest.svg")]
    Draw(Draw),
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Csv,
    Jsonl,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum View {
    Labels,
    Vertices,
    /// Their places in the file, from 0
    Edges,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Input {
    Edges,
    Att,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Structure {
    Poscar,
    Extxyz,
}

#[derive(Args)]
pub struct Source {
    /// An edge list, or an automaton in AT&T text; - is standard input
    pub file: Option<PathBuf>,
    /// Instead of a file: letters such as ACGT, or names such as up,down
    #[arg(long, allow_hyphen_values = true)]
    pub alphabet: Option<String>,
    /// Factors to avoid, such as AAAA,CCCC or 'up up'
    #[arg(long, requires = "alphabet", value_name = "FACTORS", allow_hyphen_values = true)]
    pub forbid: Vec<String>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Reading {
    /// The kind of file [default: att for *.att, or else edges]
    #[arg(long, help_heading = "Reading")]
    pub input: Option<Input>,
    /// The encoding of a file with no byte-order mark, such as shift_jis
    #[arg(long, help_heading = "Reading")]
    pub encoding: Option<String>,
    /// comma, semicolon, tab, bar or space
    #[arg(long, help_heading = "Reading")]
    pub delimiter: Option<Delimiter>,
    /// The fields of an edge, counted from 1
    #[arg(long, help_heading = "Reading", value_name = "FROM,TO[,LABEL]")]
    pub columns: Option<Columns>,
    /// Pass over this many lines at the top
    #[arg(long, help_heading = "Reading", value_name = "LINES", default_value_t = 0)]
    pub skip: u64,
    /// A row names the columns
    #[arg(long, help_heading = "Reading", conflicts_with = "no_header")]
    pub header: bool,
    /// Every row is an edge
    #[arg(long, help_heading = "Reading")]
    pub no_header: bool,
    /// A line that begins with # is a comment
    #[arg(long, help_heading = "Reading", conflicts_with = "no_comments")]
    pub comments: bool,
    /// Names may begin with #
    #[arg(long, help_heading = "Reading")]
    pub no_comments: bool,
    /// In AT&T text, an arc's fourth field is a weight
    #[arg(long, help_heading = "Reading")]
    pub acceptor: bool,
    /// In AT&T text, the label 0 is a letter and not epsilon
    #[arg(long, help_heading = "Reading")]
    pub zero_is_letter: bool,
}

#[derive(Args)]
pub struct Ends {
    /// Start at this vertex; may be repeated [default: all, or the initial state]
    #[arg(long, value_name = "VERTEX", conflicts_with = "alphabet", allow_negative_numbers = true)]
    pub from: Vec<String>,
    /// End at this vertex; may be repeated
    #[arg(long, value_name = "VERTEX", conflicts_with = "alphabet", allow_negative_numbers = true)]
    pub to: Vec<String>,
}

#[derive(Args)]
pub struct Count {
    /// The number of edges or letters: 5, or 3..6 with both ends
    #[arg(long, value_parser = range::<u64>)]
    pub length: RangeInclusive<u64>,
    #[command(flatten)]
    pub ends: Ends,
    #[command(flatten)]
    pub source: Source,
}

#[derive(Args)]
pub struct Shape {
    /// What spells a walk [default: labels, or vertices if the file has none]
    #[arg(long)]
    pub view: Option<View>,
    /// How results are written
    #[arg(long, default_value = "text")]
    pub format: Format,
}

#[derive(Args)]
pub struct List {
    #[command(flatten)]
    pub walks: Count,
    #[command(flatten)]
    pub shape: Shape,
    /// List one of several equal parts, counted from 0, such as 0/8
    #[arg(long, value_name = "PART/PARTS", value_parser = shard)]
    pub shard: Option<(u64, u64)>,
    /// Begin at this rank, as printed after Ctrl-C
    #[arg(long, value_name = "RANK")]
    pub resume: Option<Number>,
}

#[derive(Args)]
pub struct Rank {
    /// The lengths to rank among [default: each walk's own]
    #[arg(long, value_parser = range::<u64>)]
    pub length: Option<RangeInclusive<u64>>,
    #[command(flatten)]
    pub ends: Ends,
    /// The walks' first vertex, where their labels do not tell it
    #[arg(long, value_name = "VERTEX", conflicts_with = "alphabet", allow_negative_numbers = true)]
    pub start: Option<String>,
    /// What spells a walk [default: labels, or vertices if the file has none]
    #[arg(long)]
    pub view: Option<View>,
    #[command(flatten)]
    pub source: Source,
    /// As `list` prints them [default: the lines of standard input]
    pub walks: Vec<String>,
}

#[derive(Args)]
pub struct Unrank {
    #[command(flatten)]
    pub walks: Count,
    #[command(flatten)]
    pub shape: Shape,
    /// Counted from 0 [default: the lines of standard input]
    pub ranks: Vec<String>,
}

#[derive(Args)]
pub struct Sample {
    #[command(flatten)]
    pub walks: Count,
    #[command(flatten)]
    pub shape: Shape,
    /// How many to draw
    #[arg(long = "count", value_name = "COUNT", default_value_t = 1)]
    pub draws: u64,
    /// The same seed gives the same walks in every release
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
    /// Begin at this draw, as printed after Ctrl-C
    #[arg(long, value_name = "DRAW", default_value_t = 0)]
    pub resume: u64,
}

#[derive(Args)]
pub struct Classes {
    /// Leave out stackings that repeat a shorter one
    #[arg(long, requires = "layers")]
    pub primitive: bool,
    /// Finite slabs instead of periodic cells
    #[arg(long, requires = "layers")]
    pub open: bool,
    /// How many layers are of one block, such as c=48 or c=40..56; may be repeated
    #[arg(long, requires = "layers", value_name = "BLOCK=COUNT", value_parser = requirement)]
    pub require: Vec<(String, RangeInclusive<u32>)>,
    /// Only this many of lowest energy for each number of layers, lowest first
    #[arg(long, requires = "layers", value_name = "COUNT", conflicts_with = "max_energy")]
    pub lowest: Option<usize>,
    /// Only those with at most this energy per cell
    #[arg(long, requires = "layers", value_name = "ENERGY", allow_hyphen_values = true)]
    pub max_energy: Option<f64>,
}

#[derive(Args)]
pub struct Stackings {
    /// A TOML rule file; - is standard input
    pub file: PathBuf,
    /// The number of layers: 12, or 2..9 with both ends
    #[arg(long, value_parser = range::<u32>)]
    pub layers: RangeInclusive<u32>,
    #[command(flatten)]
    pub classes: Classes,
    /// Print only the number of valid sequences, which takes no listing
    #[arg(long, conflicts_with_all = ["lowest", "max_energy", "shard", "resume", "write"])]
    pub sequences: bool,
    /// List one of several parts, counted from 0, such as 0/8
    #[arg(long, value_name = "PART/PARTS", value_parser = shard, conflicts_with = "lowest")]
    pub shard: Option<(u64, u64)>,
    /// Go on after this stacking, as printed after Ctrl-C
    #[arg(long, value_name = "STACKING", allow_hyphen_values = true)]
    pub resume: Option<String>,
    /// How results are written
    #[arg(long, default_value = "text")]
    pub format: Format,
    /// Also write a structure file for each
    #[arg(long, requires = "out")]
    pub write: Option<Structure>,
    /// The folder for those files
    #[arg(long, requires = "write", value_name = "FOLDER")]
    pub out: Option<PathBuf>,
    /// Refuse to write more files than this
    #[arg(long, value_name = "COUNT", default_value_t = 1000)]
    pub max_files: u64,
    /// Replace files that exist
    #[arg(long, requires = "write")]
    pub overwrite: bool,
    /// The encoding of a file with no byte-order mark, such as shift_jis
    #[arg(long)]
    pub encoding: Option<String>,
}

#[derive(Args)]
pub struct Draw {
    /// Read a rule file, and draw its stackings of this many layers: 12, or 2..9
    #[arg(long, value_parser = range::<u32>, conflicts_with = "alphabet")]
    pub layers: Option<RangeInclusive<u32>>,
    #[command(flatten)]
    pub classes: Classes,
    #[command(flatten)]
    pub source: Source,
}

impl Draw {
    pub fn wants_stackings(&self) -> bool {
        self.layers.is_some() || self.source.has_extension("toml")
    }
}

impl Source {
    pub fn has_extension(&self, wanted: &str) -> bool {
        let extension = self.file.as_ref().and_then(|file| file.extension());
        extension.is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
    }
}

fn range<T: FromStr + PartialOrd>(text: &str) -> Result<RangeInclusive<T>, String> {
    let (first, last) = text.split_once("..=").or(text.split_once("..")).unwrap_or((text, text));
    match (first.trim().parse(), last.trim().parse()) {
        (Ok(first), Ok(last)) if first <= last => Ok(first..=last),
        (Ok(_), Ok(_)) => Err("the smaller end comes first".into()),
        _ => Err(format!("give a whole number below 2^{}, or a range such as 3..6", 8 * size_of::<T>())),
    }
}

fn shard(text: &str) -> Result<(u64, u64), String> {
    match text.split_once('/').map(|(part, parts)| (part.parse(), parts.parse())) {
        Some((Ok(part), Ok(parts))) if part < parts => Ok((part, parts)),
        _ => Err("parts count from 0: eight of them are 0/8 to 7/8".into()),
    }
}

fn requirement(text: &str) -> Result<(String, RangeInclusive<u32>), String> {
    let (block, count) = text.rsplit_once('=').ok_or("give a block and a count, such as c=48")?;
    Ok((block.trim().into(), range(count)?))
}

fn bytes(text: &str) -> Result<u64, String> {
    let (number, unit) = text.split_at(text.find(|it: char| it.is_alphabetic()).unwrap_or(text.len()));
    let unit = unit.to_ascii_uppercase();
    let power = ["", "K", "M", "G", "T"].iter().position(|it| *it == unit.trim_end_matches(['I', 'B']));
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number >= 0.0 => Ok((number * 1024f64.powi(power as i32)) as u64),
        _ => Err("give a number of bytes, with K, M, G or T if you like".into()),
    }
}
