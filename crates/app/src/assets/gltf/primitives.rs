//! From a glTF primitive to a shape.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::rc::Rc;

use glam::{Vec3, Vec4};
use gltf_json::mesh::{Mode, Primitive, Semantic};
use gltf_json::validation::Checked::Valid;
use scanlua_pipeline::{MeshData, Topology};

use super::accessor::{Accessor, AccessorId};
use super::document::{Document, item, known, size};
use super::materials::Baking;
use crate::assets::host::Tab;
use crate::assets::shape::{Influence, MorphTarget, Shape};
use crate::assets::{Result, invalid};

/// Everything that a shape is made from. Primitives that agree on it share one.
#[derive(PartialEq, Eq, Hash)]
struct Recipe {
    mode: u32,
    indices: Option<AccessorId>,
    positions: AccessorId,
    normals: Option<AccessorId>,
    uvs: Option<(AccessorId, [u32; 6])>,
    colors: Option<(AccessorId, bool)>,
    /// Joints and weights.
    influences: Vec<[AccessorId; 2]>,
    /// Positions and normals.
    targets: Vec<[Option<AccessorId>; 2]>,
}

#[derive(Default)]
pub(super) struct Shapes {
    built: HashMap<Recipe, Rc<Shape>>,
    /// For each vertex of the accessors being read, its number in the shape. All `None` between shapes.
    numbers: Vec<Option<u32>>,
}

fn attribute(primitive: &Primitive, semantic: Semantic) -> Option<AccessorId> {
    primitive.attributes.get(&Valid(semantic)).copied()
}

/// How many triangles, lines or points a primitive has, without reading it.
pub(super) fn count(document: &Document, primitive: &Primitive) -> Result<usize> {
    let Some(positions) = attribute(primitive, Semantic::Positions) else { return Ok(0) };
    let corners = size(item(&document.root.accessors, primitive.indices.unwrap_or(positions), "accessor")?.count);
    Ok(match known(&primitive.mode, "mode")? {
        Mode::Points | Mode::LineLoop => corners,
        Mode::Lines => corners / 2,
        Mode::LineStrip => corners.saturating_sub(1),
        Mode::Triangles => corners / 3,
        Mode::TriangleStrip | Mode::TriangleFan => corners.saturating_sub(2),
    })
}

fn topology(mode: Mode) -> Topology {
    match mode {
        Mode::Points => Topology::Points,
        Mode::Lines | Mode::LineLoop | Mode::LineStrip => Topology::Lines,
        Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan => Topology::Triangles,
    }
}

/// Which entry of the file's list is a given corner of the `nth` of `count` triangles, lines or points.
fn slot(mode: Mode, nth: usize, corner: usize, count: usize) -> usize {
    match mode {
        Mode::Points | Mode::Lines | Mode::Triangles => nth * topology(mode).corners() + corner,
        Mode::LineStrip => nth + corner,
        Mode::LineLoop => (nth + corner) % count,
        // Every other triangle of a strip is turned over, so that all face one way.
        Mode::TriangleStrip => nth + [[0, 1, 2], [0, 2, 1]][nth % 2][corner],
        Mode::TriangleFan => [nth + 1, nth + 2, 0][corner],
    }
}

impl Shapes {
    /// `None` for a primitive with nothing to draw.
    pub fn get(
        &mut self,
        document: &Document,
        json: &Primitive,
        baking: Baking,
        kept: &mut Tab,
    ) -> Result<Option<Rc<Shape>>> {
        let (mode, count) = (known(&json.mode, "mode")?, count(document, json)?);
        let Some(positions) = attribute(json, Semantic::Positions).filter(|_| count > 0) else { return Ok(None) };
        let influence = |set| Some([attribute(json, Semantic::Joints(set))?, attribute(json, Semantic::Weights(set))?]);
        let uv_transform = baking.uv_transform.to_cols_array().map(f32::to_bits);
        let recipe = Recipe {
            mode: mode.as_gl_enum(),
            indices: json.indices,
            positions,
            normals: attribute(json, Semantic::Normals),
            uvs: attribute(json, Semantic::TexCoords(baking.uv_set)).map(|id| (id, uv_transform)),
            colors: attribute(json, Semantic::Colors(0))
                .filter(|_| !baking.ignores_colors)
                .map(|id| (id, baking.ignores_alpha)),
            influences: (0..).map_while(influence).collect(),
            targets: json.targets.iter().flatten().map(|target| [target.positions, target.normals]).collect(),
        };
        if let Some(shape) = self.built.get(&recipe) {
            return Ok(Some(shape.clone()));
        }
        let shape = Rc::new(self.build(document, &recipe, (mode, count), baking, kept)?);
        self.built.insert(recipe, shape.clone());
        Ok(Some(shape))
    }

