//! One GLSL program for each set of features, so that llvmpipe does nothing that a draw does not need.

use scanlua::pipeline::glam::{Mat4, Vec4};

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Features {
    pub clip_planes: u32,
    pub colored: bool,
    pub textured: bool,
    pub cutoff: bool,
    pub lit: bool,
    pub flat: bool,
    pub two_sided: bool,
    pub glossy: bool,
    pub lights: usize,
    /// A bit for each light that has a position.
    pub point_lights: u8,
}

/// A draw's uniforms, in one array so that one call sets them all. The same features must give the same layout.
#[derive(Default)]
pub struct Uniforms {
    starts: Vec<(&'static str, usize)>,
    pub values: Vec<Vec4>,
}

impl Uniforms {
    /// In GLSL, `name` is the index of the first of `values`.
    pub fn add(&mut self, name: &'static str, values: impl IntoIterator<Item = Vec4>) {
        self.starts.push((name, self.values.len()));
        self.values.extend(values);
    }

    pub fn add_matrix(&mut self, name: &'static str, matrix: Mat4) {
        self.add(name, (0..4).map(|column| matrix.col(column)));
    }
}

/// The vertex shader and the fragment shader.
pub fn sources(features: Features, uniforms: &Uniforms) -> [String; 2] {
    let switches = [
        ("UNIFORM_COUNT", uniforms.values.len()),
        ("CLIP_PLANE_COUNT", features.clip_planes as usize),
        ("COLORED", features.colored.into()),
        ("TEXTURED", features.textured.into()),
        ("HAS_CUTOFF", features.cutoff.into()),
        ("LIT", features.lit.into()),
        ("FLAT", features.flat.into()),
        ("TWO_SIDED", features.two_sided.into()),
        ("GLOSSY", features.glossy.into()),
        ("LIGHT_COUNT", features.lights),
        ("POINT_LIGHTS", features.point_lights.into()),
    ];
    let defines: String =
        switches.iter().chain(&uniforms.starts).map(|(name, value)| format!("#define {name} {value}\n")).collect();
    [include_str!("draw.vert"), include_str!("draw.frag")]
        .map(|body| format!("#version 330 core\n{defines}uniform vec4 u[UNIFORM_COUNT];\n{body}"))
}
