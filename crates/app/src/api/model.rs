//! A model as scripts hold it.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use mlua::{Error, Lua, Result, UserData, UserDataFields, UserDataMethods, Value};
use scanlua_pipeline::Bounds;

use super::args::{narrow, unknown};
use super::module::refuse_other_members;
use super::recorder::Recorder;
use super::{Arg, Call, Handle, LuaVec3, OrRaise};
use crate::assets::{self, Host, Model, Moment, Piece, Pose};

pub(super) struct LuaModel {
    model: Model,
    /// Its file, for messages.
    name: String,
    triangles: usize,
    bounds: Bounds,
    rest: Pose,
    /// Copies that move in step share one pose.
    latest: RefCell<Option<(Moment, Rc<Pose>)>>,
}

impl LuaModel {
    pub fn load(host: &Host, path: &Path) -> Result<Self> {
        let (model, name) = (assets::load_model(host, path)?, path.display().to_string());
        let bounds = model.bounds(host, None).map_err(|error| error.within(&name))?;
        let rest = model.pose(host, None).map_err(|error| error.within(&name))?;
        Ok(Self { triangles: model.triangles(), model, name, bounds, rest, latest: RefCell::default() })
    }

    /// `gfx.draw(model[, options])`
    pub fn draw(&self, call: &Call) -> Result<()> {
        let Some(moment) = self.read_moment(&call.arg(2, "the options"))? else {
            return self.draw_at_rest(&mut *call.drawing()?).or_raise();
        };
        let pose = self.pose(call.lua, moment)?;
        let mut recorder = call.drawing()?;
        recorder.held.push(pose.clone());
        draw_pose(&pose, &mut recorder).or_raise()
    }

    pub fn draw_at_rest(&self, recorder: &mut Recorder) -> std::result::Result<(), scanlua_pipeline::Error> {
        draw_pose(&self.rest, recorder)
    }

    fn pose(&self, lua: &Lua, moment: Moment) -> Result<Rc<Pose>> {
        let pose = match self.latest.take() {
            Some((latest, pose)) if latest == moment => pose,
            _ => Rc::new(self.model.pose(&Host::of(lua), Some(moment)).map_err(|error| error.within(&self.name))?),
        };
        self.latest.replace(Some((moment, pose.clone())));
        Ok(pose)
    }

    /// `{animation, time, loop}`. `None` is the model at rest.
    fn read_moment(&self, arg: &Arg) -> Result<Option<Moment>> {
        let options = arg.options(&["animation", "time", "loop"])?;
        let (choice, time) = (options.get("animation"), options.get("time").optional(Arg::number)?);
        let loops = options.get("loop").or(true, Arg::boolean)?;
        if choice.is_false() || (choice.is_nil() && (time.is_none() || self.model.animations.is_empty())) {
            return Ok(None);
        }
        let (animation, time) = (self.read_animation(&choice)?, time.unwrap_or(0.0));
        let seconds = if loops { self.model.animations[animation].looped(time) } else { time };
        Ok(Some(Moment { animation, seconds: narrow(seconds) }))
    }

    /// A name, a number from 1, or nil for the first.
    fn read_animation(&self, arg: &Arg) -> Result<usize> {
        let animations = &self.model.animations;
        let names = || animations.iter().map(|animation| animation.name.as_str());
        match &arg.value {
            _ if animations.is_empty() => Err(Error::runtime(format!("{} has no animations", self.name))),
            Value::Nil => Ok(0),
            Value::String(name) => (names().position(|known| name == known))
                .ok_or_else(|| unknown("animation", &name.to_string_lossy(), &names().collect::<Vec<_>>())),
            _ if arg.is_number() => Ok(arg.integer_in(1..=animations.len())? - 1),
            _ => Err(arg.expected("a name or a number")),
        }
    }
}

fn draw_pose(pose: &Pose, recorder: &mut Recorder) -> std::result::Result<(), scanlua_pipeline::Error> {
    let pen = recorder.pen;
    pose.each_piece(recorder.frame.camera().view * pen.model, |Piece { mesh, transform, material }| {
        let Some(settings) = material.apply(recorder.settings(), pen.color.a) else { return Ok(()) };
        recorder.draw_part(mesh, transform.as_dmat4(), pen.color * material.color, settings)
    })
}

impl UserData for Handle<LuaModel> {
    fn add_fields<F: UserDataFields<Self>>(fields: &mut F) {
        fields.add_meta_field("__name", "model");
        fields.add_field_method_get("triangles", |_, this| Ok(this.triangles));
        fields.add_field_method_get("animations", |lua, this| {
            lua.create_sequence_from(this.model.animations.iter().map(|animation| animation.name.as_str()))
        });
    }

    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        methods.add_method("bounds", |lua, this, options: Value| {
            let Bounds { min, max } = match this.read_moment(&Arg::new(options, "the options"))? {
                None => this.bounds,
                moment => this.model.bounds(&Host::of(lua), moment).map_err(|error| error.within(&this.name))?,
            };
            Ok((LuaVec3(min.as_dvec3()), LuaVec3(max.as_dvec3())))
        });
        methods.add_method("duration", |_, this, animation: Value| {
            Ok(this.model.animations[this.read_animation(&Arg::new(animation, "the animation"))?].duration)
        });
        methods.add_meta_method("__tostring", |_, this, ()| Ok(format!("model({} triangles)", this.triangles)));
        refuse_other_members(methods, "model", &["animations", "bounds", "duration", "triangles"]);
    }
}
