//! The part that is timed.

use std::time::{Duration, Instant};

use glow::HasContext;
use scanlua::pipeline::glam::IVec2;
use scanlua::pipeline::{Blend, Color, Compare, Cull, DepthOffset, PolygonMode, Rect, StencilOp};

use super::Gl;
use crate::Result;
use crate::peer::commands::{Command, Commands, State};

impl Gl {
    pub fn play(&self, commands: &Commands) -> Result<Duration> {
        let (gl, IVec2 { x: width, y: height }) = (&self.gl, self.size);
        let (mut state, mut bound_mesh) = (None::<&State>, None);
        unsafe {
            // Uploads may still be under way.
            gl.finish();
            let start = Instant::now();
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(self.target));
            for command in &commands.list {
                match command {
                    Command::Clear(viewport, color) => {
                        self.clear(*viewport, *color);
                        state = None;
                    }
                    Command::Set(new) => self.change(state.replace(new), new),
                    Command::Draw(mesh, uniforms) => {
                        if bound_mesh.replace(mesh.id) != Some(mesh.id) {
                            gl.bind_vertex_array(bound_mesh);
                        }
                        let location = state.and_then(|state| state.program.uniforms.as_ref());
                        gl.uniform_4_f32_slice(location, &commands.uniforms[uniforms.clone()]);
                        gl.draw_elements(mesh.mode, mesh.index_count, glow::UNSIGNED_INT, 0);
                    }
                }
            }
            if self.target != self.finished {
                gl.disable(glow::SCISSOR_TEST);
                gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, Some(self.finished));
                gl.blit_framebuffer(0, 0, width, height, 0, 0, width, height, glow::COLOR_BUFFER_BIT, glow::NEAREST);
            }
            gl.finish();
            let elapsed = start.elapsed();
            match gl.get_error() {
                glow::NO_ERROR => Ok(elapsed),
                error => Err(format!("OpenGL error {error:#x}").into()),
            }
        }
    }

    fn clear(&self, viewport: Rect, Color { r, g, b, .. }: Color) {
        self.set_viewport(viewport);
        unsafe {
            self.gl.color_mask(true, true, true, true);
            self.gl.depth_mask(true);
            self.gl.clear_color(r, g, b, 1.0);
            self.gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT | glow::STENCIL_BUFFER_BIT);
        }
    }

    /// Makes only the calls whose values differ from `old`.
    fn change(&self, old: Option<&State>, new: &State) {
        macro_rules! on_change {
            ($($field:ident => $calls:expr,)*) => {$(
                let $field = new.$field;
                if old.is_none_or(|old| old.$field != $field) {
                    $calls;
                }
            )*};
        }
        let gl = &self.gl;
        unsafe {
            on_change! {
                program => gl.use_program(Some(program.id)),
                texture => gl.bind_texture(glow::TEXTURE_2D, texture),
                viewport => self.set_viewport(viewport),
                clip_planes => for plane in 0..2 {
                    self.switch(glow::CLIP_DISTANCE0 + plane, plane < clip_planes);
                },
                cull => if self.switch(glow::CULL_FACE, cull != Cull::None) {
                    gl.cull_face(if cull == Cull::Back { glow::BACK } else { glow::FRONT });
                },
                front_is_clockwise => gl.front_face(if front_is_clockwise { glow::CW } else { glow::CCW }),
                polygon => {
                    let mode = if polygon == PolygonMode::Line { glow::LINE } else { glow::FILL };
                    gl.polygon_mode(glow::FRONT_AND_BACK, mode);
                },
                depth_test => if self.switch(glow::DEPTH_TEST, depth_test.is_some()) {
                    gl.depth_func(depth_test.map_or(glow::ALWAYS, comparison));
                },
                depth_write => gl.depth_mask(depth_write),
                depth_offset => if self.switch(glow::POLYGON_OFFSET_FILL, depth_offset != DepthOffset::default()) {
                    gl.polygon_offset(depth_offset.factor, depth_offset.units);
                },
                at_far => gl.depth_range_f64(if at_far { 1.0 } else { 0.0 }, 1.0),
                stencil => if self.switch(glow::STENCIL_TEST, stencil.is_some()) {
                    let stencil = stencil.unwrap_or_default();
                    gl.stencil_func(comparison(stencil.test), stencil.reference.into(), stencil.mask.into());
                    gl.stencil_op(glow::KEEP, glow::KEEP, stencil_operation(stencil.pass));
                },
                blend => if self.switch(glow::BLEND, blend != Blend::Replace) {
                    let (source, stored) = blend_factors(blend);
                    gl.blend_func(source, stored);
                },
                color_write => gl.color_mask(color_write, color_write, color_write, color_write),
            }
        }
    }

    fn set_viewport(&self, viewport: Rect) {
        let (IVec2 { x: left, y: top }, size) = (viewport.min, viewport.size());
        unsafe {
            self.gl.viewport(left, top, size.x, size.y);
            if self.switch(glow::SCISSOR_TEST, viewport != Rect { min: IVec2::ZERO, max: self.size }) {
                self.gl.scissor(left, top, size.x, size.y);
            }
        }
    }

    /// Returns `on`.
    fn switch(&self, capability: u32, on: bool) -> bool {
        unsafe { if on { self.gl.enable(capability) } else { self.gl.disable(capability) } }
        on
    }
}

fn comparison(compare: Compare) -> u32 {
    match compare {
        Compare::Never => glow::NEVER,
        Compare::Less => glow::LESS,
        Compare::Equal => glow::EQUAL,
        Compare::LessOrEqual => glow::LEQUAL,
        Compare::Greater => glow::GREATER,
        Compare::NotEqual => glow::NOTEQUAL,
        Compare::GreaterOrEqual => glow::GEQUAL,
        Compare::Always => glow::ALWAYS,
    }
}

fn stencil_operation(operation: StencilOp) -> u32 {
    match operation {
        StencilOp::Replace => glow::REPLACE,
        StencilOp::Increment => glow::INCR,
        StencilOp::Decrement => glow::DECR,
        StencilOp::Zero => glow::ZERO,
        StencilOp::Invert => glow::INVERT,
        _ => glow::KEEP,
    }
}

fn blend_factors(blend: Blend) -> (u32, u32) {
    match blend {
        Blend::Add => (glow::SRC_ALPHA, glow::ONE),
        Blend::Multiply => (glow::DST_COLOR, glow::ZERO),
        _ => (glow::SRC_ALPHA, glow::ONE_MINUS_SRC_ALPHA),
    }
}
