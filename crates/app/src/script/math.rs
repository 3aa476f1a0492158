//! Lua's `math`, with the same results on every machine.

use mlua::{Function, Lua, Result, Table};

use super::raw;

/// Each function of numbers, and what a shader writes in its place.
const FUNCTIONS: &[(&str, &str)] = &[
    ("abs", "sl.abs"),
    ("acos", "sl.atan(sl.sqrt(1 - x * x), x)"),
    ("asin", "sl.atan(x, sl.sqrt(1 - x * x))"),
    ("atan", "sl.atan"),
    ("atan2", "sl.atan"),
    ("ceil", "-sl.floor(-x)"),
    ("cos", "sl.cos"),
    ("cosh", "(sl.exp(x) + sl.exp(-x)) / 2"),
    ("deg", "x * 180 / math.pi, which sl functions accept,"),
    ("exp", "sl.exp"),
    ("floor", "sl.floor"),
    ("fmod", "x % y or sl.fract"),
    ("log", "sl.log"),
    ("log10", "sl.log(x) / sl.log(10)"),
    ("max", "sl.max"),
    ("min", "sl.min"),
    ("modf", "sl.floor and sl.fract"),
    ("pow", "sl.pow"),
    ("rad", "x * math.pi / 180, which sl functions accept,"),
    ("sin", "sl.sin"),
    ("sinh", "(sl.exp(x) - sl.exp(-x)) / 2"),
    ("sqrt", "sl.sqrt"),
    ("tan", "sl.sin(x) / sl.cos(x)"),
    ("tanh", "1 - 2 / (sl.exp(2 * x) + 1)"),
    ("tointeger", "sl.floor"),
];

pub(super) fn install(lua: &Lua) -> Result<()> {
    let math: Table = lua.globals().get("math")?;
    for &(name, instead) in FUNCTIONS {
        // Those left over from Lua 5.2 depend on how Lua was built.
        if let Some(stock) = math.get::<Option<Function>>(name)? {
            let refusal = format!("math.{name} cannot take a shader's symbolic value: use {instead} instead");
            math.set(name, raw::math_function(lua, name, stock, refusal)?)?;
        }
    }
    Ok(())
}

pub(super) fn atan(y: f64, x: Option<f64>) -> f64 {
    libm::atan2(y, x.unwrap_or(1.0))
}

pub(super) fn log(x: f64, base: Option<f64>) -> f64 {
    match base {
        None => libm::log(x),
        Some(2.0) => libm::log2(x),
        Some(10.0) => libm::log10(x),
        Some(base) => libm::log(x) / libm::log(base),
    }
}
