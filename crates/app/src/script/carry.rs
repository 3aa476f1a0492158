//! Copies `state` out of one Lua state and into the next.
//!
//! Objects are numbered and visited in that order, with no recursion, so tables may nest to any depth. They wait in a
//! Lua table, because mlua can hold only so many of them at once.

use std::collections::HashMap;
use std::ffi::c_void;

use mlua::{Lua, Result, Table, Value};

use super::failure::readable;
use crate::api::{Portable, Poses};

/// Warnings past this many are only counted.
const MOST_NAMED: usize = 10;
/// A longer path loses its middle.
const LONGEST_PATH: usize = 12;

/// What survives a reload: `state`, and where the user has moved the cameras. It is apart from any Lua state.
#[derive(Clone, Debug, Default)]
pub(crate) struct Carried {
    /// What could not be carried. Loading with this passes them to `Options::files`.
    pub warnings: Vec<String>,
    pub(super) poses: Poses,
    root: Option<Item>,
    objects: Vec<Object>,
}

#[derive(Clone, Copy, Debug)]
enum Item {
    Boolean(bool),
    Integer(i64),
    Number(f64),
    /// An index into the objects, so what was shared stays shared.
    Object(usize),
}

#[derive(Clone, Debug)]
enum Object {
    Text(Box<[u8]>),
    Table(Vec<(Item, Item)>),
    Portable(Portable),
}

/// Where a value was found: in which table, under which key. `state` itself has none.
type Place = Option<(usize, Item)>;

impl Carried {
    pub(super) fn take(lua: &Lua, poses: Poses) -> Self {
        match Copier::copy_state(lua) {
            Ok(carried) => Self { poses, ..carried },
            Err(error) => {
                Self { poses, warnings: vec![format!("state is not carried over: {error}")], ..Self::default() }
            }
        }
    }

    /// The value for `state`.
    pub(super) fn restore(&self, lua: &Lua) -> Result<Value> {
        let made = lua.create_table_with_capacity(self.objects.len(), 0)?;
        for object in &self.objects {
            made.raw_push(match object {
                Object::Text(bytes) => Value::String(lua.create_string(bytes)?),
                Object::Table(_) => Value::Table(lua.create_table()?),
                Object::Portable(portable) => portable.to_value(lua)?,
            })?;
        }
        let value = |item: Item| match item {
            Item::Boolean(boolean) => Ok(Value::Boolean(boolean)),
            Item::Integer(integer) => Ok(Value::Integer(integer)),
            Item::Number(number) => Ok(Value::Number(number)),
            Item::Object(index) => made.raw_get(index + 1),
        };
        for (index, object) in self.objects.iter().enumerate() {
            if let Object::Table(entries) = object {
                let table: Table = made.raw_get(index + 1)?;
                entries.iter().try_for_each(|&(key, item)| table.raw_set(value(key)?, value(item)?))?;
            }
        }
        self.root.map_or_else(|| lua.create_table().map(Value::Table), value)
    }
}

struct Copier {
    objects: Vec<Object>,
    places: Vec<Place>,
    /// The Lua value of each object, which also keeps its address from being used again.
    originals: Table,
    indices: HashMap<*const c_void, usize>,
    losses: Vec<(Place, String)>,
    unnamed_losses: usize,
}

impl Copier {
    fn copy_state(lua: &Lua) -> Result<Carried> {
        let mut copier = Self {
            objects: Vec::new(),
            places: Vec::new(),
            originals: lua.create_table()?,
            indices: HashMap::new(),
            losses: Vec::new(),
            unnamed_losses: 0,
        };
        let state: Value = lua.globals().raw_get("state")?;
        let root = if state.is_nil() { None } else { copier.value(&state, None)? };
        let mut index = 0;
        while index < copier.objects.len() {
            if matches!(copier.objects[index], Object::Table(_)) {
                copier.objects[index] = Object::Table(copier.entries(index)?);
            }
            index += 1;
        }
        Ok(Carried { warnings: copier.warnings(), root, objects: copier.objects, poses: Poses::default() })
    }

