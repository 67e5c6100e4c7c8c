//! `walkenum draw` for stackings: a column of coloured layers each, first layer at the bottom.

use crate::args::Draw;
use crate::failure::{Outcome, failure};
use crate::job::Job;
use crate::output::{print, say};
use walkenum::format::Names;

const MOST_STACKINGS: usize = 200;
const PER_ROW: usize = 10;
const MARGIN: f64 = 16.0;
const GAP: f64 = 14.0;
const LINE: f64 = 18.0;
/// About the widest character at the font size used.
const LETTER: f64 = 7.5;
/// Okabe and Ito's colours, which stay apart for colour-blind readers.
const COLOURS: [&str; 7] = ["#56B4E9", "#E69F00", "#009E73", "#CC79A7", "#F0E442", "#D55E00", "#0072B2"];

/// XML has no way to write most control characters, so they become U+FFFD.
pub fn escaped(text: &str) -> String {
    let text = text.replace(|it: char| it.is_control() || it == '\u{FFFE}' || it == '\u{FFFF}', "\u{FFFD}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn colour(block: usize) -> String {
    COLOURS.get(block).map_or_else(|| format!("hsl({},60%,65%)", block * 137 % 360), |it| (*it).into())
}

fn text_width(text: &str) -> f64 {
    LETTER * text.chars().map(|letter| if letter < '\u{2E80}' { 1.0 } else { 2.0 }).sum::<f64>()
}

#[derive(Default)]
struct Picture(String);

impl Picture {
    fn text(&mut self, x: f64, y: f64, anchor: &str, text: &str) {
        self.0 += &format!("<text x=\"{x}\" y=\"{y}\" text-anchor=\"{anchor}\">{}</text>\n", escaped(text));
    }

    fn layer(&mut self, x: f64, y: f64, width: f64, height: f64, block: usize) {
        let fill = colour(block);
        self.0 +=
            &format!("<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"{fill}\"/>\n");
    }

    /// Gives the height used.
    fn legend(&mut self, names: &Names, top: f64, width: f64) -> f64 {
        let (mut x, mut y) = (MARGIN, top);
        for (block, name) in names.iter().enumerate() {
            let needed = LINE + text_width(name);
            if x > MARGIN && x + needed > width - MARGIN {
                (x, y) = (MARGIN, y + LINE);
            }
            self.layer(x, y, 12.0, 12.0, block);
            self.text(x + 16.0, y + 10.0, "start", name);
            x += needed + GAP;
        }
        y + LINE - top
    }
}

struct Column {
    blocks: Vec<u8>,
    caption: String,
}

fn render(title: &str, names: &Names, columns: &[Column]) -> String {
    let layers = columns.iter().map(|column| column.blocks.len()).max().unwrap_or(1) as f64;
    let thickness = (480.0 / layers).floor().clamp(2.0, 16.0);
    let texts = columns.iter().map(|column| &*column.caption).chain(names.iter());
    let column_width = texts.map(text_width).fold(48.0, f64::max);
    let rows_width = columns.len().min(PER_ROW) as f64 * (column_width + GAP) - GAP;
    let width = 2.0 * MARGIN + rows_width.max(text_width(title));
    let mut picture = Picture::default();
    picture.text(MARGIN, MARGIN + 10.0, "start", title);
    let mut top = MARGIN + LINE + 4.0;
    top += picture.legend(names, top, width) + 6.0;
    for row in columns.chunks(PER_ROW) {
        let floor = top + thickness * row.iter().map(|column| column.blocks.len()).max().unwrap_or(0) as f64;
        for (place, column) in row.iter().enumerate() {
            let x = MARGIN + place as f64 * (column_width + GAP);
            for (level, &block) in (1..).zip(&column.blocks) {
                let y = floor - f64::from(level) * thickness;
                picture.layer(x, y, column_width, thickness - f64::from(thickness >= 4.0), block.into());
                if thickness >= 14.0 {
                    let name = names.name(block.into()).unwrap_or_default();
                    picture.text(x + column_width / 2.0, y + thickness / 2.0 + 3.5, "middle", name);
                }
            }
            picture.text(x + column_width / 2.0, floor + LINE - 3.0, "middle", &column.caption);
        }
        top = floor + LINE + GAP;
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{top}\" viewBox=\"0 0 {width} {top}\" \
         font-family=\"sans-serif\" font-size=\"12\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>\n",
        picture.0
    )
}

pub fn run(arguments: &Draw) -> Outcome {
    let (Some(file), Some(layers)) = (&arguments.source.file, &arguments.layers) else {
        return Err(failure!("drawing stackings needs a rule file and --layers"));
    };
    let mut job = Job::new(file, arguments.source.reading.encoding.as_deref(), layers, &arguments.classes)?;
    let (mut columns, has_energies) = (Vec::new(), job.material.rules.has_energies());
    job.for_each(|blocks, stacking| {
        if columns.len() == MOST_STACKINGS {
            return Err(failure!(
                "a picture holds at most {MOST_STACKINGS} stackings; choose some with --lowest"
            ));
        }
        let caption =
            if has_energies { format!("{:.4}", stacking.energy) } else { stacking.multiplicity.to_string() };
        columns.push(Column { blocks: blocks.into(), caption });
        Ok(())
    })?;
    if columns.is_empty() {
        say(format_args!("{}", job.why_empty()));
        return Ok(());
    }
    let name = Some(job.material.name())
        .filter(|name| !name.is_empty())
        .map_or(String::new(), |name| format!("{name}: "));
    let title = format!(
        "{name}stackings, each above its {}",
        if has_energies { "energy per cell" } else { "multiplicity" }
    );
    print(render(&title, job.material.blocks(), &columns).as_bytes())
}
