//! The ways in which a command ends early.

pub enum Failure {
    Message(String),
    /// The reader has had enough, which is no error.
    ClosedPipe,
    /// `resume` is the value for `--resume`, quoted for a shell.
    Interrupted {
        resume: String,
    },
}

pub type Outcome<T = ()> = Result<T, Failure>;

impl From<walkenum::Error> for Failure {
    fn from(error: walkenum::Error) -> Self {
        Self::Message(error.to_string())
    }
}

macro_rules! failure {
    ($($message:tt)+) => {
        $crate::failure::Failure::Message(format!($($message)+))
    };
}

pub(crate) use failure;