    fn entries(&mut self, index: usize) -> Result<Vec<(Item, Item)>> {
        let (table, place): (Table, _) = (self.originals.raw_get(index + 1)?, self.places[index]);
        if table.metatable().is_some() {
            self.lose(place, || "keeps its fields over a reload, but not its metatable: set that again".into());
        }
        let mut entries = Vec::new();
        table.for_each(|key: Value, value: Value| {
            match self.item(&key, place)? {
                Some(key) => entries.extend(self.value(&value, Some((index, key)))?.map(|value| (key, value))),
                None => self.lose(place, || format!("has a {} as a key, which a reload cannot carry over", kind(&key))),
            }
            Ok(())
        })?;
        Ok(entries)
    }

    fn value(&mut self, value: &Value, place: Place) -> Result<Option<Item>> {
        let item = self.item(value, place)?;
        if item.is_none() {
            self.lose(place, || format!("is a {}, which a reload cannot carry over", kind(value)));
        }
        Ok(item)
    }

    fn item(&mut self, value: &Value, place: Place) -> Result<Option<Item>> {
        let object = match value {
            Value::Boolean(boolean) => return Ok(Some(Item::Boolean(*boolean))),
            Value::Integer(integer) => return Ok(Some(Item::Integer(*integer))),
            Value::Number(number) => return Ok(Some(Item::Number(*number))),
            _ if let Some(index) = self.indices.get(&value.to_pointer()) => return Ok(Some(Item::Object(*index))),
            _ if let Some(portable) = Portable::from_value(value) => Object::Portable(portable),
            Value::String(text) => Object::Text(text.as_bytes().as_ref().into()),
            Value::Table(_) => Object::Table(Vec::new()),
            _ => return Ok(None),
        };
        let index = self.objects.len();
        self.originals.raw_push(value)?;
        self.indices.insert(value.to_pointer(), index);
        self.objects.push(object);
        self.places.push(place);
        Ok(Some(Item::Object(index)))
    }

    fn lose(&mut self, place: Place, what: impl FnOnce() -> String) {
        if self.losses.len() < MOST_NAMED {
            self.losses.push((place, what()));
        } else {
            self.unnamed_losses += 1;
        }
    }

    fn warnings(&self) -> Vec<String> {
        let mut warnings: Vec<_> =
            self.losses.iter().map(|(place, what)| format!("{} {what}", self.path(*place))).collect();
        warnings.sort();
        if self.unnamed_losses > 0 {
            warnings.push(format!("{} more values in state are not carried over whole", self.unnamed_losses));
        }
        warnings
    }

    /// As a script would write it, such as `state.enemies[3].think`.
    fn path(&self, place: Place) -> String {
        let steps = std::iter::successors(place, |&(table, _)| self.places[table]);
        let mut steps: Vec<String> = steps.map(|(_, key)| self.step(key)).collect();
        steps.reverse();
        if steps.len() > LONGEST_PATH {
            steps.splice(LONGEST_PATH / 2..steps.len() - LONGEST_PATH / 2, ["[...]".to_owned()]);
        }
        readable(&format!("state{}", steps.concat()))
    }

    fn step(&self, key: Item) -> String {
        match key {
            Item::Boolean(boolean) => format!("[{boolean}]"),
            Item::Integer(integer) => format!("[{integer}]"),
            Item::Number(number) => format!("[{number}]"),
            Item::Object(index) => match &self.objects[index] {
                Object::Text(name) if is_name(name) => format!(".{}", String::from_utf8_lossy(name)),
                Object::Text(text) => format!("[{:?}]", String::from_utf8_lossy(text)),
                _ => "[a table]".to_owned(),
            },
        }
    }
}

fn is_name(text: &[u8]) -> bool {
    text.first().is_some_and(|first| !first.is_ascii_digit())
        && text.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// What the docs call such a value.
fn kind(value: &Value) -> String {
    match value {
        Value::Thread(_) => "coroutine".to_owned(),
        Value::UserData(data) if let Ok(name) = data.type_name() => name.to_string_lossy(),
        other => other.type_name().to_owned(),
    }
}
