use std::ops::Range;

use glam::{Mat4, UVec2, Vec3};
use scanlua_math::{Bounds, Color, Rect};

use super::mesh::Geometry;
use crate::canvas::Mark;
use crate::{Camera, Error, Light, Mesh, Settings, Topology, limits};

/// How many samples a pixel has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Antialias {
    /// One, at its centre.
    #[default]
    Off,
    /// Four, shaded once for each triangle.
    FourSamples,
}

/// Settings that a frame holds; see [`Frame::add_settings`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SettingsId(pub(crate) u32);

/// Where a draw came from, in the caller's own numbering. Pixel history reports it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Origin {
    /// A source file.
    pub file: u32,
    /// A line in it.
    pub line: u32,
}

/// A plane that mirrors and receives shadows on its +y side.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Surface {
    /// Places the plane y = 0 in the world.
    pub model: Mat4,
    /// The mirror image's share of the colour, in 0..1.
    pub reflect: f32,
    /// How much shadows darken it, in 0..1.
    pub shadow: f32,
    /// Where its shadows are projected from.
    pub light: Option<Light>,
}

impl Surface {
    /// A surface with neither reflection nor shadows.
    pub fn new(model: Mat4) -> Self {
        Self { model, reflect: 0.0, shadow: 0.0, light: None }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Mesh(Mesh),
    /// Primitives that the frame itself holds.
    Loose {
        topology: Topology,
        primitives: Range<u32>,
        bounds: Bounds,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Draw {
    pub shape: Shape,
    pub model: Mat4,
    pub color: Color,
    pub settings: SettingsId,
    pub surface: Option<u32>,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub(crate) struct View {
    pub viewport: Rect,
    pub camera: Camera,
    /// What it starts with, and where that was asked for.
    pub clear: Option<Origin>,
    /// The latest clear colour, which mirrors show where they see nothing.
    pub background: Color,
    pub draws: Range<usize>,
    pub surfaces: Range<usize>,
    pub marks: Range<usize>,
}

/// Everything that one picture shows, as plain data.
///
/// It starts black. [`clear`](Self::clear), [`set_viewport`](Self::set_viewport) and
/// [`set_camera`](Self::set_camera) each end one view and start the next; within a view, draws land in call order.
#[derive(Clone, Debug)]
pub struct Frame {
    size: UVec2,
    pub(crate) antialias: Antialias,
    ended_views: Vec<View>,
    view: View,
    pub(crate) draws: Vec<Draw>,
    pub(crate) settings: Vec<Settings>,
    /// Each with the draws that make its outline.
    pub(crate) surfaces: Vec<(Surface, Range<usize>)>,
    pub(crate) marks: Vec<(Mark, Origin)>,
    pub(crate) loose: [Geometry; 3],
    open_surface: Option<u32>,
    origin: Origin,
}

impl Default for Frame {
    /// An empty frame of 960×540 pixels.
    fn default() -> Self {
        let size = UVec2::new(960, 540);
        Self {
            size,
            antialias: Antialias::Off,
            ended_views: Vec::new(),
            view: View::first(size),
            draws: Vec::new(),
            settings: Vec::new(),
            surfaces: Vec::new(),
            marks: Vec::new(),
            loose: [Topology::Points, Topology::Lines, Topology::Triangles].map(Geometry::new),
            open_surface: None,
            origin: Origin::default(),
        }
    }
}

impl View {
    fn first(size: UVec2) -> Self {
        Self {
            viewport: Rect::new(0, 0, size.x as i32, size.y as i32),
            camera: Camera::default(),
            clear: None,
            background: Color::BLACK,
            draws: 0..0,
            surfaces: 0..0,
            marks: 0..0,
        }
    }
}

impl Frame {
    /// An empty frame.
    pub fn new(width: u32, height: u32, antialias: Antialias) -> Result<Self, Error> {
        let mut frame = Self::default();
        frame.restart(width, height, antialias)?;
        Ok(frame)
    }

    /// Empties the frame and keeps its memory for the next one.
    pub fn restart(&mut self, width: u32, height: u32, antialias: Antialias) -> Result<(), Error> {
        limits::check_size(width, height)?;
        (self.size, self.antialias) = (UVec2::new(width, height), antialias);
        (self.view, self.open_surface, self.origin) = (View::first(self.size), None, Origin::default());
        self.ended_views.clear();
        self.draws.clear();
        self.settings.clear();
        self.surfaces.clear();
        self.marks.clear();
        self.loose.iter_mut().for_each(Geometry::clear);
        Ok(())
    }

    /// Width and height in pixels.
    pub fn size(&self) -> UVec2 {
        self.size
    }

    /// The current viewport.
    pub fn viewport(&self) -> Rect {
        self.view.viewport
    }

    /// The current camera.
    pub fn camera(&self) -> &Camera {
        &self.view.camera
    }

    /// Clears the colour, depth and stencil of the current viewport.
    pub fn clear(&mut self, color: Color) -> Result<(), Error> {
        self.next_view()?;
        (self.view.clear, self.view.background) = (Some(self.origin), color);
        Ok(())
    }

    /// Chooses the pixels that what follows maps to. They may hang off the frame.
    pub fn set_viewport(&mut self, viewport: Rect) -> Result<(), Error> {
        self.next_view()?;
        self.view.viewport = viewport;
        Ok(())
    }

    /// Chooses the camera for what follows.
    pub fn set_camera(&mut self, camera: Camera) -> Result<(), Error> {
        if camera.bounces > limits::BOUNCES {
            return Err(Error::Limit { what: "bounces", limit: limits::BOUNCES as usize });
        }
        self.next_view()?;
        self.view.camera = camera;
        Ok(())
    }

    /// Labels what follows, for pixel history.
    pub fn set_origin(&mut self, origin: Origin) {
        self.origin = origin;
    }

    /// Stores settings for any number of draws in this frame.
    pub fn add_settings(&mut self, settings: Settings) -> SettingsId {
        self.settings.push(settings);
        SettingsId(self.settings.len() as u32 - 1)
    }

    /// Draws a mesh, which `model` places in the world.
    #[inline]
    pub fn draw(&mut self, mesh: &Mesh, model: Mat4, color: Color, settings: SettingsId) -> Result<(), Error> {
        self.push_draw(Shape::Mesh(mesh.clone()), model, color, settings)
    }

    /// Draws one point, line or triangle, given by one, two or three corners, with no mesh to build.
    pub fn draw_primitive(
        &mut self,
        corners: &[Vec3],
        model: Mat4,
        color: Color,
        settings: SettingsId,
    ) -> Result<(), Error> {
        let Some(loose) = self.loose.get_mut(corners.len().wrapping_sub(1)) else {
            return Err(Error::Invalid("a primitive has one, two or three corners".into()));
        };
        if loose.primitives.len() >= limits::DRAWS {
            return Err(TOO_MANY_DRAWS);
        }
        loose.push(corners);
        let (kind, end) = (loose.topology, loose.primitives.len() as u32);
        let around = Bounds::around(corners.iter().copied());
        // A run of like primitives becomes one draw, which fills the renderer's vectors.
        let state = (model, color, settings, self.open_surface, self.origin);
        if let Some(last) = self.draws[self.view.draws.clone()].last_mut()
            && (last.model, last.color, last.settings, last.surface, last.origin) == state
            && let Shape::Loose { topology, primitives, bounds } = &mut last.shape
            && (*topology, primitives.end + 1) == (kind, end)
        {
            (primitives.end, *bounds) = (end, bounds.union(around));
            return Ok(());
        }
        let shape = Shape::Loose { topology: kind, primitives: end - 1..end, bounds: around };
        self.push_draw(shape, model, color, settings)
    }

    /// Paints a 2D mark over the 3D of the current view, within its viewport.
    pub fn paint(&mut self, mark: Mark) -> Result<(), Error> {
        self.check_room()?;
        self.marks.push((mark, self.origin));
        self.view.marks.end = self.marks.len();
        Ok(())
    }

    /// Makes the draws up to [`end_surface`](Self::end_surface) the outline of `surface`.
    pub fn begin_surface(&mut self, surface: Surface) -> Result<(), Error> {
        self.check_room()?;
        if self.open_surface.is_some() {
            return Err(Error::Invalid("a surface cannot be drawn inside another".into()));
        }
        self.open_surface = Some(self.surfaces.len() as u32);
        self.surfaces.push((surface, self.draws.len()..self.draws.len()));
        self.view.surfaces.end = self.surfaces.len();
        Ok(())
    }

    /// Ends the outline that [`begin_surface`](Self::begin_surface) began.
    pub fn end_surface(&mut self) {
        self.open_surface = None;
    }

    pub(crate) fn views(&self) -> impl Iterator<Item = &View> {
        self.ended_views.iter().chain([&self.view])
    }

    #[inline]
    pub(crate) fn view(&self, index: usize) -> &View {
        self.ended_views.get(index).unwrap_or(&self.view)
    }

    pub(crate) fn view_count(&self) -> usize {
        self.ended_views.len() + 1
    }

    #[inline]
    pub(crate) fn settings_of(&self, draw: &Draw) -> &Settings {
        &self.settings[draw.settings.0 as usize]
    }

    #[inline]
    fn push_draw(&mut self, shape: Shape, model: Mat4, color: Color, settings: SettingsId) -> Result<(), Error> {
        self.check_room()?;
        if settings.0 as usize >= self.settings.len() {
            return Err(Error::Invalid("the settings belong to another frame".into()));
        }
        self.draws.push(Draw { shape, model, color, settings, surface: self.open_surface, origin: self.origin });
        self.view.draws.end = self.draws.len();
        if let Some(surface) = self.open_surface {
            self.surfaces[surface as usize].1.end = self.draws.len();
        }
        Ok(())
    }

    #[inline]
    fn check_room(&self) -> Result<(), Error> {
        let used = self.draws.len() + self.marks.len() + self.surfaces.len() + self.ended_views.len();
        if used < limits::DRAWS { Ok(()) } else { Err(TOO_MANY_DRAWS) }
    }

    fn next_view(&mut self) -> Result<(), Error> {
        if self.open_surface.is_some() {
            return Err(Error::Invalid("a surface cannot span a clear, a viewport or a camera".into()));
        }
        let View { clear, draws, marks, surfaces, .. } = self.view.clone();
        if clear.is_some() || !draws.is_empty() || !marks.is_empty() {
            self.check_room()?;
            self.ended_views.push(self.view.clone());
        }
        let after = |range: Range<usize>| range.end..range.end;
        self.view =
            View { clear: None, draws: after(draws), surfaces: after(surfaces), marks: after(marks), ..self.view };
        Ok(())
    }
}

const TOO_MANY_DRAWS: Error = Error::Limit { what: "draws in a frame", limit: limits::DRAWS };
