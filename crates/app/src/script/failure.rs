//! Turns what Lua raised into an [`Error`].
//!
//! An error that passes through Rust, as one inside `gfx.surface` does, has only the text of its traceback left, so
//! all errors are read from that text.

use std::rc::Rc;

use mlua::{IntoLua, Lua, Value};

use super::chunks::{self, Chunk};
use super::sandbox::PRELUDE_NAME;
use super::{Error, budget, hints};
use crate::text::{printable, shortened};

const TRACEBACK: &str = "stack traceback:";
const LONGEST_MESSAGE: usize = 2000;
const LONGEST_SOURCE_LINE: usize = 200;

/// An error in Lua's own words.
#[derive(Default)]
pub(super) struct Failure {
    pub message: String,
    /// From as near to the cause as is known.
    pub traceback: Option<String>,
}

impl From<&str> for Failure {
    fn from(text: &str) -> Self {
        match text.split_once(&format!("\n{TRACEBACK}")) {
            Some((message, traceback)) => Self { message: message.to_owned(), traceback: Some(traceback.to_owned()) },
            None => Self { message: text.to_owned(), traceback: None },
        }
    }
}

impl From<mlua::Error> for Failure {
    fn from(error: mlua::Error) -> Self {
        use mlua::Error::{CallbackError, MemoryError, RuntimeError, SyntaxError};
        match error {
            CallbackError { traceback, cause } => Self::from((*cause).clone()).or_traceback(traceback),
            RuntimeError(message) | MemoryError(message) | SyntaxError { message, .. } => Self::from(&*message),
            other => Self::from(&*other.to_string()),
        }
    }
}

impl Failure {
    pub fn or_traceback(self, traceback: String) -> Self {
        Self { traceback: self.traceback.or(Some(traceback)), ..self }
    }

    /// The place and the cause. The place that a message starts with wins, so `error` can blame a caller.
    fn locate<'a>(&'a self, chunks: &'a [Rc<Chunk>]) -> (Option<(&'a Chunk, u32)>, &'a str) {
        let (mut place, mut cause) = (None, self.message.as_str());
        loop {
            if let Some((chunk, line, rest)) = script_place(cause, chunks) {
                (place, cause) = (Some((chunk, line)), rest);
            } else if let Some((_, rest)) = strip_place(cause, PRELUDE_NAME) {
                cause = rest;
            } else {
                let innermost = || self.calls().find_map(|call| script_place(call, chunks));
                return (place.or_else(|| innermost().map(|(chunk, line, _)| (chunk, line))), cause);
            }
        }
    }

    fn calls(&self) -> impl Iterator<Item = &str> {
        self.traceback.iter().flat_map(|text| text.lines()).filter_map(|line| line.strip_prefix('\t'))
    }

    /// The script's own calls, with a recursion shown once.
    fn script_calls(&self, chunks: &[Rc<Chunk>]) -> Vec<String> {
        let mut calls: Vec<String> = Vec::new();
        for call in self.calls() {
            if let Some((chunk, line, what)) = script_place(call, chunks) {
                let function = what.split('\'').nth(1).filter(|name| !what.contains('<') && *name != "?");
                calls.push(match function {
                    Some(name) => format!("{}:{line}: in function '{name}'", chunk.name),
                    None if what.ends_with("main chunk") => format!("{}:{line}: in main chunk", chunk.name),
                    None => format!("{}:{line}: in a function", chunk.name),
                });
            } else if call.starts_with("...\t") {
                calls.push("...".to_owned());
            }
        }
        calls.dedup();
        calls
    }

    /// `scene` is blamed if no line of a script can be.
    pub fn into_error(self, lua: &Lua, scene: &str) -> Error {
        let chunks = chunks::all(lua);
        let (place, cause) = self.locate(&chunks);
        let cause = if cause == "not enough memory" { budget::EXCEEDED } else { cause };
        let mut error = Error::new(scene, readable(cause));
        if let Some((chunk, line)) = place {
            error.point_at(chunk, line);
        }
        error.traceback = self.script_calls(&chunks).into();
        error.hint = hints::for_error(lua, &error);
        error
    }
}

impl Error {
    pub(super) fn point_at(&mut self, chunk: &Chunk, line: u32) {
        let text = chunk.text.lines().nth((line as usize).wrapping_sub(1)).map(str::trim);
        self.source_line =
            text.filter(|text| !text.is_empty()).map(|text| printable(&shortened(text, LONGEST_SOURCE_LINE)).into());
        (self.file, self.line) = (chunk.name.clone(), Some(line));
    }
}

/// What a script's `pcall` gives for an error: `file:line: cause`, if it came from Rust or from the sandbox.
pub(super) fn plain(lua: &Lua, raised: Value) -> mlua::Result<Value> {
    let failure = match raised {
        Value::Error(error) => Failure::from(*error),
        Value::String(text) => Failure::from(&*text.to_string_lossy()),
        other => return Ok(other),
    };
    let failure = failure.or_traceback(lua.traceback(None, 0)?.to_string_lossy());
    match failure.locate(&chunks::all(lua)) {
        (Some((chunk, line)), cause) => format!("{}:{line}: {cause}", chunk.short_name).into_lua(lua),
        (None, cause) => cause.into_lua(lua),
    }
}

/// A script's text made safe to show: of a sane length, and with nothing that a terminal would obey.
pub(super) fn readable(text: &str) -> String {
    printable(&shortened(text, LONGEST_MESSAGE))
}

/// Takes `name:line: ` off the front of `text`.
fn strip_place<'a>(text: &'a str, name: &str) -> Option<(u32, &'a str)> {
    let (line, rest) = text.strip_prefix(name)?.strip_prefix(':')?.split_once(": ")?;
    Some((line.parse().ok()?, rest))
}

fn script_place<'a>(text: &'a str, chunks: &'a [Rc<Chunk>]) -> Option<(&'a Chunk, u32, &'a str)> {
    chunks.iter().find_map(|chunk| strip_place(text, &chunk.short_name).map(|(line, rest)| (&**chunk, line, rest)))
}
