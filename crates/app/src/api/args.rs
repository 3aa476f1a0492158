//! Readers that turn Lua values into checked Rust ones, or into an error that says what was wanted.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::rc::Rc;

use glam::{DVec3, Vec3};
use mlua::{Error, Function, Result, Table, Value};
use scanlua_math::Color;

use super::handle::Handle;
use crate::script::is_stopping;
use crate::suggest::did_you_mean;
use crate::text::shortened;

/// How much of a string an error repeats.
const LONGEST_SHOWN: usize = 40;

/// An argument, option or list item, with the name that errors call it by.
#[derive(Clone)]
pub(super) struct Arg<'a> {
    pub value: Value,
    name: &'a str,
    index: Option<usize>,
}

impl<'a> Arg<'a> {
    pub fn new(value: Value, name: &'a str) -> Self {
        Self { value, name, index: None }
    }

    /// "NAME `problem`"
    pub fn error(&self, problem: impl Display) -> Error {
        let index = self.index.map(|index| format!("[{index}]")).unwrap_or_default();
        Error::runtime(format!("{}{index} {problem}", self.name))
    }

    /// "NAME must be `wanted`, not VALUE"
    pub fn expected(&self, wanted: impl Display) -> Error {
        self.error(format_args!("must be {wanted}, not {}", describe(&self.value)))
    }

    pub fn is_nil(&self) -> bool {
        self.value.is_nil()
    }

    pub fn is_false(&self) -> bool {
        self.value == Value::Boolean(false)
    }

    pub fn is_number(&self) -> bool {
        as_number(&self.value).is_some()
    }

    /// Refuses anything but a table, for options that may not be left out.
    pub fn required(&self) -> Result<&Self> {
        self.table().map(|_| self)
    }

    /// `None` for nil: `arg.optional(Arg::number)?`
    pub fn optional<T>(&self, read: impl FnOnce(&Self) -> Result<T>) -> Result<Option<T>> {
        if self.is_nil() { Ok(None) } else { read(self).map(Some) }
    }

    /// `default` for nil: `arg.or(1.0, Arg::number)?`
    pub fn or<T>(&self, default: T, read: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        Ok(self.optional(read)?.unwrap_or(default))
    }

    /// `None` for nil and for `false`.
    pub fn unless_off<T>(&self, read: impl FnOnce(&Self) -> Result<T>) -> Result<Option<T>> {
        if self.is_false() { Ok(None) } else { self.optional(read) }
    }

    /// A finite number. A string of digits is not one.
    pub fn number(&self) -> Result<f64> {
        match as_number(&self.value) {
            Some(number) if number.is_finite() => Ok(number),
            Some(_) => Err(self.expected("a finite number")),
            None => Err(self.expected("a number")),
        }
    }

    pub fn number_in(&self, range: RangeInclusive<f64>) -> Result<f64> {
        match self.number()? {
            number if range.contains(&number) => Ok(number),
            _ if range.end().is_infinite() => Err(self.expected(format_args!("at least {}", range.start()))),
            _ => Err(self.expected(format_args!("from {} to {}", range.start(), range.end()))),
        }
    }

    pub fn positive(&self) -> Result<f64> {
        Some(self.number()?).filter(|&number| number > 0.0).ok_or_else(|| self.expected("more than 0"))
    }

    /// A number in single precision.
    pub fn float(&self) -> Result<f32> {
        self.number().map(narrow)
    }

    /// A whole number; 2.0 is one.
    pub fn integer(&self) -> Result<i64> {
        match (&self.value, self.number()?) {
            (&Value::Integer(integer), _) => Ok(integer),
            (_, number) if number.fract() == 0.0 => Ok(number as i64),
            _ => Err(self.expected("a whole number")),
        }
    }

    pub fn integer_in<T: TryFrom<i64> + PartialOrd + Display>(&self, range: RangeInclusive<T>) -> Result<T> {
        let integer = T::try_from(self.integer()?).ok().filter(|integer| range.contains(integer));
        integer.ok_or_else(|| self.expected(format_args!("from {} to {}", range.start(), range.end())))
    }

    pub fn boolean(&self) -> Result<bool> {
        self.value.as_boolean().ok_or_else(|| self.expected("true or false"))
    }

    pub fn string(&self) -> Result<String> {
        self.value.as_string().map(|text| text.to_string_lossy()).ok_or_else(|| self.expected("a string"))
    }

