//! What a script's calls change: the frame, and the transform and settings of its next draw.

use std::any::Any;
use std::rc::Rc;

use glam::{DMat3, DMat4, DVec3, UVec2, Vec3};
use mlua::Lua;
use scanlua_math::{Color, Rect};
use scanlua_pipeline::canvas::CanvasOrigin;
use scanlua_pipeline::{Camera, Error, Frame, Mesh, Origin, Settings, SettingsId, Surface};

use super::frames::WindowSpec;
use super::shader::ShaderChoice;
use super::shape_cache::ShapeCache;
use crate::controls::Controls;
use crate::input::Input;

const PUSH_LIMIT: usize = 1024;

/// What `push` saves.
#[derive(Clone, Copy)]
pub(super) struct Pen {
    /// From model space to world space.
    pub model: DMat4,
    pub color: Color,
    pub canvas_origin: CanvasOrigin,
    pub canvas_zoom: u16,
    /// An index into `styles`, so that `push` need not copy the settings.
    style: usize,
}

impl Default for Pen {
    fn default() -> Self {
        Self {
            model: DMat4::IDENTITY,
            color: Color::WHITE,
            canvas_origin: CanvasOrigin::TopLeft,
            canvas_zoom: 1,
            style: 0,
        }
    }
}

/// Settings, and their place in the frame once a draw has used them.
#[derive(Default)]
struct Style {
    settings: Settings,
    shader: ShaderChoice,
    id: Option<SettingsId>,
}

#[derive(Default)]
pub(super) struct Recorder {
    pub frame: Frame,
    pub pen: Pen,
    /// Counts the frames begun, so that state kept elsewhere can tell when to start afresh.
    pub frame_number: u64,
    pub is_drawing: bool,
    saved: Vec<Pen>,
    /// How many of `saved` are out of the reach of `pop`.
    sealed: usize,
    styles: Vec<Style>,
    last_added: Option<(Settings, SettingsId)>,
    /// The memory of meshes that the frame holds, though the script may have let go of them.
    pub held: Vec<Rc<dyn Any>>,
    /// The viewport and camera that the last frame ended with.
    last_view: Option<(Rect, Camera)>,
    pub window: WindowSpec,
    pub forced_size: Option<UVec2>,
    pub input: Input,
    pub controls: Controls,
    pub origins: Origins,
    pub shapes: ShapeCache,
}

impl Recorder {
    pub fn size(&self) -> UVec2 {
        self.forced_size.unwrap_or(UVec2::new(self.window.width, self.window.height))
    }

    /// Restarts `frame` and takes it until [`end`](Self::end).
    pub fn begin(&mut self, frame: &mut Frame) -> Result<(), Error> {
        frame.restart(self.size().x, self.size().y, self.window.antialias)?;
        std::mem::swap(&mut self.frame, frame);
        (self.pen, self.sealed, self.last_added, self.is_drawing) = (Pen::default(), 0, None, true);
        self.frame_number += 1;
        self.saved.clear();
        self.held.clear();
        self.styles.clear();
        self.styles.push(Style::default());
        self.shapes.begin_frame();
        self.controls.begin_frame();
        Ok(())
    }

    pub fn end(&mut self, frame: &mut Frame) {
        self.last_view = Some(self.view());
        self.is_drawing = false;
        std::mem::swap(&mut self.frame, frame);
    }

    /// The current viewport and camera; between frames, the last ones.
    pub fn view(&self) -> (Rect, Camera) {
        if self.is_drawing {
            return (self.frame.viewport(), *self.frame.camera());
        }
        self.last_view.unwrap_or((Rect { max: self.size().as_ivec2(), ..Rect::default() }, Camera::default()))
    }

    #[inline]
    pub fn push(&mut self) -> Result<(), Error> {
        if self.saved.len() == PUSH_LIMIT {
            return Err(Error::Limit { what: "nested pushes; is a gfx.pop() missing?", limit: PUSH_LIMIT });
        }
        self.saved.push(self.pen);
        Ok(())
    }

    #[inline]
    pub fn pop(&mut self) -> Result<(), Error> {
        if self.saved.len() == self.sealed {
            return Err(Error::Invalid("there is no gfx.push() to match it".into()));
        }
        self.restore(self.saved.len() - 1);
        Ok(())
    }

    #[inline]
    fn restore(&mut self, depth: usize) {
        self.pen = self.saved[depth];
        self.saved.truncate(depth);
        self.styles.truncate(self.pen.style + 1);
    }

