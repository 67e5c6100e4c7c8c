//! Files: [`read_edges`], [`read_att`] and [`read_rules`] read them as people save them, and
//! [`Material::structure`] writes atoms. `docs/formats.md` and `docs/rule-files.md` define them.

mod att;
mod edges;
mod formula;
mod layout;
mod material;
mod names;
mod options;
mod pattern;
mod records;
mod schema;
mod structure;
mod text;

pub use att::read_att;
pub use edges::read_edges;
pub use formula::Formula;
pub use material::{Material, read_rules};
pub use names::{GraphNames, Names};
pub use options::{Columns, Delimiter, ReadOptions};
pub use pattern::expand_pattern;
pub use structure::StructureFormat;
pub use text::{Source, read_text};

/// A graph, with the names that its file gave.
pub struct GraphFile {
    /// Vertices are numbered in order of first mention.
    pub graph: crate::Graph,
    /// The names behind its ids.
    pub names: GraphNames,
}

/// Text from a file as a message shows it: quoted, escaped and cut short.
struct Quoted<'a>(&'a str);

impl std::fmt::Display for Quoted<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.0.char_indices().nth(60) {
            Some((end, _)) => write!(formatter, "{:?}...", &self.0[..end]),
            None => write!(formatter, "{:?}", self.0),
        }
    }
}
