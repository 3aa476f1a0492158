//! From a frame to commands. Mirrors and planar shadows take the classic route, through the stencil buffer: a pixel's
//! stencil value is the number of surfaces that it is seen through, and one more where a shadow falls.

use scanlua::pipeline::glam::{DMat4, DVec3, DVec4, Mat3, Vec3, Vec4, Vec4Swizzles};
use scanlua::pipeline::replay::{self, Draw, View};
use scanlua::pipeline::{
    Blend, Color, Compare, Cull, Frame, PolygonMode, Rect, Settings, Shading, Stencil, StencilOp, Surface, Topology,
};
use scanlua_math::{reflection_matrix, shadow_matrix};

use super::commands::{Command, Commands, State};
use super::gl::Gl;
use super::program::{Features, Uniforms};
use crate::Result;

/// How far in front of a surface a point must be, to show in it or to shade it.
const CLEARANCE: f64 = 1e-4;

pub fn translate(frame: &Frame, gl: &mut Gl) -> Result<Commands> {
    let whole = Rect::new(0, 0, frame.size().x as i32, frame.size().y as i32);
    let mut translator = Translator { gl, commands: Commands::default(), state: None };
    translator.clear(whole, Color::BLACK);
    for view in replay::views(frame).filter(|view| !view.viewport.intersect(whole).is_empty()) {
        if view.clears {
            if view.viewport.intersect(whole) == whole {
                translator.commands.list.clear();
            }
            translator.clear(view.viewport, view.background);
        }
        translator.draw_all(&Pass::new(&view), None)?;
    }
    Ok(translator.commands)
}

/// One trip through a view's draws: for the view itself, for a mirror's image, or for shadows.
#[derive(Clone)]
struct Pass<'a> {
    view: &'a View<'a>,
    clip_from_world: DMat4,
    /// Only what is in front of these is drawn.
    planes: Vec<DVec4>,
    eye: DVec3,
    bounce: u8,
}

impl<'a> Pass<'a> {
    fn new(view: &'a View<'a>) -> Self {
        let (camera, size) = (view.camera, view.viewport.size().as_dvec2());
        // Upside down, OpenGL's first row is the top one and its fill rule is top-left.
        let flip = DMat4::from_scale(DVec3::new(1.0, -1.0, 1.0));
        let clip_from_world = flip * camera.projection.matrix(size.x / size.y) * camera.view;
        Self { view, clip_from_world, planes: Vec::new(), eye: camera.view.inverse().w_axis.xyz(), bounce: 0 }
    }

    fn is_mirrored(&self) -> bool {
        self.bounce % 2 == 1
    }

    /// Whether it sees the front of `plane`, under either kind of projection.
    fn faces(&self, plane: DVec4) -> bool {
        plane.dot(self.clip_from_world.inverse().z_axis) < 0.0
    }

    /// Whether all of a draw's box lies outside one side of the view volume, or behind one plane.
    fn misses(&self, draw: &Draw) -> bool {
        let rows = self.clip_from_world.transpose();
        let sides = [rows.x_axis, rows.y_axis, rows.z_axis].map(|row| [rows.w_axis + row, rows.w_axis - row]);
        let corners = draw.mesh.bounds().corners().map(|corner| (draw.model * corner.extend(1.0)).as_dvec4());
        let mut planes = sides.as_flattened().iter().chain(&self.planes);
        planes.any(|plane| corners.iter().all(|&corner| plane.dot(corner) < 0.0))
    }
}

/// One way to draw a mesh. A surface takes several.
struct Coat {
    settings: Settings,
    color: Color,
    /// Multiplies the finished colour.
    brightness: f32,
    uses_vertex_colors: bool,
    at_far: bool,
}

impl Coat {
    fn of(draw: &Draw, stencil: Option<Stencil>) -> Self {
        let mut settings = draw.settings.clone();
        settings.stencil = stencil;
        Self { settings, color: draw.color, brightness: 1.0, uses_vertex_colors: true, at_far: false }
    }

    /// One flat colour, or with `None` no colour at all.
    fn plain(draw: &Draw, stencil: Option<Stencil>, color: Option<Color>) -> Self {
        let mut coat = Self::of(draw, stencil);
        let settings = &mut coat.settings;
        (settings.lit, settings.blend, settings.color_write) = (false, Blend::Replace, color.is_some());
        if let Some(color) = color.or(settings.alpha_cutoff.is_none().then_some(Color::WHITE)) {
            (settings.texture, settings.alpha_cutoff) = (None, None);
            (coat.color, coat.uses_vertex_colors) = (color, false);
        }
        coat
    }

    fn with_depth_test(mut self, test: Option<Compare>) -> Self {
        self.settings.depth_test = test;
        self
    }
}

