//! A long run: its buffered results, its progress bar, and Ctrl-C.

use crate::failure::Outcome;
use crate::output::{print, rounded, say};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::{IsTerminal, stderr, stdout};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc;
use std::time::{Duration, Instant};

const BUFFER_BYTES: usize = 1 << 16;
const QUIET_AT_FIRST: Duration = Duration::from_secs(1);
/// Results wait for their total this long, and reach the reader at least this often.
const PATIENCE: Duration = Duration::from_secs(2);
const HOURS_PER_YEAR: f64 = 8766.0;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub fn is_interrupted() -> bool {
    INTERRUPTED.load(Relaxed)
}

/// How much there is to do.
pub struct Total {
    /// In the units of [`Run::advance`].
    pub work: f64,
    pub results: f64,
    pub is_exact: bool,
}

impl Total {
    pub fn exactly(results: f64) -> Self {
        Self { work: results, results, is_exact: true }
    }

    pub fn describe(&self) -> String {
        let is_rough = !self.is_exact && self.results.is_finite();
        format!("{}{}", if is_rough { "about " } else { "" }, rounded(self.results))
    }
}

pub struct Run {
    /// Results not yet written.
    pub pending: Vec<u8>,
    bar: ProgressBar,
    /// The bits of the total work, or 0 while that is unknown.
    total: Arc<AtomicU64>,
    done: u64,
    began: Instant,
    last_flush: Instant,
}

fn warn_if_endless(total: &Total, noun: &str, best_rate: f64) {
    let hours = total.results / best_rate / 3600.0;
    if hours >= 1.0 {
        let (time, unit) =
            if hours < HOURS_PER_YEAR { (hours, "hour(s)") } else { (hours / HOURS_PER_YEAR, "year(s)") };
        say(format_args!(
            "this job has {} {noun}: {} {unit} even at {best_rate:.0e} a second",
            total.describe(),
            rounded(time)
        ));
    }
}

impl Run {
    /// `size` gives the total where there is one. It gets a thread, as counting can take long.
    pub fn begin(
        noun: &'static str,
        best_rate: f64,
        size: impl FnOnce() -> walkenum::Result<Option<Total>> + Send + 'static,
    ) -> Self {
        let (bar, work) = (ProgressBar::hidden(), Arc::new(AtomicU64::new(0)));
        let style = |template| ProgressStyle::with_template(template).expect("a valid template");
        bar.set_style(style("{spinner} {elapsed_precise}"));
        let (sized, waiting) = mpsc::channel::<()>();
        let (own_bar, own_work) = (bar.clone(), work.clone());
        std::thread::spawn(move || {
            match size() {
                Ok(Some(total)) => {
                    own_bar.suspend(|| warn_if_endless(&total, noun, best_rate));
                    own_work.store(total.work.to_bits(), Relaxed);
                    own_bar.set_prefix(format!("{} {noun}", total.describe()));
                    own_bar.set_style(style("{wide_bar} {percent}% of {prefix}, {msg} left"));
                    own_bar.set_length(total.work as u64);
                }
                Err(error) if error.kind() == walkenum::ErrorKind::Limit => {
                    own_bar.suspend(|| say(format_args!("this job is too large to size: {error}")));
                }
                // The listing meets any other error too, and reports it.
                Ok(None) | Err(_) => {}
            }
            drop(sized);
        });
        if waiting.recv_timeout(PATIENCE) == Err(mpsc::RecvTimeoutError::Timeout) {
            say(format_args!("the {noun} are still being counted; listing begins meanwhile"));
        }
        // A second signal ends a search that is slow to reach its next result.
        let _ = ctrlc::set_handler(|| {
            if INTERRUPTED.swap(true, Relaxed) {
                std::process::exit(crate::INTERRUPTED.into());
            }
        });
        let now = Instant::now();
        Self { pending: Vec::new(), bar, total: work, done: 0, began: now, last_flush: now }
    }

    /// Counts `work` as done, and writes the pending results if they are many or old.
    pub fn advance(&mut self, work: u64) -> Outcome {
        self.done = self.done.saturating_add(work);
        let is_due = self.pending.len() >= BUFFER_BYTES || self.last_flush.elapsed() >= PATIENCE;
        if is_due { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> Outcome {
        if !self.bar.is_hidden() && stdout().is_terminal() {
            self.bar.suspend(|| print(&self.pending))?;
        } else {
            print(&self.pending)?;
        }
        self.pending.clear();
        self.last_flush = Instant::now();
        if self.last_flush - self.began >= QUIET_AT_FIRST && stderr().is_terminal() {
            self.show();
        }
        Ok(())
    }

    fn show(&self) {
        if self.bar.is_hidden() {
            self.bar.set_draw_target(ProgressDrawTarget::stderr_with_hz(5));
        }
        let (done, total) = (self.done.max(1) as f64, f64::from_bits(self.total.load(Relaxed)));
        let left = self.began.elapsed().as_secs_f64() * (total - done).max(0.0) / done;
        self.bar.set_message(match left {
            ..1e9 => indicatif::HumanDuration(Duration::from_secs_f64(left)).to_string(),
            _ => format!("{} years", rounded(left / 3600.0 / HOURS_PER_YEAR)),
        });
        self.bar.set_position(self.done);
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