    pub fn begin_surface(&mut self, surface: Surface) -> Result<(), Error> {
        self.push()?;
        self.frame.begin_surface(surface).inspect_err(|_| self.restore(self.saved.len() - 1))?;
        self.sealed = self.saved.len();
        Ok(())
    }

    /// Also undoes any `push` that the surface's function left open.
    pub fn end_surface(&mut self) {
        self.frame.end_surface();
        self.restore(self.sealed - 1);
        self.sealed = 0;
    }

    #[inline]
    pub fn translate(&mut self, offset: DVec3) {
        self.pen.model.w_axis = self.pen.model * offset.extend(1.0);
    }

    #[inline]
    pub fn rotate(&mut self, rotation: DMat3) {
        let DMat4 { x_axis, y_axis, z_axis, w_axis } = self.pen.model;
        let turned = |axis: DVec3| x_axis * axis.x + y_axis * axis.y + z_axis * axis.z;
        self.pen.model =
            DMat4::from_cols(turned(rotation.x_axis), turned(rotation.y_axis), turned(rotation.z_axis), w_axis);
    }

    #[inline]
    pub fn scale(&mut self, factors: DVec3) {
        self.pen.model = scaled(&self.pen.model, factors);
    }

    /// The current settings. Only while drawing.
    #[inline]
    pub fn settings(&self) -> &Settings {
        &self.styles[self.pen.style].settings
    }

    /// Replaces the current settings, and what their shader was made from, until the next `pop`.
    pub fn set_settings(&mut self, settings: Settings, shader: ShaderChoice) {
        let is_saved = self.saved.last().is_some_and(|saved| saved.style == self.pen.style);
        self.pen.style += usize::from(is_saved);
        self.styles.truncate(self.pen.style);
        self.styles.push(Style { settings, shader, id: None });
    }

    /// What the current settings' shader was made from.
    pub fn shader_choice(&self) -> &ShaderChoice {
        &self.styles[self.pen.style].shader
    }

    /// The current settings, which join the frame the first time that a draw needs them.
    #[inline]
    pub fn settings_id(&mut self) -> SettingsId {
        self.styles[self.pen.style].id.unwrap_or_else(|| {
            let id = self.add_settings(self.settings().clone());
            *self.styles[self.pen.style].id.insert(id)
        })
    }

    /// A loop that sets the same settings for each draw adds them once.
    fn add_settings(&mut self, settings: Settings) -> SettingsId {
        match &self.last_added {
            Some((last, id)) if *last == settings => *id,
            _ => self.last_added.insert((settings.clone(), self.frame.add_settings(settings))).1,
        }
    }

    /// Draws with the current transform, colour and settings.
    #[inline]
    pub fn draw(&mut self, mesh: &Mesh) -> Result<(), Error> {
        let settings = self.settings_id();
        self.frame.draw(mesh, self.pen.model.as_mat4(), self.pen.color, settings)
    }

    /// Draws one part of a model, which `placement` puts in the current transform's space.
    pub fn draw_part(&mut self, mesh: &Mesh, placement: DMat4, color: Color, settings: Settings) -> Result<(), Error> {
        let settings = self.add_settings(settings);
        self.frame.draw(mesh, (self.pen.model * placement).as_mat4(), color, settings)
    }

    /// Draws a point, a line or a triangle.
    #[inline]
    pub fn draw_primitive(&mut self, corners: &[Vec3]) -> Result<(), Error> {
        let settings = self.settings_id();
        self.frame.draw_primitive(corners, self.pen.model.as_mat4(), self.pen.color, settings)
    }
}

#[inline]
pub(super) fn scaled(model: &DMat4, factors: DVec3) -> DMat4 {
    DMat4::from_cols(model.x_axis * factors.x, model.y_axis * factors.y, model.z_axis * factors.z, model.w_axis)
}

/// Finds the script line behind each draw, when asked to.
#[derive(Default)]
pub(super) struct Origins {
    pub is_on: bool,
    pub files: Vec<String>,
}

impl Origins {
    pub fn locate(&mut self, lua: &Lua) -> Option<Origin> {
        if !self.is_on {
            return None;
        }
        let place = |level| {
            lua.inspect_stack(level, |call| {
                Some((call.source().source?.strip_prefix('@')?.into(), call.current_line()?))
            })
        };
        let (name, line): (String, _) = (1..).map_while(place).flatten().next()?;
        let file = self.files.iter().position(|known| *known == name).unwrap_or_else(|| {
            self.files.push(name);
            self.files.len() - 1
        });
        Some(Origin { file: file as u32, line: line as u32 })
    }
}
