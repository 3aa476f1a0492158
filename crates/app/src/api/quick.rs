//! The usual forms of the calls that scenes make thousands of times a frame. See [`stack`](super::stack).
#![expect(clippy::unit_arg, reason = "`done(change)` keeps each call to a line")]

use std::rc::Rc;

use glam::{DVec2, DVec3, Vec3};
use mlua::Result;
use scanlua_math::{Color, direction, hsv_to_rgb, rotation_matrix};
use scanlua_pipeline::Stencil;
use scanlua_pipeline::canvas::{Canvas, LineExtent, Mark};

use super::args::{clamped_color, find_choice, hex_color, narrow};
use super::mat4::LuaMat4;
use super::mesh::LuaMesh;
use super::model::LuaModel;
use super::recorder::Recorder;
use super::settings::{self, COMPARISONS, STENCIL_OPS, SettingValue};
use super::shapes::{self, Shape};
use super::stack::{Reply, Slot, Stack};
use super::{LuaTexture, Module, canvas};

pub(super) fn register_gfx(gfx: &Module) -> Result<()> {
    gfx.quicken_all(&[
        ("push", |_, recorder| done(ready(recorder)?.push().ok()?)),
        ("pop", |_, recorder| done(ready(recorder)?.pop().ok()?)),
        ("translate", |stack, recorder| done(ready(recorder)?.translate(vector(stack, 1)?))),
        ("rotate", |stack, recorder| {
            let rotation = rotation_matrix(stack.arg(1).number()?, direction(vector(stack, 2)?)?);
            done(ready(recorder)?.rotate(rotation))
        }),
        ("scale", |stack, recorder| done(ready(recorder)?.scale(factors(stack, 1)?))),
        ("transform", |stack, recorder| done(ready(recorder)?.pen.model *= stack.arg(1).handle::<LuaMat4>()?.0)),
        ("color", |stack, recorder| done(ready(recorder)?.pen.color = color(stack)?)),
        ("hsv", |stack, _| {
            let [r, g, b] = hsv_to_rgb(stack.arg(1).number()?, stack.arg(2).number()?, stack.arg(3).number()?);
            Some(Reply::Color([r, g, b, number_or(stack.arg(4), 1.0)?]))
        }),
        ("set", set),
        ("cube", |stack, recorder| shape(recorder, shapes::cube(sizes(stack)?))),
        ("plane", |stack, recorder| shape(recorder, shapes::plane(sizes(stack)?))),
        ("sphere", |stack, recorder| shape(recorder, shapes::sphere(sizes(stack)?, segments(stack.arg(2))?))),
        ("torus", |stack, recorder| shape(recorder, shapes::torus(sizes(stack)?, segments(stack.arg(3))?))),
        ("cylinder", |stack, recorder| shape(recorder, shapes::cylinder(sizes(stack)?, segments(stack.arg(3))?))),
        ("cone", |stack, recorder| shape(recorder, shapes::cone(sizes(stack)?, segments(stack.arg(3))?))),
        ("point", primitive::<1>),
        ("line", primitive::<2>),
        ("triangle", primitive::<3>),
        ("draw", draw),
    ])
}

pub(super) fn register_canvas(module: &Module) -> Result<()> {
    module.quicken_all(&[
        ("pixel", |stack, recorder| paint(recorder, |canvas| Some(canvas.pixel(point(stack, 1)?)))),
        ("line", |stack, recorder| {
            let extent = stack.arg(5).is_nil().then_some(LineExtent::Segment)?;
            paint(recorder, |canvas| Some(canvas.line(point(stack, 1)?, point(stack, 3)?, extent)))
        }),
        ("rect", |stack, recorder| {
            let size = point(stack, 3).filter(|size| size.min_element() >= 0.0)?;
            paint(recorder, |canvas| Some(canvas.rect(point(stack, 1)?, size)))
        }),
        ("circle", |stack, recorder| {
            let radius = stack.arg(3).number().filter(|&radius| radius >= 0.0)?;
            paint(recorder, |canvas| Some(canvas.circle(point(stack, 1)?, radius)))
        }),
        ("image", |stack, recorder| {
            let image = stack.arg(1).handle::<LuaTexture>()?;
            paint(recorder, |canvas| Some(canvas.image(&image.texture, point(stack, 2)?)))
        }),
    ])
}

#[inline]
fn paint(recorder: &mut Recorder, make: impl FnOnce(&Canvas) -> Option<Mark>) -> Option<Reply> {
    let mark = make(&canvas::current(ready(recorder)?))?;
    done(recorder.frame.paint(mark).ok()?)
}

/// `x, y`
#[inline]
fn point(stack: Stack, first: i32) -> Option<DVec2> {
    Some(DVec2::new(stack.arg(first).number()?, stack.arg(first + 1).number()?))
}

/// The safe bindings report calls outside `draw`, and find the script's line.
#[inline]
fn ready(recorder: &mut Recorder) -> Option<&mut Recorder> {
    (recorder.is_drawing && !recorder.origins.is_on).then_some(recorder)
}

#[inline]
fn done((): ()) -> Option<Reply> {
    Some(Reply::Nothing)
}

