//! `walkenum list`, on the batch path.

use crate::args::List;
use crate::failure::{Failure, Outcome};
use crate::output::say;
use crate::problem::Problem;
use crate::progress::{Run, Total, is_interrupted};
use crate::spelling::Speller;
use walkenum::{View, Walks};

/// Rows, their text and the file's cache pages then share the second-level cache.
const BATCH_BYTES: usize = 1 << 17;
/// Longer walks are written a window at a time.
const WINDOW: usize = BATCH_BYTES / 4;
/// Bytes moved at once; buffers have this many to spare.
const WIDE: usize = 32;
const BEST_RATE: f64 = 1e8;

struct Lister {
    walks: Walks,
    view: View,
    speller: Speller,
    letters: Option<Vec<u8>>,
    rows: Vec<u8>,
}

/// Turns ids into their letters. A pass per letter vectorises, where a table does not.
fn translate(ids: &mut [u8], letters: &[u8]) {
    if letters.len() > 8 {
        return ids.iter_mut().for_each(|id| *id = letters[usize::from(*id)]);
    }
    for ids in ids.as_chunks_mut::<WIDE>().0 {
        let mut text = [0; WIDE];
        for (id, &letter) in (0..).zip(letters) {
            text = std::array::from_fn(|at| text[at] | if ids[at] == id { letter } else { 0 });
        }
        *ids = text;
    }
}

/// Appends `count` rows of `width` bytes as lines.
fn push_lines(rows: &[u8], count: usize, width: usize, out: &mut Vec<u8>) {
    let (start, end) = (out.len(), out.len() + count * (width + 1));
    out.resize(end + WIDE, 0);
    for row in 0..count {
        let (source, line) = (&rows[row * width..], &mut out[start + row * (width + 1)..]);
        if width <= WIDE / 2 {
            line[..WIDE / 2].copy_from_slice(&source[..WIDE / 2]);
        } else {
            line[..width].copy_from_slice(&source[..width]);
        }
        line[width] = b'\n';
    }
    out.truncate(end);
}

impl Lister {
    /// Writes some walks of `items` each, and gives their number.
    fn write_batch(&mut self, items: usize, out: &mut Vec<u8>) -> Outcome<usize> {
        let size = if self.letters.is_some() { 1 } else { 4 };
        let batch = self.walks.next_rows(self.view, size, &mut self.rows[..BATCH_BYTES])?;
        let count = batch.map_or(0, |batch| batch.count);
        if let Some(letters) = &self.letters {
            let used = count * items;
            self.rows[used..used + WIDE].fill(0);
            translate(&mut self.rows[..used.next_multiple_of(WIDE)], letters);
            push_lines(&self.rows, count, items, out);
        } else {
            let ids = self.rows.as_chunks::<4>().0;
            for row in 0..count {
                self.speller
                    .push_line(ids[row * items..][..items].iter().map(|id| u32::from_ne_bytes(*id)), out);
            }
        }
        Ok(count)
    }

    fn write_long_walk(&mut self, items: u64, run: &mut Run) -> Outcome {
        self.walks.next_step()?;
        let mut window = vec![0; WINDOW];
        for from in (0..items).step_by(WINDOW) {
            window.truncate(usize::try_from(items - from).unwrap_or(WINDOW));
            self.walks.expand(self.view, from, &mut window)?;
            run.pending.extend(if from == 0 { self.speller.opening } else { self.speller.separator });
            self.speller.push_items(window.iter().copied(), &mut run.pending);
            run.advance(0)?;
        }
        run.pending.extend([self.speller.closing, b"\n"].concat());
        run.advance(1)
    }
}

fn begin(problem: &Problem, arguments: &List, walks: &mut Walks) -> Outcome<Run> {
    if arguments.shard.is_some() || arguments.resume.is_some() {
        let left = walks.ranks()?.end.checked_sub(&walks.tell()?)?.unwrap_or_default().to_f64();
        return Ok(Run::begin("walks", BEST_RATE, move || Ok(Some(Total::exactly(left)))));
    }
    let mut numbering = problem.index.numbering(problem.selection(&arguments.walks.length))?;
    Ok(Run::begin("walks", BEST_RATE, move || Ok(Some(Total::exactly(numbering.count()?.to_f64())))))
}

pub fn run(arguments: &List) -> Outcome {
    let problem = Problem::load(&arguments.walks.source)?.between(&arguments.walks.ends)?;
    let mut walks = problem.index.walks(problem.selection(&arguments.walks.length))?;
    let mut why_empty = walks.peek_length().is_none().then(|| problem.why_empty(&arguments.walks.length));
    if let Some((part, parts)) = arguments.shard {
        walks.shard(part, parts)?;
        why_empty = why_empty.or(walks.peek_length().is_none().then(|| "this shard has no walks".into()));
    }
    if let Some(rank) = &arguments.resume {
        walks.seek(rank)?;
    }
    if walks.peek_length().is_none() {
        say(format_args!("{}", why_empty.as_deref().unwrap_or("no walks are left after --resume")));
        return Ok(());
    }
    let mut run = begin(&problem, arguments, &mut walks)?;
    let (view, speller) = problem.speller(&arguments.shape);
    let mut lister =
        Lister { walks, view, letters: speller.single_bytes(), speller, rows: vec![0; BATCH_BYTES + WIDE] };
    while let Some(items) = lister.walks.peek_length().map(|length| view.items(length)) {
        if is_interrupted() {
            run.flush()?;
            return Err(Failure::Interrupted { resume: lister.walks.tell()?.to_string() });
        }
        if items > WINDOW as u64 {
            lister.write_long_walk(items, &mut run)?;
        } else {
            let count = lister.write_batch(items as usize, &mut run.pending)?;
            run.advance(count as u64)?;
        }
    }
    run.flush()
}
