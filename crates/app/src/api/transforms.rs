//! The transform stack.

use mlua::Result;

use super::mat4::{self, LuaMat4};
use super::{Module, OrRaise};

pub(super) fn register(gfx: &Module) -> Result<()> {
    gfx.function("push", |call| call.drawing()?.push().or_raise())?;
    gfx.function("pop", |call| call.drawing()?.pop().or_raise())?;
    gfx.function("translate", |call| {
        let offset = call.vector(1)?;
        call.drawing().map(|mut recorder| recorder.translate(offset))
    })?;
    gfx.function("rotate", |call| {
        let rotation = mat4::rotation(call)?;
        call.drawing().map(|mut recorder| recorder.rotate(rotation))
    })?;
    gfx.function("scale", |call| {
        let factors = call.factors(1)?;
        call.drawing().map(|mut recorder| recorder.scale(factors))
    })?;
    gfx.function("transform", |call| {
        let matrix = LuaMat4::read(&call.arg(1, "the matrix"))?;
        call.drawing().map(|mut recorder| recorder.pen.model *= matrix)
    })
}
