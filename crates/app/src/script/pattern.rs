//! Lua's patterns (section 6.4.1 of its manual). Backtracking can take for ever, and unlike Lua's own this can stop.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

const MOST_CAPTURES: usize = 32;
const DEEPEST: u32 = 200;

/// Why a search has no answer. The words are Lua's own.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(super) enum Fault {
    #[error("{0}")]
    Pattern(&'static str),
    #[error("invalid capture index %{0}")]
    CaptureIndex(usize),
    #[error("the script was stopped")]
    Stopped,
}

#[derive(Clone, Debug)]
pub(super) enum Capture {
    /// Its `(` has matched here, and its `)` has not yet.
    Open(usize),
    Text(Range<usize>),
    /// What `()` gives.
    Position(usize),
}

/// Where in the subject the rest of the pattern ends, if it matches.
type End = Result<Option<usize>, Fault>;

pub(super) struct Matcher<'a> {
    subject: &'a [u8],
    pattern: &'a [u8],
    stop: &'a AtomicBool,
    depth: u32,
    /// Those of the latest match.
    pub captures: Vec<Capture>,
}

impl<'a> Matcher<'a> {
    pub fn new(subject: &'a [u8], pattern: &'a [u8], stop: &'a AtomicBool) -> Self {
        Self { subject, pattern, stop, depth: 0, captures: Vec::new() }
    }

    /// The first match that starts within `starts` and does not end at `previous_end`.
    pub fn search(&mut self, starts: Range<usize>, previous_end: Option<usize>) -> Result<Option<Range<usize>>, Fault> {
        for start in starts {
            self.captures.clear();
            if let Some(end) = self.attempt(start, self.pattern)?.filter(|&end| Some(end) != previous_end) {
                return Ok(Some(start..end));
            }
        }
        Ok(None)
    }

    pub fn check_stop(&self) -> Result<(), Fault> {
        if self.stop.load(Ordering::Relaxed) { Err(Fault::Stopped) } else { Ok(()) }
    }

    /// One level of backtracking.
    fn attempt(&mut self, at: usize, pattern: &[u8]) -> End {
        if self.depth == DEEPEST {
            return Err(Fault::Pattern("pattern too complex"));
        }
        self.depth += 1;
        let end = self.walk(at, pattern);
        self.depth -= 1;
        end
    }

    fn walk(&mut self, mut at: usize, mut pattern: &[u8]) -> End {
        loop {
            self.check_stop()?;
            let (end, rest) = match pattern {
                [] => return Ok(Some(at)),
                [b'$'] => return Ok((at == self.subject.len()).then_some(at)),
                [b'(', b')', rest @ ..] => return self.open(Capture::Position(at), at, rest),
                [b'(', rest @ ..] => return self.open(Capture::Open(at), at, rest),
                [b')', rest @ ..] => return self.close(at, rest),
                [b'%', b'b', open, close, rest @ ..] => (self.balanced(at, *open, *close), rest),
                [b'%', b'b', ..] => return Err(Fault::Pattern("malformed pattern (missing arguments to '%b')")),
                [b'%', b'f', rest @ ..] => self.frontier(at, rest)?,
                [b'%', digit @ b'0'..=b'9', rest @ ..] => (self.repeated_capture(at, usize::from(digit - b'0'))?, rest),
                _ => match split_class(pattern)? {
                    (class, [b'*', rest @ ..]) => return self.longest(at, 0, class, rest),
                    (class, [b'+', rest @ ..]) => return self.longest(at, 1, class, rest),
                    (class, [b'-', rest @ ..]) => return self.shortest(at, class, rest),
                    (class, [b'?', rest @ ..]) => {
                        if self.is_at(at, class)
                            && let Some(end) = self.attempt(at + 1, rest)?
                        {
                            return Ok(Some(end));
                        }
                        (Some(at), rest)
                    }
                    (class, rest) => (self.is_at(at, class).then_some(at + 1), rest),
                },
            };
            let Some(end) = end else { return Ok(None) };
            (at, pattern) = (end, rest);
        }
    }

    fn is_at(&self, at: usize, class: &[u8]) -> bool {
        self.subject.get(at).is_some_and(|&byte| is_in(class, byte))
    }

    fn longest(&mut self, at: usize, least: usize, class: &[u8], rest: &[u8]) -> End {
        let mut most = at;
        while self.is_at(most, class) {
            self.check_stop()?;
            most += 1;
        }
        (at + least..=most).rev().find_map(|from| self.attempt(from, rest).transpose()).transpose()
    }

    fn shortest(&mut self, mut at: usize, class: &[u8], rest: &[u8]) -> End {
        loop {
            match self.attempt(at, rest)? {
                None if self.is_at(at, class) => at += 1,
                end => return Ok(end),
            }
        }
    }

