//! Vertex shaders run before everything else, so that every pass sees the same moved vertices and their true bounds.

use fearless_simd::Simd;

use super::Part;
use crate::scene::frame::{Draw, Shape};
use crate::scene::mesh::Geometry;
use crate::shader::{Registers, Shader};
use crate::{Error, Frame, Topology, limits};

/// The geometry of the draws that have vertex shaders.
#[derive(Default)]
pub(crate) struct Displaced {
    /// Empty where no draw has one.
    geometry_of_draw: Vec<Option<u32>>,
    geometries: Vec<Geometry>,
    /// The first draw of each.
    sources: Vec<u32>,
}

/// Moves the vertices of one draw.
pub(crate) struct Displace<'a> {
    source: Part<'a>,
    shader: Option<&'a Shader>,
    target: &'a mut Geometry,
}

impl Displaced {
    #[inline]
    pub fn get(&self, draw: u32) -> Option<&Geometry> {
        let index = (*self.geometry_of_draw.get(draw as usize)?)?;
        Some(&self.geometries[index as usize])
    }

    /// The work that makes this fit `frame`.
    pub fn plan<'a>(&'a mut self, frame: &'a Frame) -> Result<impl ExactSizeIterator<Item = Displace<'a>>, Error> {
        self.geometry_of_draw.clear();
        self.sources.clear();
        if frame.settings.iter().any(|settings| settings.shader.as_ref().is_some_and(Shader::moves_vertices)) {
            self.assign(frame)?;
        }
        self.geometries.resize_with(self.sources.len(), || Geometry::new(Topology::Triangles));
        Ok(self.sources.iter().zip(&mut self.geometries).map(|(&draw, target)| Displace {
            source: Part::recorded(frame, draw),
            shader: frame.settings_of(&frame.draws[draw as usize]).shader.as_ref(),
            target,
        }))
    }

    fn assign(&mut self, frame: &Frame) -> Result<(), Error> {
        let mut primitives = 0;
        for (index, draw) in (0..).zip(&frame.draws) {
            let moves = frame.settings_of(draw).shader.as_ref().is_some_and(Shader::moves_vertices);
            if moves && !self.sources.last().is_some_and(|&last| moves_alike(&frame.draws[last as usize], draw)) {
                self.sources.push(index);
                primitives += Part::recorded(frame, index).primitives.len();
            }
            self.geometry_of_draw.push(moves.then(|| self.sources.len() as u32 - 1));
        }
        if primitives > limits::PRIMITIVES {
            return Err(Error::Limit { what: "triangles under vertex shaders in a frame", limit: limits::PRIMITIVES });
        }
        Ok(())
    }
}

fn moves_alike(a: &Draw, b: &Draw) -> bool {
    let same_mesh =
        matches!((&a.shape, &b.shape), (Shape::Mesh(a), Shape::Mesh(b)) if std::sync::Arc::ptr_eq(&a.0, &b.0));
    same_mesh && a.settings == b.settings
}

impl Displace<'_> {
    pub fn run<S: Simd>(self, simd: S, registers: &mut Registers) {
        let Self { source: Part { geometry: source, primitives, .. }, shader, target } = self;
        let primitives = &source.primitives[primitives.start as usize..primitives.end as usize];
        let indices = primitives.as_flattened().iter().copied();
        let (first, end) = (indices.clone().min().unwrap_or(0), indices.max().map_or(0, |last| last + 1));
        let used = first as usize..end as usize;
        target.clear();
        target.primitives.extend(primitives.iter().map(|corners| corners.map(|index| index - first)));
        target.vertices.extend_from_slice(&source.vertices[used.clone()]);
        target.colors.extend_from_slice(source.colors.get(used).unwrap_or_default());
        (target.topology, target.is_translucent) = (source.topology, source.is_translucent);
        target.has_normals = source.has_normals || shader.is_some_and(Shader::sets_normals);
        if let Some(shader) = shader {
            shader.run_vertex(simd, &mut target.vertices, registers);
        }
        target.pack();
    }
}