struct Translator<'a> {
    gl: &'a mut Gl,
    commands: Commands,
    state: Option<State>,
}

impl Translator<'_> {
    fn clear(&mut self, viewport: Rect, color: Color) {
        self.commands.list.push(Command::Clear(viewport, color));
        self.state = None;
    }

    fn draw_all(&mut self, pass: &Pass, mirror: Option<u32>) -> Result {
        for run in pass.view.draws.chunk_by(|a, b| surface_number(a) == surface_number(b)) {
            match run[0].surface {
                Some((number, _)) if Some(number) == mirror => {}
                Some((number, surface)) => self.draw_surface(pass, number, surface, run)?,
                None => self.draw_plainly(pass, run)?,
            }
        }
        Ok(())
    }

    fn draw_plainly(&mut self, pass: &Pass, draws: &[Draw]) -> Result {
        let in_mirror = stencil(Compare::Equal, pass.bounce, StencilOp::Keep).filter(|_| pass.bounce > 0);
        self.draw_each(pass, draws, |draw| Coat::of(draw, in_mirror.or(draw.settings.stencil)))
    }

    fn draw_surface(&mut self, pass: &Pass, number: u32, surface: &Surface, outline: &[Draw]) -> Result {
        let plane = surface.model.as_dmat4().inverse().row(1);
        let plane = plane / plane.xyz().length();
        let reflect = if u32::from(pass.bounce) < pass.view.camera.bounces { surface.reflect } else { 0.0 };
        let light = surface.light.map(|light| replay::place(&light).as_dvec4());
        let light = light.filter(|&light| surface.shadow > 0.0 && plane.dot(light) > 0.0);
        if !pass.faces(plane) || (reflect == 0.0 && light.is_none()) || outline.iter().all(|draw| pass.misses(draw)) {
            return self.draw_plainly(pass, outline);
        }

        let (outside, inside, always) = (pass.bounce, pass.bounce + 1, Some(Compare::Always));
        let enter = stencil(Compare::Equal, outside, StencilOp::Increment);
        self.draw_each(pass, outline, |draw| Coat::plain(draw, enter, None))?;
        let in_front = plane - DVec4::W * CLEARANCE;
        if reflect > 0.0 {
            let (within, background) = (stencil(Compare::Equal, inside, StencilOp::Keep), Some(pass.view.background));
            let wipe = |draw: &Draw| Coat { at_far: true, ..Coat::plain(draw, within, background) };
            self.draw_each(pass, outline, |draw| wipe(draw).with_depth_test(always))?;
            let reflection = reflection_matrix(plane);
            let (clip_from_world, eye) = (pass.clip_from_world * reflection, reflection.transform_point3(pass.eye));
            let mirrored = Pass { view: pass.view, clip_from_world, planes: vec![in_front], eye, bounce: inside };
            self.draw_all(&mirrored, Some(number))?;
        }
        if let Some(light) = light {
            let below_light = (light.w > 0.0).then(|| DVec4::W * (plane.dot(light) - CLEARANCE) - plane);
            let planes = [in_front].into_iter().chain(below_light).collect();
            let clip_from_world = pass.clip_from_world * shadow_matrix(plane, light);
            self.mark_shadows(&Pass { clip_from_world, planes, ..pass.clone() }, number)?;
        }

        // The surface's own colour goes over the mirror image, and puts back its depth and the stencil value.
        let mut finish = |brightness, stencil| {
            self.draw_each(pass, outline, |draw| {
                let mut coat = Coat { brightness, ..Coat::of(draw, stencil) }.with_depth_test(always);
                (coat.color.a, coat.settings.blend) = (1.0 - reflect, Blend::Alpha);
                coat
            })
        };
        finish(1.0, stencil(Compare::Equal, inside, StencilOp::Decrement))?;
        if light.is_some() {
            finish(1.0 - surface.shadow, stencil(Compare::Less, outside, StencilOp::Replace))?;
        }
        Ok(())
    }

    fn mark_shadows(&mut self, flattened: &Pass, surface: u32) -> Result {
        let once = stencil(Compare::Equal, flattened.bounce + 1, StencilOp::Increment);
        let casters = flattened.view.draws.iter().filter(|draw| {
            draw.settings.cast_shadow
                && draw.mesh.topology() == Topology::Triangles
                && surface_number(draw) != Some(surface)
        });
        self.draw_each(flattened, casters, |draw| {
            let mut coat = Coat::plain(draw, once, None).with_depth_test(None);
            (coat.settings.cull, coat.settings.polygon) = (Cull::None, PolygonMode::Fill);
            coat
        })
    }

    fn draw_each<'a>(
        &mut self,
        pass: &Pass,
        draws: impl IntoIterator<Item = &'a Draw<'a>>,
        coat: impl Fn(&Draw) -> Coat,
    ) -> Result {
        draws.into_iter().filter(|draw| !pass.misses(draw)).try_for_each(|draw| self.draw(pass, draw, &coat(draw)))
    }

    fn draw(&mut self, pass: &Pass, draw: &Draw, coat: &Coat) -> Result {
        let (settings, mesh) = (&coat.settings, self.gl.mesh(&draw.mesh)?);
        let texture = settings.texture.as_ref().map(|texture| self.gl.texture(texture)).transpose()?;
        let mut features = Features {
            clip_planes: pass.planes.len() as u32,
            colored: mesh.has_colors && coat.uses_vertex_colors,
            textured: texture.is_some(),
            cutoff: settings.alpha_cutoff.is_some(),
            ..Features::default()
        };
        if settings.lit && draw.mesh.topology() == Topology::Triangles {
            let lights = settings.lighting.lights();
            features = Features {
                lit: true,
                flat: settings.shading == Shading::Flat || !mesh.has_normals,
                two_sided: settings.cull != Cull::Back,
                glossy: settings.specular > 0.0,
                lights: lights.len(),
                point_lights: lights.iter().rfold(0, |bits, light| bits << 1 | u8::from(replay::place(light).w > 0.0)),
                ..features
            };
        }
        let uniforms = uniforms(pass, draw, coat, features.lit);
        let is_opaque = coat.color.a >= 1.0 && !mesh.is_translucent && !texture.is_some_and(|it| it.is_translucent);
        let state = State {
            program: self.gl.program(features, &uniforms)?,
            texture: texture.map(|texture| texture.id),
            viewport: pass.view.viewport,
            clip_planes: features.clip_planes,
            cull: settings.cull,
            front_is_clockwise: pass.is_mirrored() == (draw.model.determinant() < 0.0),
            polygon: settings.polygon,
            depth_test: settings.depth_test,
            depth_write: settings.depth_write,
            depth_offset: settings.depth_offset,
            at_far: coat.at_far,
            stencil: settings.stencil,
            blend: if settings.blend == Blend::Alpha && is_opaque { Blend::Replace } else { settings.blend },
            color_write: settings.color_write,
        };
        if self.state.replace(state) != Some(state) {
            self.commands.list.push(Command::Set(state));
        }
        let start = self.commands.uniforms.len();
        self.commands.uniforms.extend(uniforms.values.iter().flat_map(Vec4::to_array));
        self.commands.list.push(Command::Draw(mesh, start..self.commands.uniforms.len()));
        Ok(())
    }
}

