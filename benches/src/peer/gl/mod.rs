//! Every call into Mesa.
//!
//! The calls are sound because a `Gl` stays on the thread where its context is current, every buffer is passed with
//! its true size, and a `Mesh` has had its indices checked.
#![expect(unsafe_code, reason = "OpenGL is a C interface")]

mod osmesa;
mod play;
mod upload;

use std::collections::HashMap;

use glow::HasContext;
use scanlua::pipeline::glam::{IVec2, UVec2};
use scanlua::pipeline::texture::Texture;
use scanlua::pipeline::{Framebuffer, Mesh};

use super::commands::{GlMesh, GlProgram, GlTexture};
use super::program::Features;
use crate::Result;
pub use osmesa::check_installed;

pub struct Gl {
    gl: glow::Context,
    size: IVec2,
    /// What is drawn to: `finished` itself, or a multisampled one that resolves into it.
    target: glow::Framebuffer,
    finished: glow::Framebuffer,
    programs: HashMap<Features, GlProgram>,
    /// By address, which the clone keeps from being used again.
    meshes: HashMap<usize, (Mesh, GlMesh)>,
    textures: Vec<(Texture, GlTexture)>,
    /// Last, so that it is dropped last.
    _context: osmesa::Context,
}

impl Gl {
    pub fn new(size: UVec2, multisampled: bool) -> Result<Self> {
        let (context, size) = (osmesa::Context::new()?, size.as_ivec2());
        let gl = context.functions()?;
        let finished = framebuffer(&gl, size, 0)?;
        let target = if multisampled { framebuffer(&gl, size, 4)? } else { finished };
        let (programs, meshes, textures) = Default::default();
        Ok(Self { gl, size, target, finished, programs, meshes, textures, _context: context })
    }

    pub fn name(&self) -> String {
        let [renderer, version] = [glow::RENDERER, glow::VERSION].map(|it| unsafe { self.gl.get_parameter_string(it) });
        format!("{renderer}, OpenGL {version}")
    }

    pub fn picture(&self) -> Framebuffer {
        let IVec2 { x: width, y: height } = self.size;
        let mut picture = Framebuffer::new(width as u32, height as u32);
        let mut rgba = vec![0; picture.pixels().len() * 4];
        unsafe {
            self.gl.bind_framebuffer(glow::READ_FRAMEBUFFER, Some(self.finished));
            let bytes = glow::PixelPackData::Slice(Some(&mut rgba));
            self.gl.read_pixels(0, 0, width, height, glow::RGBA, glow::UNSIGNED_BYTE, bytes);
        }
        for (pixel, &[r, g, b, _]) in picture.pixels_mut().iter_mut().zip(rgba.as_chunks().0) {
            *pixel = u32::from_be_bytes([0, r, g, b]);
        }
        picture
    }
}

fn framebuffer(gl: &glow::Context, size: IVec2, samples: i32) -> Result<glow::Framebuffer> {
    let buffers = [(glow::COLOR_ATTACHMENT0, glow::RGBA8), (glow::DEPTH_STENCIL_ATTACHMENT, glow::DEPTH24_STENCIL8)];
    unsafe {
        let framebuffer = gl.create_framebuffer()?;
        gl.bind_framebuffer(glow::FRAMEBUFFER, Some(framebuffer));
        for (attachment, format) in buffers {
            let buffer = Some(gl.create_renderbuffer()?);
            gl.bind_renderbuffer(glow::RENDERBUFFER, buffer);
            gl.renderbuffer_storage_multisample(glow::RENDERBUFFER, samples, format, size.x, size.y);
            gl.framebuffer_renderbuffer(glow::FRAMEBUFFER, attachment, glow::RENDERBUFFER, buffer);
        }
        if gl.check_framebuffer_status(glow::FRAMEBUFFER) != glow::FRAMEBUFFER_COMPLETE {
            return Err(format!("Mesa cannot make a framebuffer of {}x{}", size.x, size.y).into());
        }
        Ok(framebuffer)
    }
}
