//! What went wrong in a script, and where.

use std::fmt;

/// Why a script did not load or run. `Display` gives the form for a terminal.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Error {
    /// The scene, or the module that the error is in.
    pub file: String,
    pub line: Option<u32>,
    /// The cause, without the place.
    pub message: String,
    /// The text of `line`.
    pub source_line: Option<Box<str>>,
    /// What to try.
    pub hint: Option<String>,
    /// The calls that led there, innermost first, as `scene.lua:3: in function 'draw'`.
    pub traceback: Box<[String]>,
    /// An [`Interrupt`](super::Interrupt) stopped the script, which is no fault of its own.
    pub interrupted: bool,
    /// The file ran well but has no `draw` nor anything like it, as is normal for a helper module.
    pub missing_draw: bool,
}

impl Error {
    pub(super) fn new(file: impl Into<String>, message: impl Into<String>) -> Self {
        Self { file: file.into(), message: message.into(), ..Self::default() }
    }

    /// `file:line`, or the file alone.
    pub fn place(&self) -> String {
        self.line.map_or_else(|| self.file.clone(), |line| format!("{}:{line}", self.file))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place(), self.message)?;
        if let (Some(line), Some(text)) = (self.line, &self.source_line) {
            write!(f, "\n{line:>5} | {text}")?;
        }
        if let Some(hint) = &self.hint {
            write!(f, "\nhint: {hint}")?;
        }
        if !self.traceback.is_empty() {
            write!(f, "\ntraceback:\n  {}", self.traceback.join("\n  "))?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}