    pub fn function(&self) -> Result<Function> {
        self.value.as_function().cloned().ok_or_else(|| self.expected("a function"))
    }

    pub fn table(&self) -> Result<&Table> {
        self.value.as_table().ok_or_else(|| self.expected("a table"))
    }

    /// What a [`Handle`] holds. `wanted` names the type for users: "a texture".
    pub fn handle<T: 'static>(&self, wanted: &str) -> Result<Rc<T>> {
        self.as_handle().ok_or_else(|| self.expected(wanted))
    }

    pub fn as_handle<T: 'static>(&self) -> Option<Rc<T>> {
        Handle::at(self.value.as_userdata()?.to_pointer())
    }

    /// A list of exactly `N` finite numbers. `wanted` shows its form: "{x, y}".
    pub fn numbers<const N: usize>(&self, wanted: &str) -> Result<[f64; N]> {
        let numbers = as_numbers::<N>(&self.value).ok_or_else(|| self.expected(wanted))?;
        if numbers.iter().all(|number| number.is_finite()) { Ok(numbers) } else { Err(self.expected("finite")) }
    }

    /// A `vec3` or `{x, y, z}`.
    pub fn vector(&self) -> Result<DVec3> {
        self.numbers("a vec3 or {x, y, z}").map(DVec3::from)
    }

    /// A vector in single precision.
    pub fn point(&self) -> Result<Vec3> {
        Ok(self.vector()?.to_array().map(narrow).into())
    }

    /// `{r, g, b[, a]}` or `"#rrggbb[aa]"`.
    pub fn color(&self) -> Result<Color> {
        const WANTED: &str = r##"{r, g, b[, a]} or "#rrggbb[aa]""##;
        match &self.value {
            Value::String(text) => hex_color(&text.as_bytes()).ok_or_else(|| self.expected(WANTED)),
            Value::Table(table) if table.raw_len() == 4 => self.numbers(WANTED).map(clamped_color),
            _ => self.numbers(WANTED).map(|[r, g, b]| clamped_color([r, g, b, 1.0])),
        }
    }

    /// One of the named `choices`.
    pub fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T> {
        let text = self.value.as_string();
        text.and_then(|text| find_choice(&text.as_bytes(), choices)).ok_or_else(|| {
            let names: Vec<_> = choices.iter().map(|(name, _)| format!("\"{name}\"")).collect();
            let word = text.map(|text| text.to_string_lossy()).unwrap_or_default();
            let hint = did_you_mean(&word, choices.iter().map(|(name, _)| *name));
            let hint = hint.map(|name| format!("; did you mean \"{name}\"?")).unwrap_or_default();
            self.error(format_args!("must be one of {}, not {}{hint}", names.join(", "), describe(&self.value)))
        })
    }

    /// The items of a list, each named `NAME[i]`.
    pub fn list(&self) -> Result<impl ExactSizeIterator<Item = Arg<'a>> + use<'a>> {
        let (table, name) = (self.value.as_table().ok_or_else(|| self.expected("a list"))?.clone(), self.name);
        if table.raw_len() == 0 && !table.is_empty() {
            return Err(self.error("must be a list, not a table with named keys"));
        }
        let length = table.raw_len();
        // A script that has to stop finds nil, so the reader of a long list gives up at once.
        let item = move |i| if is_stopping() { Value::Nil } else { table.raw_get(i).unwrap_or_default() };
        Ok((1..length + 1).map(move |i| Arg { value: item(i), name, index: Some(i) }))
    }

    /// A table with no key outside `keys`. Nil is an empty one.
    pub fn options(&self, keys: &[&str]) -> Result<Options> {
        let Some(table) = self.optional(|arg| arg.table().cloned())? else { return Ok(Options(None)) };
        let mut strays = Vec::new();
        table.for_each(|key: Value, _: Value| {
            match key {
                Value::String(name) if keys.iter().any(|known| name == *known) => {}
                Value::String(name) => strays.push((false, name.to_string_lossy())),
                other => strays.push((true, describe(&other))),
            }
            Ok(())
        })?;
        // The least, so that the message does not depend on the order of a hash table.
        match strays.into_iter().min() {
            None => Ok(Options(Some(table))),
            Some((false, name)) => Err(unknown("key", &name, keys)),
            Some((true, _)) => Err(self.error(format_args!("takes only the named keys {}", keys.join(", ")))),
        }
    }
}

