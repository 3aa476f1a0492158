use std::{fmt, io};

use crate::script;

/// Why a scene could not be loaded, run or rendered. It prints with the file, the line and the cause.
pub struct Error(pub(crate) Cause);

pub(crate) enum Cause {
    /// The caller asked for something that makes no sense.
    Usage(String),
    Script(Box<script::Error>),
    Other(String),
}

impl Error {
    pub(crate) fn usage(message: impl ToString) -> Self {
        Self(Cause::Usage(message.to_string()))
    }

    pub(crate) fn failed(message: impl ToString) -> Self {
        Self(Cause::Other(message.to_string()))
    }
}

impl From<script::Error> for Error {
    fn from(error: script::Error) -> Self {
        Self(Cause::Script(Box::new(error)))
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::failed(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Cause::Script(error) => error.fmt(f),
            Cause::Usage(message) | Cause::Other(message) => f.write_str(message),
        }
    }
}

/// The same as `Display`, as this is what `unwrap` and `main` show.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
