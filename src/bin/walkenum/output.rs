//! Standard output, which gets results, and standard error, which gets everything else.

use crate::failure::{Failure, Outcome, failure};
use std::fmt;
use std::io::{self, Write};

pub fn say(message: fmt::Arguments<'_>) {
    // With standard error closed there is nobody to tell.
    let _ = writeln!(io::stderr(), "walkenum: {message}");
}

pub fn print(bytes: &[u8]) -> Outcome {
    let mut out = io::stdout().lock();
    out.write_all(bytes).and_then(|()| out.flush()).map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => failure!("cannot write the results: {error}"),
    })
}

/// A count as people read it: in full while that is short.
pub fn rounded(count: f64) -> String {
    match count {
        ..1e15 => format!("{count:.0}"),
        f64::INFINITY => "over 1e308".into(),
        _ => format!("{count:.2e}"),
    }
}