/// A table of options whose keys are all known.
pub(super) struct Options(Option<Table>);

impl Options {
    /// Nil if it is absent.
    pub fn get<'a>(&self, key: &'a str) -> Arg<'a> {
        Arg::new(self.0.as_ref().and_then(|table| table.raw_get(key).ok()).unwrap_or_default(), key)
    }

    /// Refuses a table that has both keys.
    pub fn exclude(&self, one: &str, other: &str) -> Result<()> {
        let both = [one, other].map(|key| self.get(key)).iter().all(|arg| !arg.is_nil() && !arg.is_false());
        if both { Err(Error::runtime(format!("give {one} or {other}, not both"))) } else { Ok(()) }
    }
}

/// "unknown `kind` 'NAME'", with the nearest of the `known` names or else all of them.
pub(super) fn unknown(kind: &str, name: &str, known: &[&str]) -> Error {
    let hint = match did_you_mean(name, known.iter().copied()) {
        Some(near) => format!("did you mean '{near}'?"),
        None => format!("the choices are {}", known.join(", ")),
    };
    Error::runtime(format!("unknown {kind} '{}'; {hint}", shortened(name, LONGEST_SHOWN)))
}

/// A value as an error shows it: short, and with no address.
pub(super) fn describe(value: &Value) -> String {
    match value {
        Value::Table(table) if (1..=4).contains(&table.raw_len()) => {
            let item = |i| describe_briefly(&table.raw_get(i).unwrap_or_default());
            format!("{{{}}}", (1..=table.raw_len()).map(item).collect::<Vec<_>>().join(", "))
        }
        _ => describe_briefly(value),
    }
}

fn describe_briefly(value: &Value) -> String {
    match value {
        Value::Nil => "nil".into(),
        Value::Boolean(boolean) => boolean.to_string(),
        Value::Integer(integer) => integer.to_string(),
        Value::Number(number) => show_number(*number),
        Value::String(text) => format!("{:?}", shortened(&text.to_string_lossy(), LONGEST_SHOWN)),
        Value::UserData(data) => data.type_name().map_or("a userdata".into(), |name| format!("a {}", name.display())),
        other => format!("a {}", other.type_name()),
    }
}

/// A number to 14 significant digits, which hides rounding.
pub(super) fn show_number(number: f64) -> String {
    let rounded = format!("{number:.13e}").parse().unwrap_or(number) + 0.0;
    let plain = rounded == 0.0 || (1e-5..1e15).contains(&rounded.abs());
    if plain { rounded.to_string() } else { format!("{rounded:e}").to_lowercase() }
}

/// Any number, finite or not.
pub(super) fn as_number(value: &Value) -> Option<f64> {
    match *value {
        Value::Integer(integer) => Some(integer as f64),
        Value::Number(number) => Some(number),
        _ => None,
    }
}

/// A list of exactly `N` numbers, finite or not. A `vec3` is a list of three.
pub(super) fn as_numbers<const N: usize>(value: &Value) -> Option<[f64; N]> {
    let table = value.as_table().filter(|table| table.raw_len() == N)?;
    let mut numbers = [0.0; N];
    for (i, number) in numbers.iter_mut().enumerate() {
        *number = as_number(&table.raw_get(i + 1).ok()?)?;
    }
    Some(numbers)
}

/// The nearest finite number in single precision.
pub(super) fn narrow(number: f64) -> f32 {
    (number as f32).clamp(f32::MIN, f32::MAX)
}

pub(super) fn find_choice<T: Copy>(name: &[u8], choices: &[(&str, T)]) -> Option<T> {
    choices.iter().find(|(known, _)| known.as_bytes() == name).map(|&(_, choice)| choice)
}

pub(super) fn clamped_color(channels: [f64; 4]) -> Color {
    let [r, g, b, a] = channels.map(|channel| channel.clamp(0.0, 1.0) as f32);
    Color { r, g, b, a }
}

pub(super) fn hex_color(text: &[u8]) -> Option<Color> {
    let digits = text.strip_prefix(b"#").filter(|digits| matches!(digits.len(), 6 | 8))?;
    let bits = digits.iter().try_fold(0, |bits, &digit| Some(bits << 4 | char::from(digit).to_digit(16)?))?;
    Some(Color::from_argb(if digits.len() == 6 { bits | 0xff00_0000 } else { bits.rotate_right(8) }))
}
