//! `vec3`: a list of three numbers with a metatable, so whatever reads `{x, y, z}` reads one too.
//!
//! A shader's symbolic values take over any operation that they are part of. An operator goes to their metamethod of
//! the same name, and anything else to their `__vec3(name, ...)`, where `name` is "new" or a method's.

use std::ops::{Add, Div, Mul, Sub};

use glam::DVec3;
use mlua::{Function, IntoLua, Lua, Result, Table, Value};
use scanlua_math::direction;

use super::args::{as_number, as_numbers, describe, show_number};
use super::module::no_such_member;
use super::stack::{Quick, Reply, Slot, Stack};
use super::{Arg, Call, Module, quick};

const NAME: &str = "vec3";

/// Becomes a `vec3` in Lua.
pub(super) struct LuaVec3(pub DVec3);

impl LuaVec3 {
    /// Only a true `vec3`, not any list of three.
    pub fn from_value(value: &Value) -> Option<DVec3> {
        let name = value.as_table()?.metatable()?.raw_get::<Value>("__name").ok()?;
        as_numbers(value).filter(|_| name.as_string().is_some_and(|name| name == NAME)).map(DVec3::from)
    }
}

impl IntoLua for LuaVec3 {
    fn into_lua(self, lua: &Lua) -> Result<Value> {
        let table = lua.create_sequence_from(self.0.to_array())?;
        table.set_metatable(Some(metatable(lua)?))?;
        Ok(Value::Table(table))
    }
}

pub(super) fn metatable(lua: &Lua) -> Result<Table> {
    lua.named_registry_value(NAME)
}

pub(super) fn register(vec3: &Module) -> Result<()> {
    let metatable = vec3.lua.create_table_from([("__name", NAME), ("__metatable", NAME)])?;
    vec3.lua.set_named_registry_value(NAME, &metatable)?;
    register_functions(vec3)?;
    register_operators(vec3, &metatable)?;
    register_components(vec3, &metatable)
}

fn register_functions(vec3: &Module) -> Result<()> {
    let pair = |call: &Call| Ok::<_, mlua::Error>((first(call)?, call.arg(2, "the other vector").vector()?));
    vec3.function("dot", move |call| unless_symbolic(call, "dot", 0, || pair(call).map(|(a, b)| a.dot(b))))?;
    vec3.function("cross", move |call| {
        unless_symbolic(call, "cross", 0, || pair(call).map(|(a, b)| LuaVec3(a.cross(b))))
    })?;
    vec3.function("length", |call| unless_symbolic(call, "length", 0, || Ok(first(call)?.length())))?;
    vec3.function("normalize", |call| {
        unless_symbolic(call, "normalize", 0, || Ok(LuaVec3(direction(first(call)?).unwrap_or_default())))
    })?;
    vec3.quicken_all(&[
        ("dot", |stack, _| Some(Reply::Number(vector(stack.arg(1))?.dot(vector(stack.arg(2))?)))),
        ("cross", |stack, _| Some(Reply::Vector(vector(stack.arg(1))?.cross(vector(stack.arg(2))?)))),
        ("length", |stack, _| Some(Reply::Number(vector(stack.arg(1))?.length()))),
        ("normalize", |stack, _| direction(vector(stack.arg(1))?).map(Reply::Vector)),
    ])?;

    // `vec3(...)` has the `vec3` table as its first argument.
    let new = |call: &Call| {
        unless_symbolic(call, "new", 1, || {
            if call.args.len() == 1 { Ok(DVec3::ZERO) } else { call.factors(2) }.map(LuaVec3)
        })
    };
    let class = vec3.table.metatable().expect("a module has a metatable");
    class.raw_set("__call", vec3.wrap(NAME.into(), new)?)?;
    vec3.quicken(&class, "__call", |stack, _| quick::factors(stack, 2).map(Reply::Vector))
}

fn first(call: &Call) -> Result<DVec3> {
    call.arg(1, "the vector (write v:method(), with a colon)").vector()
}

/// The `event` metamethod of the first symbolic value among the arguments and their components.
fn symbolic(call: &Call, event: &str) -> Option<Function> {
    let components =
        call.args.iter().filter_map(Value::as_table).flat_map(|list| (1..=3).flat_map(|i| list.raw_get(i)));
    let values = call.args.iter().cloned().chain(components);
    let mut metatables = values.filter_map(|value| value.as_userdata()?.metatable().ok());
    metatables.find(|metatable| metatable.contains("__vec3").unwrap_or(false))?.get(event).ok()
}

fn unless_symbolic<R: IntoLua>(call: &Call, name: &str, skip: usize, plain: impl Fn() -> Result<R>) -> Result<Value> {
    match symbolic(call, "__vec3") {
        Some(hook) => hook.call((name, call.args.iter().skip(skip).cloned().collect::<mlua::MultiValue>())),
        None => plain()?.into_lua(call.lua),
    }
}

type Operator = fn(f64, f64) -> f64;

