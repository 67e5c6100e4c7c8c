//! `walkenum stackings`.

use crate::args::{Format, Stackings};
use crate::failure::{Failure, Outcome};
use crate::job::{Job, ids};
use crate::output::{print, say};
use crate::progress::{Run, is_interrupted};
use crate::spelling::{Speller, csv_field, json_string, shell_word};
use crate::structures::Folder;
use std::sync::Arc;
use walkenum::Stacking;

const BEST_RATE: f64 = 1e7;

struct Lines {
    format: Format,
    text: Speller,
    json: Speller,
    has_energies: bool,
}

impl Lines {
    fn push(&self, blocks: &[u8], stacking: Stacking, file: Option<&str>, out: &mut Vec<u8>) {
        let Stacking { energy, multiplicity, period, .. } = stacking;
        match self.format {
            Format::Text => {
                self.text.push(ids(blocks), out);
                if self.has_energies {
                    out.extend(format!("\t{energy:.6}").bytes());
                }
                out.extend(file.iter().flat_map(|file| format!("\t{file}").into_bytes()));
            }
            Format::Csv => {
                let name = csv_field(&self.text.spell(ids(blocks)));
                out.extend(format!("{name},{energy:?},{multiplicity},{period}").bytes());
                out.extend(file.iter().flat_map(|file| format!(",{}", csv_field(file)).into_bytes()));
            }
            Format::Jsonl => {
                out.extend(br#"{"blocks":"#);
                self.json.push(ids(blocks), out);
                out.extend(
                    format!(r#","energy":{energy:?},"multiplicity":{multiplicity},"period":{period}"#)
                        .bytes(),
                );
                out.extend(
                    file.iter().flat_map(|file| format!(r#","file":{}"#, json_string(file)).into_bytes()),
                );
                out.push(b'}');
            }
        }
        out.push(b'\n');
    }
}

fn load(arguments: &Stackings) -> Outcome<Job> {
    let mut job =
        Job::new(&arguments.file, arguments.encoding.as_deref(), &arguments.layers, &arguments.classes)?;
    job.shard = arguments.shard;
    arguments.resume.as_deref().map(|stacking| job.resume(stacking)).transpose()?;
    Ok(job)
}

fn list(job: &Arc<Job>, arguments: &Stackings) -> Outcome<u64> {
    let folder = Folder::prepare(job, arguments)?;
    let lines = Lines {
        format: arguments.format,
        text: job.speller(Format::Text),
        json: job.speller(Format::Jsonl),
        has_energies: job.material.rules.has_energies(),
    };
    let sized = Arc::clone(job);
    let mut run = Run::begin("stackings", BEST_RATE, move || sized.total());
    let listed = job.for_each(|blocks, stacking| {
        let file = folder.as_ref().map(|folder| folder.write(blocks, stacking.energy)).transpose()?;
        lines.push(blocks, stacking, file.as_deref(), &mut run.pending);
        if is_interrupted() {
            return Err(Failure::Interrupted { resume: shell_word(&lines.text.spell(ids(blocks))) });
        }
        match run.advance(stacking.multiplicity) {
            // The files are the result, whether or not anyone reads their names.
            Err(Failure::ClosedPipe) if folder.is_some() => run.pending.clear(),
            other => other?,
        }
        Ok(())
    });
    run.flush().and(listed)
}

pub fn run(arguments: &Stackings) -> Outcome {
    let job = Arc::new(load(arguments)?);
    if arguments.sequences {
        return job.sequences().try_for_each(|count| print(format!("{}\n", count?.to_decimal()?).as_bytes()));
    }
    if list(&job, arguments)? == 0 {
        let cause = Arc::into_inner(job).map(|mut job| job.why_empty());
        say(format_args!("{}", cause.as_deref().unwrap_or("no stackings: no sequence meets the rules")));
    }
    Ok(())
}