#[inline]
fn number_or(slot: Slot, default: f64) -> Option<f64> {
    if slot.is_nil() { Some(default) } else { slot.number() }
}

/// `x, y, z` or one vector.
#[inline]
pub(super) fn vector(stack: Stack, first: i32) -> Option<DVec3> {
    let slot = stack.arg(first);
    match slot.number() {
        Some(x) => Some(DVec3::new(x, stack.arg(first + 1).number()?, stack.arg(first + 2).number()?)),
        None => slot.numbers().map(DVec3::from),
    }
}

/// As [`vector`], or one number for all three.
#[inline]
pub(super) fn factors(stack: Stack, first: i32) -> Option<DVec3> {
    let is_alone = stack.arg(first + 1).is_nil() && stack.arg(first + 2).is_nil();
    is_alone.then(|| stack.arg(first).number()).flatten().map(DVec3::splat).or_else(|| vector(stack, first))
}

#[inline]
fn color(stack: Stack) -> Option<Color> {
    let slot = stack.arg(1);
    let Some(red) = slot.number() else { return SettingValue::color(&slot).ok() };
    Some(clamped_color([red, stack.arg(2).number()?, stack.arg(3).number()?, number_or(stack.arg(4), 1.0)?]))
}

#[inline]
fn sizes<const N: usize>(stack: Stack) -> Option<[Option<f64>; N]> {
    let mut sizes = [None; N];
    for (position, size) in (1..).zip(&mut sizes) {
        let slot = stack.arg(position);
        *size = if slot.is_nil() { None } else { Some(slot.number()?) };
    }
    Some(sizes)
}

/// A count that is out of range finds no mesh in the cache.
#[inline]
fn segments(slot: Slot) -> Option<Option<u32>> {
    if slot.is_nil() {
        return Some(None);
    }
    slot.number().filter(|&count| f64::from(count as u32) == count).map(|count| Some(count as u32))
}

#[inline]
fn shape(recorder: &mut Recorder, shape: Shape) -> Option<Reply> {
    done(shapes::draw_cached(ready(recorder)?, shape)?.ok()?)
}

fn primitive<const N: usize>(stack: Stack, recorder: &mut Recorder) -> Option<Reply> {
    let mut corners = [Vec3::ZERO; N];
    for (position, corner) in (1..).zip(&mut corners) {
        *corner = stack.arg(position).numbers()?.map(narrow).into();
    }
    done(ready(recorder)?.draw_primitive(&corners).ok()?)
}

fn draw(stack: Stack, recorder: &mut Recorder) -> Option<Reply> {
    let (subject, recorder) = (stack.arg(1), ready(recorder).filter(|_| stack.arg(2).is_nil())?);
    match subject.handle::<LuaMesh>() {
        Some(mesh) => done(mesh.draw(recorder).ok()?),
        None => done(subject.handle::<LuaModel>()?.draw_at_rest(recorder).ok()?),
    }
}

fn set(stack: Stack, recorder: &mut Recorder) -> Option<Reply> {
    let recorder = ready(recorder)?;
    let mut changes = settings::Changes::new(recorder);
    stack.arg(1).fields(|key, value| changes.apply(key.text()?, &value).ok()?.then_some(()))?;
    done(changes.commit(recorder).ok()?)
}

impl SettingValue for Slot<'_> {
    type Error = ();

    fn is_false(&self) -> bool {
        Slot::boolean(*self) == Some(false)
    }

    fn boolean(&self) -> std::result::Result<bool, ()> {
        Slot::boolean(*self).ok_or(())
    }

    fn amount(&self) -> std::result::Result<f32, ()> {
        self.number().filter(|&number| number >= 0.0).map(narrow).ok_or(())
    }

    fn pixels(&self) -> std::result::Result<f32, ()> {
        self.number().filter(|&number| number > 0.0).map(narrow).ok_or(())
    }

    fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> std::result::Result<T, ()> {
        self.text().and_then(|name| find_choice(name, choices)).ok_or(())
    }

    #[inline]
    fn color(&self) -> std::result::Result<Color, ()> {
        let channels = self.numbers().or_else(|| self.numbers().map(|[r, g, b]| [r, g, b, 1.0]));
        channels.map(clamped_color).or_else(|| hex_color(self.text()?)).ok_or(())
    }

    fn pair(&self, _: &str) -> std::result::Result<[f64; 2], ()> {
        self.numbers().ok_or(())
    }

    fn stencil(&self) -> std::result::Result<Stencil, ()> {
        let mut stencil = Stencil::default();
        let byte = |slot: Slot| slot.number().filter(|&number| f64::from(number as u8) == number).map(|it| it as u8);
        let read = self.fields(|key, value| {
            match key.text()? {
                b"test" => stencil.test = value.choice(COMPARISONS).ok()?,
                b"ref" => stencil.reference = byte(value)?,
                b"mask" => stencil.mask = byte(value)?,
                b"pass" => stencil.pass = value.choice(STENCIL_OPS).ok()?,
                _ => return None,
            }
            Some(())
        });
        read.map(|()| stencil).ok_or(())
    }

    fn handle<T: 'static>(&self, _: &str) -> std::result::Result<Rc<T>, ()> {
        Slot::handle(*self).ok_or(())
    }
}
