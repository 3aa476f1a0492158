//! Programs, meshes and textures, each given to OpenGL once.

use bytemuck::cast_slice;
use glow::HasContext;
use scanlua::pipeline::texture::{Filter, Texture, Wrap};
use scanlua::pipeline::{Mesh, Topology, replay};

use super::Gl;
use crate::Result;
use crate::peer::commands::{GlMesh, GlProgram, GlTexture};
use crate::peer::program::{Features, Uniforms, sources};

impl Gl {
    pub fn program(&mut self, features: Features, uniforms: &Uniforms) -> Result<GlProgram> {
        if let Some(&program) = self.programs.get(&features) {
            return Ok(program);
        }
        let (gl, stages) = (&self.gl, [glow::VERTEX_SHADER, glow::FRAGMENT_SHADER]);
        let program = unsafe {
            let id = gl.create_program()?;
            for (stage, source) in stages.into_iter().zip(sources(features, uniforms)) {
                let shader = gl.create_shader(stage)?;
                gl.shader_source(shader, &source);
                gl.compile_shader(shader);
                if !gl.get_shader_compile_status(shader) {
                    return Err(gl.get_shader_info_log(shader).into());
                }
                gl.attach_shader(id, shader);
            }
            gl.link_program(id);
            if !gl.get_program_link_status(id) {
                return Err(gl.get_program_info_log(id).into());
            }
            GlProgram { id, uniforms: gl.get_uniform_location(id, "u") }
        };
        self.programs.insert(features, program);
        Ok(program)
    }

    pub fn mesh(&mut self, mesh: &Mesh) -> Result<GlMesh> {
        if let Some(&(_, uploaded)) = self.meshes.get(&replay::mesh_address(mesh)) {
            return Ok(uploaded);
        }
        let (gl, data) = (&self.gl, replay::mesh_data(mesh));
        let indices = data.indices.unwrap_or_default();
        // In the order of their locations in draw.vert.
        let attributes: [(i32, Vec<f32>); 4] = [
            (3, data.positions.iter().flat_map(|it| it.to_array()).collect()),
            (3, data.normals.iter().flat_map(|it| it.to_array()).collect()),
            (2, data.uvs.iter().flat_map(|it| it.to_array()).collect()),
            (4, data.colors.iter().flat_map(|it| it.to_array()).collect()),
        ];
        let id = unsafe {
            let fill = |target, bytes| -> Result {
                gl.bind_buffer(target, Some(gl.create_buffer()?));
                gl.buffer_data_u8_slice(target, bytes, glow::STATIC_DRAW);
                Ok(())
            };
            let id = gl.create_vertex_array()?;
            gl.bind_vertex_array(Some(id));
            fill(glow::ELEMENT_ARRAY_BUFFER, cast_slice(&indices))?;
            for (location, (size, values)) in (0..).zip(&attributes).filter(|(_, (_, values))| !values.is_empty()) {
                fill(glow::ARRAY_BUFFER, cast_slice(values))?;
                gl.vertex_attrib_pointer_f32(location, *size, glow::FLOAT, false, 0, 0);
                gl.enable_vertex_attrib_array(location);
            }
            id
        };
        let uploaded = GlMesh {
            id,
            mode: match data.topology {
                Topology::Points => glow::POINTS,
                Topology::Lines => glow::LINES,
                _ => glow::TRIANGLES,
            },
            index_count: indices.len().try_into()?,
            has_normals: !data.normals.is_empty(),
            has_colors: !data.colors.is_empty(),
            is_translucent: data.colors.iter().any(|color| color.a < 1.0),
        };
        self.meshes.insert(replay::mesh_address(mesh), (mesh.clone(), uploaded));
        Ok(uploaded)
    }

    pub fn texture(&mut self, texture: &Texture) -> Result<GlTexture> {
        if let Some(&(_, uploaded)) = self.textures.iter().find(|(known, _)| known == texture) {
            return Ok(uploaded);
        }
        let (gl, size, sampler) = (&self.gl, texture.size(), texture.sampler());
        let argb = (0..size.y).flat_map(|y| (0..size.x).map(move |x| texture.texel(x, y)));
        let rgba: Vec<[u8; 4]> = argb.map(|argb| argb.rotate_left(8).to_be_bytes()).collect();
        let (shrunk, magnified) = match sampler.filter {
            Filter::Nearest => (glow::NEAREST, glow::NEAREST),
            Filter::Linear => (glow::LINEAR, glow::LINEAR),
            Filter::NearestMipmap => (glow::LINEAR_MIPMAP_LINEAR, glow::NEAREST),
            _ => (glow::LINEAR_MIPMAP_LINEAR, glow::LINEAR),
        };
        let [wrap_u, wrap_v] = sampler.wrap.map(|wrap| match wrap {
            Wrap::Clamp => glow::CLAMP_TO_EDGE,
            Wrap::Mirror => glow::MIRRORED_REPEAT,
            _ => glow::REPEAT,
        });
        let parameters = [
            (glow::TEXTURE_MIN_FILTER, shrunk),
            (glow::TEXTURE_MAG_FILTER, magnified),
            (glow::TEXTURE_WRAP_S, wrap_u),
            (glow::TEXTURE_WRAP_T, wrap_v),
        ];
        let (width, height, format) = (size.x as i32, size.y as i32, glow::RGBA8 as i32);
        let bytes = glow::PixelUnpackData::Slice(Some(rgba.as_flattened()));
        let id = unsafe {
            let id = gl.create_texture()?;
            gl.bind_texture(glow::TEXTURE_2D, Some(id));
            gl.tex_image_2d(glow::TEXTURE_2D, 0, format, width, height, 0, glow::RGBA, glow::UNSIGNED_BYTE, bytes);
            gl.generate_mipmap(glow::TEXTURE_2D);
            for (name, value) in parameters {
                gl.tex_parameter_i32(glow::TEXTURE_2D, name, value as i32);
            }
            id
        };
        let uploaded = GlTexture { id, is_translucent: rgba.iter().any(|&[.., alpha]| alpha < 255) };
        self.textures.push((texture.clone(), uploaded));
        Ok(uploaded)
    }
}
