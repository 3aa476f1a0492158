//! The globals that scenes are written against. Their calls only record a [`Frame`].
//!
//! Each file adds one topic's functions to a [`Module`], and reads their arguments through [`Arg`].

mod algo;
mod args;
mod assets;
mod camera;
mod canvas;
mod frames;
mod handle;
mod input;
mod light;
mod mat4;
mod mesh;
mod model;
mod module;
mod quick;
mod recorder;
mod settings;
mod shader;
mod shape_cache;
mod shapes;
mod stack;
#[cfg(test)]
mod tests;
mod texture;
mod transforms;
mod vec3;

use std::cell::RefCell;
use std::rc::Rc;

use glam::{DMat4, DVec3, UVec2};
use mlua::{IntoLua, Lua, Result, Value};
use scanlua_pipeline::Frame;

use self::args::Arg;
use self::camera::LuaCamera;
pub(crate) use self::frames::WindowSpec;
use self::handle::Handle;
use self::mat4::LuaMat4;
use self::module::{Call, Module, OrRaise};
use self::recorder::Recorder;
use self::texture::LuaTexture;
use self::vec3::LuaVec3;
use crate::controls::Controls;
pub(crate) use crate::controls::Poses;
use crate::input::Input;

/// The host's handle on the API of one Lua state.
pub(crate) struct Api {
    recorder: Rc<RefCell<Recorder>>,
}

impl Api {
    /// Sets the globals. `size` overrides the one that the scene asks for.
    pub fn install(lua: &Lua, size: Option<UVec2>, poses: Option<&Poses>) -> Result<Self> {
        let recorder = Rc::<RefCell<Recorder>>::default();
        recorder.borrow_mut().forced_size = size;
        recorder.borrow_mut().controls = poses.map(Controls::resume).unwrap_or_default();
        let gfx = Module::new(lua, "gfx", &recorder)?;
        vec3::register(&gfx.sibling("vec3")?)?;
        mat4::register(&gfx.sibling("mat4")?)?;
        input::register(&gfx.sibling("input")?)?;
        canvas::register(&gfx.sibling("canvas")?)?;
        algo::register(&gfx.sibling("algo")?)?;
        frames::register(&gfx)?;
        camera::register(&gfx)?;
        transforms::register(&gfx)?;
        settings::register(&gfx)?;
        light::register(&gfx)?;
        shapes::register(&gfx)?;
        mesh::register(&gfx)?;
        assets::register(&gfx)?;
        shader::register(&gfx)?;
        quick::register_gfx(&gfx)?;
        Ok(Self { recorder })
    }

    /// What `gfx.window` asked for, at the frame's size now.
    pub fn window(&self) -> WindowSpec {
        let recorder = self.recorder.borrow();
        WindowSpec { width: recorder.size().x, height: recorder.size().y, ..recorder.window.clone() }
    }

    pub fn set_size(&self, size: UVec2) {
        self.recorder.borrow_mut().forced_size = Some(size);
    }

    /// Shows `input` to the script, and moves the controlled cameras by `real_dt` seconds of it.
    pub fn set_input(&self, input: &Input, real_dt: f64) {
        let mut recorder = self.recorder.borrow_mut();
        recorder.input = *input;
        recorder.controls.steer(input, real_dt);
    }

    /// Restarts `frame`, and records in it the calls that `draw` makes.
    pub fn record(&self, frame: &mut Frame, draw: impl FnOnce() -> Result<()>) -> Result<()> {
        self.recorder.borrow_mut().begin(frame).or_raise()?;
        let result = draw();
        self.recorder.borrow_mut().end(frame);
        result
    }

    /// Whether draws get their script line.
    pub fn track_origins(&self, is_on: bool) {
        self.recorder.borrow_mut().origins.is_on = is_on;
    }

    /// The name of the chunk that an origin's `file` stands for.
    pub fn origin_file(&self, file: u32) -> Option<String> {
        self.recorder.borrow().origins.files.get(file as usize).cloned()
    }

    /// Where the user has moved the cameras to.
    pub fn poses(&self) -> Poses {
        self.recorder.borrow().controls.poses()
    }

    /// The keys of the camera control in use, each with what it does. Empty if there is none.
    pub fn control_keys(&self) -> &'static [(&'static str, &'static str)] {
        self.recorder.borrow().controls.keys()
    }
}

/// One of the API's values, apart from any Lua state.
#[derive(Clone, Debug)]
pub(crate) enum Portable {
    Vec3(DVec3),
    Mat4(Box<DMat4>),
    Camera(Box<LuaCamera>),
}

impl Portable {
    /// A `vec3` is a table, so ask this before treating a value as one.
    pub fn from_value(value: &Value) -> Option<Self> {
        let Value::UserData(data) = value else { return LuaVec3::from_value(value).map(Self::Vec3) };
        let matrix = Handle::<LuaMat4>::at(data.to_pointer()).map(|matrix| Self::Mat4(Box::new(matrix.0)));
        matrix.or_else(|| data.borrow::<LuaCamera>().ok().map(|camera| Self::Camera(Box::new(camera.clone()))))
    }

    pub fn to_value(&self, lua: &Lua) -> Result<Value> {
        match self {
            Self::Vec3(vector) => LuaVec3(*vector).into_lua(lua),
            Self::Mat4(matrix) => LuaMat4(**matrix).into_lua(lua),
            Self::Camera(camera) => camera.as_ref().clone().into_lua(lua),
        }
    }
}