fn register_operators(vec3: &Module, metatable: &Table) -> Result<()> {
    let operators: [(&str, Operator, Quick); 7] = [
        ("__add", f64::add, |stack, _| quick_operator(stack, f64::add)),
        ("__sub", f64::sub, |stack, _| quick_operator(stack, f64::sub)),
        ("__mul", f64::mul, |stack, _| quick_operator(stack, f64::mul)),
        ("__div", f64::div, |stack, _| quick_operator(stack, f64::div)),
        ("__mod", modulo, |stack, _| quick_operator(stack, modulo)),
        ("__pow", libm::pow, |stack, _| quick_operator(stack, libm::pow)),
        ("__unm", |a, _| 0.0 - a, |stack, _| quick_operator(stack, |a, _| 0.0 - a)),
    ];
    for (event, operator, quick) in operators {
        let safe = move |call: &Call| match symbolic(call, event) {
            Some(metamethod) => metamethod.call(&call.args),
            None => {
                let (a, b) = (operand(&call.arg(1, "the left side"))?, operand(&call.arg(2, "the right side"))?);
                LuaVec3(by_component(a, b, operator)).into_lua(call.lua)
            }
        };
        metatable.raw_set(event, vec3.wrap("vec3 arithmetic".into(), safe)?)?;
        vec3.quicken(metatable, event, quick)?;
    }
    let equal = |call: &Call| {
        let [a, b] = [1, 2].map(|side| as_numbers::<3>(&call.arg(side, "a side").value));
        Ok(a.is_some() && a == b)
    };
    let join = |call: &Call| Ok(text(&call.arg(1, "the left side"))? + &text(&call.arg(2, "the right side"))?);
    metatable.raw_set("__eq", vec3.wrap(NAME.into(), equal)?)?;
    metatable.raw_set("__concat", vec3.wrap(NAME.into(), join)?)?;
    metatable.raw_set("__tostring", vec3.wrap(NAME.into(), |call| text(&call.arg(1, "the vector")))?)
}

/// With the sign of `b`, as Lua's `%`.
fn modulo(a: f64, b: f64) -> f64 {
    let rest = libm::fmod(a, b);
    if rest != 0.0 && (rest < 0.0) != (b < 0.0) { rest + b } else { rest }
}

#[inline]
fn by_component(a: DVec3, b: DVec3, operator: impl Fn(f64, f64) -> f64) -> DVec3 {
    DVec3::new(operator(a.x, b.x), operator(a.y, b.y), operator(a.z, b.z))
}

fn operand(arg: &Arg) -> Result<DVec3> {
    let vector = as_number(&arg.value).map(DVec3::splat).or_else(|| as_numbers(&arg.value).map(DVec3::from));
    vector.ok_or_else(|| arg.expected("a number or a vector"))
}

#[inline]
fn vector(slot: Slot) -> Option<DVec3> {
    slot.numbers().map(DVec3::from)
}

#[inline]
fn quick_operator(stack: Stack, operator: impl Fn(f64, f64) -> f64) -> Option<Reply> {
    let operand = |slot: Slot| slot.number().map(DVec3::splat).or_else(|| vector(slot));
    Some(Reply::Vector(by_component(operand(stack.arg(1))?, operand(stack.arg(2))?, operator)))
}

fn text(arg: &Arg) -> Result<String> {
    match (&arg.value, as_numbers::<3>(&arg.value)) {
        (_, Some(numbers)) => Ok(format!("vec3({})", numbers.map(show_number).join(", "))),
        (Value::String(_), _) => arg.string(),
        (other, _) => Ok(describe(other)),
    }
}

#[inline]
fn axis(name: &[u8]) -> Option<i64> {
    match name {
        b"x" => Some(1),
        b"y" => Some(2),
        b"z" => Some(3),
        _ => None,
    }
}

/// The quick functions do all that is right, so the safe ones are left with the mistakes.
fn register_components(vec3: &Module, metatable: &Table) -> Result<()> {
    let methods = vec3.table.clone();
    let get = move |call: &Call| match call.arg(2, "the key").value {
        key @ Value::String(_) => Err(no_such_member(NAME, &key, &methods, &["x", "y", "z"])),
        _ => Ok(Value::Nil),
    };
    let set = |call: &Call| -> Result<()> {
        let item = call.arg(2, "a component").choice(&[("x", 1), ("y", 2), ("z", 3)])?;
        match call.arg(3, "a component") {
            symbol if symbol.value.is_userdata() && symbolic(call, "__vec3").is_some() => {
                call.arg(1, "the vector").table()?.raw_set(item, symbol.value)
            }
            other => Err(other.expected("a finite number")),
        }
    };
    metatable.raw_set("__index", vec3.wrap(NAME.into(), get)?)?;
    metatable.raw_set("__newindex", vec3.wrap(NAME.into(), set)?)?;
    vec3.quicken(metatable, "__index", |stack, _| Some(axis(stack.arg(2).text()?).map_or(Reply::Member, Reply::Item)))?;
    vec3.quicken(metatable, "__newindex", |stack, _| {
        Some(Reply::Store(axis(stack.arg(2).text()?)?, stack.arg(3).number()?))
    })
}