    fn build(
        &mut self,
        document: &Document,
        recipe: &Recipe,
        (mode, count): (Mode, usize),
        baking: Baking,
        kept: &mut Tab,
    ) -> Result<Shape> {
        let mut scratch = document.host.tab();
        let total = Accessor::open(document, recipe.positions, 3..=3)?.count;
        let listed = recipe.indices.map(|id| Accessor::open(document, id, 1..=1)).transpose()?;
        let corners = topology(mode).corners();
        let slots = (0..count).flat_map(|nth| (0..corners).map(move |corner| slot(mode, nth, corner, count)));
        let indices = slots.map(|slot| listed.as_ref().map_or(slot as u32, |listed| listed.integer(slot)));
        let mut indices = scratch.collect(count * corners, indices)?;
        let vertices = Vertices { document, total, used: self.renumber(&mut indices, total, &mut scratch)? };

        let mut data = MeshData::default();
        (data.topology, data.indices) = (topology(mode), Some(indices));
        data.positions = vertices.vectors(Some(recipe.positions), &mut scratch)?;
        data.normals = vertices.vectors(recipe.normals, &mut scratch)?;
        if let Some((id, _)) = recipe.uvs {
            let uvs = vertices.open(id, 2..=2)?;
            data.uvs = vertices.map(&mut scratch, |i| baking.uv_transform.transform_point2(uvs.get(i).into()))?;
        }
        if let Some((id, _)) = recipe.colors {
            let colors = vertices.open(id, 3..=4)?.normalized();
            let missing_alpha = if colors.width == 3 { Vec4::W } else { Vec4::ZERO };
            data.colors = vertices.map(&mut scratch, |i| baking.color(Vec4::from(colors.get(i)) + missing_alpha))?;
        }
        let targets = recipe.targets.iter().map(|&[positions, normals]| {
            Ok(MorphTarget { positions: vertices.vectors(positions, kept)?, normals: vertices.vectors(normals, kept)? })
        });
        let targets = targets.collect::<Result<_>>()?;
        let influences = recipe.influences.iter().map(|&[joints, weights]| {
            let (joints, weights) = (vertices.open(joints, 4..=4)?, vertices.open(weights, 4..=4)?.normalized());
            vertices
                .map(kept, |i| Influence { joints: joints.get(i).map(|j| j as u16), weights: weights.get(i).into() })
        });
        let influences = influences.collect::<Result<_>>()?;
        Shape::new(data, targets, influences, kept)
    }

    /// Numbers the vertices that `indices` use from 0, and lists them. Many primitives may share one long accessor.
    fn renumber(&mut self, indices: &mut [u32], total: usize, scratch: &mut Tab) -> Result<Vec<u32>> {
        let greatest = indices.iter().copied().max().unwrap_or(0);
        if greatest as usize >= total {
            return Err(scanlua_pipeline::Error::Index { index: greatest, vertices: total }.into());
        }
        let length = self.numbers.len().max(greatest as usize + 1);
        scratch.add_items::<Option<u32>>(length)?;
        self.numbers.resize(length, None);
        let mut used = Vec::new();
        for index in indices {
            let number = *self.numbers[*index as usize].get_or_insert(used.len() as u32);
            if number as usize == used.len() {
                scratch.push(&mut used, *index)?;
            }
            *index = number;
        }
        used.iter().for_each(|&index| self.numbers[index as usize] = None);
        Ok(used)
    }
}

/// Reads attributes for the vertices that a primitive uses.
struct Vertices<'a> {
    document: &'a Document<'a>,
    total: usize,
    used: Vec<u32>,
}

impl Vertices<'_> {
    fn open(&self, id: AccessorId, widths: RangeInclusive<usize>) -> Result<Accessor<'_>> {
        Accessor::open_at_least(self.document, id, widths, self.total)
    }

    fn map<T>(&self, tab: &mut Tab, read: impl Fn(usize) -> T) -> Result<Vec<T>> {
        tab.collect(self.used.len(), self.used.iter().map(|&index| read(index as usize)))
    }

    fn vectors(&self, id: Option<AccessorId>, tab: &mut Tab) -> Result<Vec<Vec3>> {
        let Some(id) = id else { return Ok(Vec::new()) };
        let accessor = self.open(id, 3..=3)?;
        let vectors = self.map(tab, |index| Vec3::from(accessor.get(index)))?;
        if vectors.iter().all(|vector| vector.is_finite()) {
            Ok(vectors)
        } else {
            Err(invalid(format!("accessor {id} holds a number that is not finite")))
        }
    }
}