    fn open(&mut self, capture: Capture, at: usize, rest: &[u8]) -> End {
        if self.captures.len() == MOST_CAPTURES {
            return Err(Fault::Pattern("too many captures"));
        }
        self.captures.push(capture);
        let end = self.attempt(at, rest)?;
        if end.is_none() {
            self.captures.pop();
        }
        Ok(end)
    }

    fn close(&mut self, at: usize, rest: &[u8]) -> End {
        let innermost = self.captures.iter().enumerate().rev().find_map(|(index, capture)| match capture {
            Capture::Open(start) => Some((index, *start)),
            _ => None,
        });
        let (index, start) = innermost.ok_or(Fault::Pattern("invalid pattern capture"))?;
        self.captures[index] = Capture::Text(start..at);
        let end = self.attempt(at, rest)?;
        if end.is_none() {
            self.captures[index] = Capture::Open(start);
        }
        Ok(end)
    }

    fn balanced(&self, at: usize, open: u8, close: u8) -> Option<usize> {
        let mut unclosed = 1_usize;
        let inside = self.subject[at..].strip_prefix(&[open])?.iter().position(|&byte| {
            unclosed = if byte == close { unclosed - 1 } else { unclosed + usize::from(byte == open) };
            unclosed == 0
        })?;
        Some(at + inside + 2)
    }

    fn frontier<'p>(&self, at: usize, pattern: &'p [u8]) -> Result<(Option<usize>, &'p [u8]), Fault> {
        if !pattern.starts_with(b"[") {
            return Err(Fault::Pattern("missing '[' after '%f' in pattern"));
        }
        let (set, rest) = split_class(pattern)?;
        let is_inside = |at: usize| is_in(set, self.subject.get(at).copied().unwrap_or(0));
        Ok(((is_inside(at) && !is_inside(at.wrapping_sub(1))).then_some(at), rest))
    }

    fn repeated_capture(&self, at: usize, number: usize) -> End {
        match self.captures.get(number.wrapping_sub(1)) {
            Some(Capture::Text(text)) => {
                Ok(self.subject[at..].starts_with(&self.subject[text.clone()]).then_some(at + text.len()))
            }
            Some(Capture::Position(_)) => Ok(None),
            _ => Err(Fault::CaptureIndex(number)),
        }
    }
}

/// Takes off the front of a pattern what stands for one byte: itself, `.`, `%x` or `[set]`.
fn split_class(pattern: &[u8]) -> Result<(&[u8], &[u8]), Fault> {
    let width = |at: usize| if pattern.get(at) == Some(&b'%') { 2 } else { 1 };
    if !pattern.starts_with(b"[") {
        return pattern.split_at_checked(width(0)).ok_or(Fault::Pattern("malformed pattern (ends with '%')"));
    }
    // A set is never empty, so its first member may be `]`.
    let mut at = if pattern.starts_with(b"[^") { 2 } else { 1 };
    while at < pattern.len() {
        at += width(at);
        if pattern.get(at) == Some(&b']') {
            return Ok(pattern.split_at(at + 1));
        }
    }
    Err(Fault::Pattern("malformed pattern (missing ']')"))
}

fn is_in(class: &[u8], byte: u8) -> bool {
    match class {
        [b'.'] => true,
        [b'%', name] => is_in_named(*name, byte),
        [b'[', b'^', members @ .., b']'] => !is_in_set(members, byte),
        [b'[', members @ .., b']'] => is_in_set(members, byte),
        literal => literal == [byte],
    }
}

fn is_in_set(mut members: &[u8], byte: u8) -> bool {
    loop {
        let (is_member, rest) = match members {
            [] => return false,
            // A range that ends in `%` can leave one to escape the closing bracket.
            [b'%'] => return byte == b']',
            [b'%', name, rest @ ..] => (is_in_named(*name, byte), rest),
            [low, b'-', high, rest @ ..] => ((*low..=*high).contains(&byte), rest),
            [literal, rest @ ..] => (*literal == byte, rest),
        };
        if is_member {
            return true;
        }
        members = rest;
    }
}

fn is_in_named(name: u8, byte: u8) -> bool {
    let is_member = match name.to_ascii_lowercase() {
        b'a' => byte.is_ascii_alphabetic(),
        b'c' => byte.is_ascii_control(),
        b'd' => byte.is_ascii_digit(),
        b'g' => byte.is_ascii_graphic(),
        b'l' => byte.is_ascii_lowercase(),
        b'p' => byte.is_ascii_punctuation(),
        b's' => matches!(byte, b' ' | b'\t'..=b'\r'),
        b'u' => byte.is_ascii_uppercase(),
        b'w' => byte.is_ascii_alphanumeric(),
        b'x' => byte.is_ascii_hexdigit(),
        b'z' => byte == 0,
        _ => return name == byte,
    };
    is_member != name.is_ascii_uppercase()
}
