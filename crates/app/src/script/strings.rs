//! The functions of Lua's `string` whose stock versions cannot be stopped.

use std::ops::Range;

use mlua::{Error, IntoLuaMulti, Lua, LuaString, MultiValue, Result, Table, Value};

use super::budget::{Budget, Reservation};
use super::pattern::{Capture, Fault, Matcher};
use super::{nested, raw};

/// Sets `find`, `match`, `gsub` and `rep`, and gives `host` the step that `gmatch` repeats.
pub(super) fn install(lua: &Lua, host: &Table) -> Result<()> {
    let string: Table = lua.globals().get("string")?;
    let bind = |table: &Table, name: &'static str, function: fn(&Call) -> Result<MultiValue>| {
        table.set(name, lua.create_function(move |lua, values| function(&Call { lua, name, values }))?)
    };
    bind(&string, "find", find)?;
    bind(&string, "match", first_match)?;
    bind(&string, "gsub", |call| nested(|| gsub(call)))?;
    bind(&string, "rep", rep)?;
    bind(host, "gmatch", next_match)
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::runtime(fault)
    }
}

/// A call's arguments, read as the stock library reads them. They count from 1.
struct Call<'a> {
    lua: &'a Lua,
    name: &'static str,
    values: (Value, Value, Value, Value),
}

impl Call<'_> {
    fn value(&self, number: usize) -> &Value {
        let (first, second, third, fourth) = &self.values;
        [first, second, third, fourth][number - 1]
    }

    fn mismatch(&self, number: usize, expected: &str) -> Error {
        let cause = match (expected, self.value(number)) {
            ("number", Value::Number(_)) => "number has no integer representation".to_owned(),
            (_, Value::Integer(_)) => format!("{expected} expected, got number"),
            (_, value) => format!("{expected} expected, got {}", value.type_name()),
        };
        Error::runtime(format!("bad argument #{number} to '{}' ({cause})", self.name))
    }

    fn text(&self, number: usize) -> Result<LuaString> {
        self.lua.coerce_string(self.value(number).clone())?.ok_or_else(|| self.mismatch(number, "string"))
    }

    fn integer(&self, number: usize) -> Result<Option<i64>> {
        match self.value(number) {
            Value::Nil => Ok(None),
            value => self.lua.coerce_integer(value.clone())?.map(Some).ok_or_else(|| self.mismatch(number, "number")),
        }
    }

    /// Where a match may start, by the third argument, which counts from the end if negative.
    fn starts(&self, length: usize) -> Result<Range<usize>> {
        let position = self.integer(3)?.unwrap_or(1);
        let distance = usize::try_from(position.unsigned_abs()).unwrap_or(usize::MAX);
        Ok(if position < 0 { length.saturating_sub(distance) } else { distance.saturating_sub(1) }..length + 1)
    }

    fn capture(&self, subject: &[u8], capture: &Capture) -> Result<Value> {
        match capture {
            Capture::Open(_) => Err(Error::runtime("unfinished capture")),
            Capture::Text(range) => self.lua.create_string(&subject[range.clone()]).map(Value::String),
            Capture::Position(at) => Ok(Value::Integer(*at as i64 + 1)),
        }
    }

    /// The captures, or `whole` if there are none.
    fn captures(&self, subject: &[u8], matcher: &Matcher, whole: Option<Range<usize>>) -> Result<MultiValue> {
        let whole = whole.filter(|_| matcher.captures.is_empty()).map(Capture::Text);
        matcher.captures.iter().chain(&whole).map(|capture| self.capture(subject, capture)).collect()
    }

    /// The first match of the second argument in the first, from the third on, as `results` presents it.
    fn search(&self, results: impl Fn(&[u8], &Matcher, Range<usize>) -> Result<MultiValue>) -> Result<MultiValue> {
        let (subject, pattern, stop) = (self.text(1)?.as_bytes(), self.text(2)?.as_bytes(), raw::stop_flag());
        let (pattern, starts) = anchor(&pattern, self.starts(subject.len())?);
        let mut matcher = Matcher::new(&subject, pattern, &stop);
        match matcher.search(starts, None)? {
            Some(whole) => results(&subject, &matcher, whole),
            None => Value::Nil.into_lua_multi(self.lua),
        }
    }
}