fn uniforms(pass: &Pass, draw: &Draw, coat: &Coat, lit: bool) -> Uniforms {
    let (settings, model, mut uniforms) = (&coat.settings, draw.model.as_dmat4(), Uniforms::default());
    uniforms.add_matrix("CLIP_FROM_MODEL", (pass.clip_from_world * model).as_mat4());
    uniforms.add("CLIP_PLANES", pass.planes.iter().map(|&plane| (model.transpose() * plane).as_vec4()));
    uniforms.add("CUTOFF", settings.alpha_cutoff.map(Vec4::splat));
    let dimming = Vec3::splat(if lit { 1.0 } else { coat.brightness }).extend(1.0);
    uniforms.add("COLOR", [Vec4::from(coat.color.to_array()) * dimming]);
    if lit {
        let normals = Mat3::from_mat4(draw.model).inverse().transpose();
        let lights = settings.lighting.lights().iter();
        let lights = lights.map(|it| [replay::place(it), (it.color.to_linear() * it.intensity).extend(0.0)]);
        uniforms.add_matrix("WORLD_FROM_MODEL", draw.model);
        uniforms.add("NORMAL_AXES", (0..3).map(|axis| normals.col(axis).extend(0.0)));
        uniforms.add("EYE_AND_HANDEDNESS", [pass.eye.as_vec3().extend(if pass.is_mirrored() { -1.0 } else { 1.0 })]);
        uniforms.add("ALBEDO", [coat.color.to_linear().extend(0.0)]);
        uniforms.add("MATERIAL", [Vec4::new(settings.specular, settings.shininess, coat.brightness, 0.0)]);
        uniforms.add("AMBIENT", [replay::ambient(&settings.lighting).extend(0.0)]);
        uniforms.add("LIGHTS", lights.flatten());
    }
    uniforms
}

fn surface_number(draw: &Draw) -> Option<u32> {
    draw.surface.map(|(number, _)| number)
}

fn stencil(test: Compare, reference: u8, pass: StencilOp) -> Option<Stencil> {
    let mut stencil = Stencil::default();
    (stencil.test, stencil.reference, stencil.pass) = (test, reference, pass);
    Some(stencil)
}
