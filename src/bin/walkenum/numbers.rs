//! `walkenum count`, `rank`, `unrank` and `sample`.

use crate::args::{Count, Rank, Sample, Source, Unrank};
use crate::failure::{Failure, Outcome, failure};
use crate::output::{print, say};
use crate::problem::{Problem, with_input};
use crate::progress::{Run, Total, is_interrupted};
use crate::spelling::Reader;
use std::io::IsTerminal;
use std::ops::RangeInclusive;
use std::path::Path;
use walkenum::format::{ReadOptions, read_text};
use walkenum::{ErrorKind, Numbering, View};

fn load(walks: &Count) -> Outcome<(Problem, Numbering)> {
    let problem = Problem::load(&walks.source)?.between(&walks.ends)?;
    let numbering = problem.index.numbering(problem.selection(&walks.length))?;
    Ok((problem, numbering))
}

fn load_some(walks: &Count) -> Outcome<(Problem, Numbering)> {
    let (problem, mut numbering) = load(walks)?;
    match numbering.unrank(&0.into(), View::Labels) {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            Err(failure!("{}", problem.why_empty(&walks.length)))
        }
        first => first.map(|_| (problem, numbering)).map_err(Failure::from),
    }
}

/// A walk or rank as given, with the place that a message names.
struct Operand {
    text: String,
    line: Option<usize>,
}

impl Operand {
    fn explain(&self, failure: Failure) -> Failure {
        match (failure, self.line) {
            (Failure::Message(cause), Some(line)) => failure!("standard input: line {line}: {cause}"),
            (Failure::Message(cause), None) => failure!("{:?}: {cause}", self.text),
            (other, _) => other,
        }
    }
}

/// The operands on the command line, or else the lines of standard input.
fn operands(source: &mut Source, mut given: Vec<String>, noun: &str) -> Outcome<Vec<Operand>> {
    // With an alphabet there is no file, so what stands in its place is the first operand.
    if let Some(first) = source.file.take_if(|_| source.alphabet.is_some()) {
        given.insert(0, first.to_string_lossy().into_owned());
    }
    if !given.is_empty() && given != ["-"] {
        return Ok(given.into_iter().map(|text| Operand { text, line: None }).collect());
    }
    let input = Path::new("-");
    if source.file.as_deref() == Some(input) || (given.is_empty() && std::io::stdin().is_terminal()) {
        return Err(failure!(
            "give the {noun} as arguments, or as lines of a standard input that is not the graph"
        ));
    }
    let text = with_input(input, |input| read_text(input, &ReadOptions::default()))?;
    Ok((1..).zip(text.lines()).map(|(line, text)| Operand { text: text.into(), line: Some(line) }).collect())
}

/// Prints nothing unless every operand has an answer, so that lines always match up.
fn answer_each<'a>(
    operands: impl Iterator<Item = &'a Operand>,
    mut answer: impl FnMut(&str, &mut Vec<u8>) -> Outcome,
) -> Outcome {
    let mut out = Vec::new();
    for operand in operands {
        answer(&operand.text, &mut out).map_err(|failure| operand.explain(failure))?;
    }
    if out.is_empty() {
        say(format_args!("standard input is empty"));
    }
    print(&out)
}

pub fn count(arguments: &Count) -> Outcome {
    let (problem, mut numbering) = load(arguments)?;
    let count = numbering.count()?.to_decimal()?;
    if count == "0" {
        say(format_args!("{}", problem.why_empty(&arguments.length)));
    }
    print(format!("{count}\n").as_bytes())
}

pub fn rank(mut arguments: Rank) -> Outcome {
    let walks = operands(&mut arguments.source, arguments.walks, "walks")?;
    let problem = Problem::load(&arguments.source)?.between(&arguments.ends)?;
    let start = arguments.start.map(|name| problem.vertex("--start", &name)).transpose()?;
    let view = problem.view(arguments.view);
    let reader = Reader::new(problem.names(view), ["label", "edge", "vertex"][view as usize]);
    // An empty line is the empty walk only where that is among the lengths asked for.
    let has_empty = view != View::Vertices && arguments.length.as_ref().is_some_and(|it| *it.start() == 0);
    let is_walk = |walk: &&Operand| has_empty || walk.line.is_none() || !walk.text.trim().is_empty();
    let mut last: Option<(RangeInclusive<u64>, Numbering)> = None;
    answer_each(walks.iter().filter(is_walk), |text, out| {
        let items = reader.read(text)?;
        let own = (items.len() as u64).saturating_sub(view.items(0));
        let lengths = arguments.length.clone().unwrap_or(own..=own);
        let kept = match last.take().filter(|last| last.0 == lengths) {
            Some(kept) => kept,
            None => (lengths.clone(), problem.index.numbering(problem.selection(&lengths))?),
        };
        let rank = last.insert(kept).1.rank(start, view, &items).map_err(|error| match error.kind() {
            ErrorKind::NotFound => failure!("it is not one of the walks; in ids from 0, {error}"),
            ErrorKind::Argument => failure!("{error}; --start or another --view settles it"),
            _ => error.into(),
        })?;
        out.extend(format!("{rank}\n").bytes());
        Ok(())
    })
}

pub fn unrank(mut arguments: Unrank) -> Outcome {
    let ranks = operands(&mut arguments.walks.source, arguments.ranks, "ranks")?;
    let (problem, mut numbering) = load_some(&arguments.walks)?;
    let (view, speller) = problem.speller(&arguments.shape);
    answer_each(
        ranks.iter().filter(|rank| rank.line.is_none() || !rank.text.trim().is_empty()),
        |text, out| {
            speller.push_line(numbering.unrank(&text.parse()?, view)?.into_iter(), out);
            Ok(())
        },
    )
}

pub fn sample(arguments: &Sample) -> Outcome {
    let (problem, mut numbering) = load_some(&arguments.walks)?;
    let (view, speller) = problem.speller(&arguments.shape);
    let left = arguments.draws.saturating_sub(arguments.resume) as f64;
    if left == 0.0 {
        say(format_args!("--count {} leaves nothing to draw", arguments.draws));
    }
    let mut run = Run::begin("samples", 1e7, move || Ok(Some(Total::exactly(left))));
    for draw in arguments.resume..arguments.draws {
        if is_interrupted() {
            run.flush()?;
            return Err(Failure::Interrupted { resume: draw.to_string() });
        }
        speller.push_line(numbering.sample(arguments.seed, draw, view)?.into_iter(), &mut run.pending);
        run.advance(1)?;
    }
    run.flush()
}