/// A leading `^` leaves only the first of `starts`.
fn anchor(pattern: &[u8], starts: Range<usize>) -> (&[u8], Range<usize>) {
    match pattern {
        [b'^', rest @ ..] => (rest, starts.start..starts.end.min(starts.start.saturating_add(1))),
        _ => (pattern, starts),
    }
}

fn find(call: &Call) -> Result<MultiValue> {
    let (subject, needle) = (call.text(1)?.as_bytes(), call.text(2)?.as_bytes());
    let is_plain = !matches!(call.value(4), Value::Nil | Value::Boolean(false));
    if !is_plain && needle.iter().any(|byte| b"^$*+?.([%-".contains(byte)) {
        return call.search(|subject, matcher, whole| {
            (whole.start + 1, whole.end, call.captures(subject, matcher, None)?).into_lua_multi(call.lua)
        });
    }
    let from = call.starts(subject.len())?.start;
    match subject.get(from..).and_then(|rest| memchr::memmem::find(rest, &needle)) {
        Some(at) => (from + at + 1, from + at + needle.len()).into_lua_multi(call.lua),
        None => Value::Nil.into_lua_multi(call.lua),
    }
}

fn first_match(call: &Call) -> Result<MultiValue> {
    call.search(|subject, matcher, whole| call.captures(subject, matcher, Some(whole)))
}

/// Takes the subject, the pattern, where to start and where the last match ended; gives the end and the captures.
fn next_match(call: &Call) -> Result<MultiValue> {
    let (subject, pattern, stop) = (call.text(1)?.as_bytes(), call.text(2)?.as_bytes(), raw::stop_flag());
    let mut matcher = Matcher::new(&subject, &pattern, &stop);
    match matcher.search(call.starts(subject.len())?, call.value(4).as_usize())? {
        Some(whole) => (whole.end, call.captures(&subject, &matcher, Some(whole))?).into_lua_multi(call.lua),
        None => Ok(MultiValue::new()),
    }
}

fn gsub(call: &Call) -> Result<MultiValue> {
    let (subject, pattern, stop) = (call.text(1)?.as_bytes(), call.text(2)?.as_bytes(), raw::stop_flag());
    let most = call.integer(4)?.unwrap_or(i64::MAX);
    let template = match call.value(3) {
        Value::Table(_) | Value::Function(_) => None,
        _ => Some(call.text(3).map_err(|_| call.mismatch(3, "string/function/table"))?.as_bytes()),
    };
    let (unanchored, mut starts) = anchor(&pattern, 0..subject.len() + 1);
    let most = if unanchored.len() < pattern.len() { most.min(1) } else { most };
    let mut matcher = Matcher::new(&subject, unanchored, &stop);
    let mut result = Builder::new(call.lua);
    let (mut count, mut previous_end) = (0, None);
    while count < most
        && let Some(whole) = matcher.search(starts.clone(), previous_end)?
    {
        result.push(&subject[starts.start..whole.start])?;
        (count, previous_end, starts.start) = (count + 1, Some(whole.end), whole.end);
        match &template {
            Some(template) => expand(template, &subject, &matcher, whole, &mut result)?,
            None => match look_up(call, &subject, &matcher, whole.clone())? {
                Some(replacement) => result.push(&replacement.as_bytes())?,
                None => result.push(&subject[whole])?,
            },
        }
    }
    result.push(&subject[starts.start..])?;
    (result.finish()?, count).into_lua_multi(call.lua)
}

/// What `gsub`'s table or function puts in the place of a match, if anything.
fn look_up(call: &Call, subject: &[u8], matcher: &Matcher, whole: Range<usize>) -> Result<Option<LuaString>> {
    let replacement = match call.value(3) {
        Value::Table(table) => {
            table.get(call.capture(subject, matcher.captures.first().unwrap_or(&Capture::Text(whole)))?)?
        }
        Value::Function(function) => function.call(call.captures(subject, matcher, Some(whole))?)?,
        _ => Value::Nil,
    };
    if matches!(replacement, Value::Nil | Value::Boolean(false)) {
        return Ok(None);
    }
    let kind = replacement.type_name();
    let invalid = || Error::runtime(format!("invalid replacement value (a {kind})"));
    call.lua.coerce_string(replacement)?.map(Some).ok_or_else(invalid)
}

