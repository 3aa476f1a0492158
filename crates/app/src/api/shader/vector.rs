//! Numbers and vectors, plain or symbolic, and arithmetic on them.

use std::ops::Deref;

use glam::DVec3;
use mlua::{IntoLua, Lua, Result, Table, Value};
use scanlua_pipeline::shader::{self, Op};

use super::trace::{Run, Tracer};
use super::{metamethods, plain, refuse};
use crate::api::args::{as_number, hex_color};
use crate::api::{Arg, LuaVec3};

#[derive(Clone, Copy)]
pub(super) enum Scalar {
    Plain(f64),
    Symbolic(shader::Value),
}

impl Scalar {
    pub fn plain(self) -> Option<f64> {
        if let Self::Plain(number) = self { Some(number) } else { None }
    }

    fn value(self) -> shader::Value {
        match self {
            Self::Plain(number) => (number as f32).into(),
            Self::Symbolic(value) => value,
        }
    }
}

/// One, two or three components. One is a number.
#[derive(Clone, Copy)]
pub(super) struct Vector {
    components: [Scalar; 3],
    length: usize,
}

/// A vector with a symbolic component, as Lua holds it.
pub(super) struct Symbol {
    pub vector: Vector,
    pub origin: Option<Run>,
}

impl Deref for Vector {
    type Target = [Scalar];

    fn deref(&self) -> &[Scalar] {
        &self.components[..self.length]
    }
}

impl From<Scalar> for Vector {
    fn from(scalar: Scalar) -> Self {
        Self { components: [scalar; 3], length: 1 }
    }
}

impl From<f64> for Vector {
    fn from(number: f64) -> Self {
        Scalar::Plain(number).into()
    }
}

impl Vector {
    pub fn from_fn(length: usize, mut component: impl FnMut(usize) -> Scalar) -> Self {
        Self { components: std::array::from_fn(|i| component(i.min(length - 1))), length }
    }

    pub fn symbolic(values: &[shader::Value]) -> Self {
        Self::from_fn(values.len(), |i| Scalar::Symbolic(values[i]))
    }

    /// `None` for a value of another type. An opaque colour is a vector too.
    pub fn from_value(tracer: &Tracer, value: &Value) -> Result<Option<Self>> {
        Ok(match value {
            Value::UserData(data) => match data.borrow::<Symbol>() {
                Ok(symbol) => tracer.check(symbol.origin).map(|()| Some(symbol.vector))?,
                Err(_) => None,
            },
            Value::Table(list) => Self::from_list(tracer, list)?,
            Value::String(text) => hex_color(&text.as_bytes())
                .filter(|color| color.a == 1.0)
                .map(|color| Self::from_fn(3, |i| Scalar::Plain(color.to_array()[i].into()))),
            _ => as_number(value).map(Self::from),
        })
    }

    fn from_list(tracer: &Tracer, list: &Table) -> Result<Option<Self>> {
        let mut vector = Self::from(0.0);
        vector.length = match list.raw_len() {
            length @ (2 | 3) => length,
            4 if as_number(&list.raw_get(4)?) == Some(1.0) => 3,
            _ => return Ok(None),
        };
        for i in 0..vector.length {
            let item = Some(list.raw_get::<Value>(i + 1)?).filter(|item| !item.is_table());
            match item.map(|item| Self::from_value(tracer, &item)).transpose()?.flatten() {
                Some(number) if number.len() == 1 => vector.components[i] = number[0],
                _ => return Ok(None),
            }
        }
        Ok(Some(vector))
    }

    pub fn read(tracer: &Tracer, arg: &Arg) -> Result<Self> {
        Self::from_value(tracer, &arg.value)?.ok_or_else(|| arg.expected("a number or a vector"))
    }

    pub fn read_sized(tracer: &Tracer, arg: &Arg, length: usize) -> Result<Self> {
        match Self::from_value(tracer, &arg.value)? {
            Some(vector) if vector.len() == length => Ok(vector),
            Some(other) => Err(arg.error(format!("must be {}, not {}{}", kind(length), other.kind(), advice(length)))),
            None => Err(arg.expected(kind(length))),
        }
    }

    /// As errors call it.
    pub fn kind(self) -> &'static str {
        kind(self.length)
    }

    pub fn set(&mut self, index: usize, component: Scalar) {
        self.components[index] = component;
    }

    /// A number stands for every component.
    pub fn component(self, index: usize) -> Scalar {
        self[index.min(self.length - 1)]
    }

    pub fn values<const N: usize>(self) -> [shader::Value; N] {
        std::array::from_fn(|i| self.component(i).value())
    }

    /// The components, unless one is symbolic.
    pub fn plain(self) -> Option<DVec3> {
        Some(DVec3::new(self.component(0).plain()?, self.component(1).plain()?, self.component(2).plain()?))
    }
}

fn kind(length: usize) -> &'static str {
    ["a number", "a vec2", "a vec3"][length - 1]
}

fn advice(length: usize) -> &'static str {
    [": take a component, as in v.x", ": write sl.vec2(x, y)", ": write vec3(x, y, z)"][length - 1]
}

impl IntoLua for Vector {
    fn into_lua(self, lua: &Lua) -> Result<Value> {
        match (self.plain(), self.length) {
            (None, _) => Symbol { vector: self, origin: Tracer::of(lua).run() }.into_lua(lua),
            (Some(plain), 1) => Ok(Value::Number(plain.x)),
            (Some(plain), 2) => metamethods::new_vec2(lua, plain.truncate()),
            (Some(plain), _) => LuaVec3(plain).into_lua(lua),
        }
    }
}

impl Tracer {
    /// By component: at once for those that are plain, and in the shader for the rest.
    pub fn apply(&self, op: Op, arguments: &[Vector]) -> Result<Vector> {
        let mut result = Vector::from(0.0);
        result.length = arguments.iter().map(|argument| argument.length).max().unwrap_or(1);
        if result.length == 3 && arguments.iter().any(|argument| argument.length == 2) {
            return refuse("a vec2 cannot be combined with a vec3: write vec3(v.x, v.y, 0) or sl.vec2(v.x, v.y)");
        }
        for i in 0..result.length {
            let scalars = Vector::from_fn(arguments.len(), |argument| arguments[argument].component(i));
            result.components[i] = match scalars.plain() {
                Some(numbers) => Scalar::Plain(plain::evaluate(op, numbers.to_array())),
                None => Scalar::Symbolic(
                    self.build(|builder| builder.apply(op, &scalars.values::<3>()[..arguments.len()]))?,
                ),
            };
        }
        Ok(result)
    }
}
