//! The lines of OBJ and MTL files: a keyword and its arguments.

use std::borrow::Cow;

use crate::assets::{Result, invalid, quoted};

pub(super) struct Statement<'text> {
    /// Where it starts, counted from 1.
    pub line: usize,
    text: Cow<'text, str>,
}

impl Statement<'_> {
    /// Its keyword, and the rest. A comment may remain in the rest, because names can hold `#`.
    pub fn split(&self) -> (&str, &str) {
        first_word(&self.text)
    }
}

/// Skips blank lines and comments, and joins each line that ends in a backslash to the next.
pub(super) fn statements(text: &str) -> impl Iterator<Item = Statement<'_>> {
    // Files that were joined end to end have a byte-order mark in the middle.
    let mut lines = (1..).zip(text.lines().map(|line| line.trim_start_matches('\u{feff}').trim_ascii()));
    std::iter::from_fn(move || {
        let (line, first) = lines.find(|(_, text)| !text.is_empty() && !text.starts_with('#'))?;
        let mut text = Cow::Borrowed(first);
        while text.ends_with('\\') {
            let joined = text.to_mut();
            joined.pop();
            joined.extend([" ", lines.next().map_or("", |(_, next)| next)]);
        }
        Some(Statement { line, text })
    })
}

pub(super) fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_at(text.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(text.len()));
    (word, rest.trim_ascii())
}

/// The words before any comment.
pub(super) fn words(arguments: &str) -> impl Iterator<Item = &str> {
    arguments.split('#').next().unwrap_or_default().split_ascii_whitespace()
}

/// What a name would be if a `#` after a space started a comment.
pub(super) fn without_comment(name: &str) -> &str {
    let comment = name.match_indices('#').find(|&(at, _)| name[..at].ends_with([' ', '\t']));
    comment.map_or(name, |(at, _)| name[..at].trim_end())
}

/// A finite number. Exporters in some locales write a decimal comma.
pub(super) fn number(word: &str) -> Result<f32> {
    let parsed = word.parse::<f32>().or_else(|_| word.replace(',', ".").parse());
    parsed
        .ok()
        .filter(|number| number.is_finite())
        .ok_or_else(|| invalid(format!("{} is not a finite number", quoted(word))))
}

/// Up to `N` numbers, the missing ones 0, and how many there were.
pub(super) fn numbers<const N: usize>(arguments: &str, least: usize) -> Result<([f32; N], usize)> {
    let (mut numbers, mut count) = ([0.0; N], 0);
    for (slot, word) in numbers.iter_mut().zip(words(arguments)) {
        (*slot, count) = (number(word)?, count + 1);
    }
    if count < least {
        return Err(invalid(format!("too few numbers: found {count}, expected {least}")));
    }
    Ok((numbers, count))
}