/// Appends `template`, with `%0` to `%9` filled in.
fn expand(mut template: &[u8], subject: &[u8], matcher: &Matcher, whole: Range<usize>, to: &mut Builder) -> Result<()> {
    while let Some(escape) = memchr::memchr(b'%', template) {
        matcher.check_stop()?;
        to.push(&template[..escape])?;
        match template.get(escape + 1) {
            Some(b'%') => to.push(b"%")?,
            Some(b'0') => to.push(&subject[whole.clone()])?,
            Some(b'1') if matcher.captures.is_empty() => to.push(&subject[whole.clone()])?,
            Some(digit @ b'1'..=b'9') => match matcher.captures.get(usize::from(digit - b'1')) {
                Some(Capture::Text(range)) => to.push(&subject[range.clone()])?,
                Some(Capture::Position(at)) => to.push((at + 1).to_string().as_bytes())?,
                Some(Capture::Open(_)) => return Err(Error::runtime("unfinished capture")),
                None => return Err(Fault::CaptureIndex(usize::from(digit - b'0')).into()),
            },
            _ => return Err(Error::runtime("invalid use of '%' in replacement string")),
        }
        template = &template[escape + 2..];
    }
    to.push(template)
}

fn rep(call: &Call) -> Result<MultiValue> {
    let text = call.text(1)?.as_bytes();
    let times = call.integer(2)?.ok_or_else(|| call.mismatch(2, "number"))?;
    let times = usize::try_from(times.max(0)).unwrap_or(usize::MAX);
    let separator = if call.value(3).is_nil() { None } else { Some(call.text(3)?.as_bytes()) };
    let separator = separator.as_deref().unwrap_or_default();
    let length = (text.len() + separator.len()).saturating_mul(times).saturating_sub(separator.len());
    let mut result = Builder::new(call.lua);
    result.make_room(length)?;
    if length > 0 {
        result.push(&text)?;
        result.push(if times > 1 { separator } else { b"" })?;
    }
    let (bytes, unit) = (&mut result.bytes, text.len() + separator.len());
    while bytes.len() < length {
        if raw::is_stopping() {
            return Err(Fault::Stopped.into());
        }
        let whole_units = bytes.len().min(Builder::UNCOUNTED.next_multiple_of(unit));
        bytes.extend_from_within(..whole_units.min(length - bytes.len()));
    }
    result.finish()?.into_lua_multi(call.lua)
}

/// A string in the making, which counts against the script's memory.
struct Builder<'a> {
    lua: &'a Lua,
    bytes: Vec<u8>,
    reservation: Option<Reservation>,
}

impl<'a> Builder<'a> {
    const UNCOUNTED: usize = 1 << 20;

    fn new(lua: &'a Lua) -> Self {
        Self { lua, bytes: Vec::new(), reservation: None }
    }

    fn make_room(&mut self, length: usize) -> Result<()> {
        if length > self.bytes.capacity() {
            let capacity = length.max(self.bytes.capacity().saturating_mul(3) / 2).max(64);
            if capacity > Self::UNCOUNTED {
                // Lua will copy it, so there must be room for both.
                self.reservation = None;
                self.reservation = Some(Budget::of(self.lua).reserve(self.lua, capacity.saturating_add(length))?);
            }
            self.bytes.reserve_exact(capacity - self.bytes.len());
        }
        Ok(())
    }

    fn push(&mut self, bytes: &[u8]) -> Result<()> {
        self.make_room(self.bytes.len() + bytes.len())?;
        self.bytes.extend_from_slice(bytes);
        Ok(())
    }

    fn finish(mut self) -> Result<LuaString> {
        self.reservation = None;
        self.lua.create_string(&self.bytes)
    }
}
