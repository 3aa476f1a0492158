//! The meshes of the built-in shapes.

use std::collections::BTreeMap;

use glam::{DVec3, Vec3};
use mlua::Result;
use scanlua_math::direction;
use scanlua_pipeline::{Error, Mesh, MeshData, limits, shapes};

use super::args::narrow;
use super::{Call, OrRaise};
use crate::script::{Reservation, mesh_memory};

/// Past this many bytes, the meshes that a frame did not use are dropped.
const ROOM: usize = 8 << 20;

/// A shape of unit size, with its segments. A torus also has the bits of its two radii.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Form {
    Cube,
    Plane,
    Sphere(u32),
    Torus(u32, [u32; 2]),
    Cylinder(u32),
    Cone(u32),
}

impl Form {
    fn triangles(self) -> u64 {
        match self {
            Self::Cube => 12,
            Self::Plane => 2,
            Self::Sphere(segments) | Self::Torus(segments, _) => u64::from(segments) * u64::from(segments / 2 * 2),
            Self::Cylinder(segments) => 4 * u64::from(segments),
            Self::Cone(segments) => 2 * u64::from(segments),
        }
    }

    fn data(self) -> std::result::Result<MeshData, Error> {
        match self {
            Self::Cube => Ok(shapes::cube(Vec3::ONE)),
            Self::Plane => Ok(shapes::plane(1.0, 1.0)),
            Self::Sphere(segments) => shapes::sphere(1.0, segments),
            Self::Torus(segments, [radius, tube]) => {
                shapes::torus(f32::from_bits(radius), f32::from_bits(tube), segments)
            }
            Self::Cylinder(segments) => shapes::cylinder(1.0, 1.0, segments),
            Self::Cone(segments) => shapes::cone(1.0, 1.0, segments),
        }
    }
}

/// A form, and the bits of the scale that is built into its mesh.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key(Form, [u32; 3]);

impl Key {
    #[inline]
    pub fn new(form: Form, scale: DVec3) -> Self {
        Self(form, scale.to_array().map(|factor| narrow(factor).to_bits()))
    }
}

struct Entry {
    mesh: Mesh,
    is_used: bool,
    _memory: Reservation,
}

#[derive(Default)]
pub(super) struct ShapeCache(BTreeMap<Key, Entry>);

impl ShapeCache {
    /// A frame holds on to its meshes, so dropping one any sooner would only hide it from the script's budget.
    pub fn begin_frame(&mut self) {
        let has_room = self.0.values().map(|entry| entry.mesh.memory()).sum::<usize>() <= ROOM;
        self.0.retain(|_, entry| std::mem::take(&mut entry.is_used) || has_room);
    }

    #[cfg(test)]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn get(&mut self, key: Key) -> Option<&Mesh> {
        let entry = self.0.get_mut(&key)?;
        entry.is_used = true;
        Some(&entry.mesh)
    }

    pub fn build(&mut self, key @ Key(form, scale): Key, call: &Call) -> Result<()> {
        if form.triangles() > limits::PRIMITIVES as u64 {
            return Err(Error::Limit { what: "triangles in a mesh", limit: limits::PRIMITIVES }).or_raise();
        }
        let triangles = form.triangles() as usize;
        let memory =
            call.reserve(mesh_memory(triangles / 2, triangles) + size_of::<Entry>() + size_of::<MeshData>())?;
        let mut data = form.data().or_raise()?;
        stretch(&mut data, Vec3::from(scale.map(f32::from_bits)).as_dvec3());
        self.0.insert(key, Entry { mesh: Mesh::new(&data).or_raise()?, is_used: true, _memory: memory });
        Ok(())
    }
}

/// Gives the mesh what a scaling transform would: normals that stay square to it, and an outside that stays outside.
fn stretch(data: &mut MeshData, scale: DVec3) {
    if scale == DVec3::ONE {
        return;
    }
    let handedness = scale.signum().element_product();
    let cofactors = DVec3::new(scale.y * scale.z, scale.z * scale.x, scale.x * scale.y) * handedness;
    for (position, normal) in data.positions.iter_mut().zip(&mut data.normals) {
        *position = (position.as_dvec3() * scale).to_array().map(narrow).into();
        *normal = direction(normal.as_dvec3() * cofactors).map_or(*normal, |normal| normal.as_vec3());
    }
    if handedness < 0.0 {
        data.indices.iter_mut().flat_map(|indices| indices.chunks_mut(3)).for_each(|triangle| triangle.swap(1, 2));
    }
}
