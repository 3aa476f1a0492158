//! Gathers an OBJ's elements into meshes, whose vertices have one index where OBJ has three.

use std::collections::HashMap;
use std::hash::Hash;

use glam::Vec3;
use scanlua_pipeline::shapes::{is_convex, triangulate};
use scanlua_pipeline::{MeshData, Topology, limits};

use super::Vertices;
use crate::assets::host::Tab;
use crate::assets::{Host, Result, check_limit, invalid};

/// Indices into the file's lists.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub position: u32,
    pub uv: Option<u32>,
    pub normal: Option<u32>,
}

/// The elements that become one mesh.
struct Batch {
    material: Option<usize>,
    topology: Topology,
    vertices: Vec<Corner>,
    indices: Vec<u32>,
}

/// A material, the corners of a primitive, and whether there are normals.
type BatchKey = (Option<usize>, usize, bool);

pub(super) struct Builder<'a> {
    pub material: Option<usize>,
    pub smoothing_group: Option<u32>,
    file: &'a Vertices,
    host: &'a Host<'a>,
    tab: Tab<'a>,
    batches: Vec<Batch>,
    batch_numbers: HashMap<BatchKey, u32>,
    latest_batch: Option<(BatchKey, u32)>,
    /// By batch, uv and normal.
    vertex_numbers: Numbering<(u32, Option<u32>, Option<u32>)>,
    /// Sums of the normals of faces that meet. Their indices follow those of the file's normals.
    smooth_normals: Vec<Vec3>,
    /// By smoothing group.
    smooth_numbers: Numbering<u32>,
    /// The current element's positions, and its vertices' numbers in their batch.
    outline: Vec<Vec3>,
    numbers: Vec<u32>,
}

impl<'a> Builder<'a> {
    pub fn new(host: &'a Host, file: &'a Vertices) -> Self {
        Self {
            material: None,
            smoothing_group: None,
            file,
            host,
            tab: host.tab(),
            batches: Vec::new(),
            batch_numbers: HashMap::new(),
            latest_batch: None,
            vertex_numbers: Numbering::default(),
            smooth_normals: Vec::new(),
            smooth_numbers: Numbering::default(),
            outline: Vec::new(),
            numbers: Vec::new(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.batches.is_empty()
    }

    /// Adds a face, a chain of lines or some points.
    pub fn add(&mut self, topology: Topology, corners: &mut [Corner]) -> Result<()> {
        let least = topology.corners();
        if corners.len() < least {
            return Err(invalid(format!("too few vertices: found {}, expected at least {least}", corners.len())));
        }
        self.tab.add_items::<u32>((corners.len() + 1 - least) * least)?;
        self.outline.clear();
        self.outline.extend(corners.iter().map(|corner| self.file.positions[corner.position as usize]));
        let has_normals = self.settle_normals(topology, corners)?;
        let batch_number = self.batch_number(topology, has_normals)?;
        let batch = &mut self.batches[batch_number as usize];

        self.numbers.clear();
        for &corner in &*corners {
            let key = (batch_number, corner.uv, corner.normal);
            self.numbers.push(self.vertex_numbers.intern(
                corner.position,
                key,
                &mut batch.vertices,
                corner,
                &mut self.tab,
            )?);
        }
        match topology {
            Topology::Triangles if corners.len() > 3 => {
                let within_limit = check_limit(corners.len(), limits::CONCAVE_CORNERS, "vertices in a concave face");
                if within_limit.is_err() && !is_convex(&self.outline) {
                    return within_limit;
                }
                batch.indices.extend(
                    triangulate(&self.outline).as_flattened().iter().map(|&corner| self.numbers[corner as usize]),
                );
            }
            Topology::Lines => batch.indices.extend(self.numbers.windows(2).flatten()),
            _ => batch.indices.extend(&self.numbers),
        }
        Ok(())
    }

    /// Leaves every corner with a normal, the file's or its smoothing group's, or else none of them; and tells which.
    fn settle_normals(&mut self, topology: Topology, corners: &mut [Corner]) -> Result<bool> {
        let is_face = topology == Topology::Triangles;
        let is_given = |corner: &Corner| corner.normal.is_some_and(|i| self.file.normals[i as usize] != Vec3::ZERO);
        if is_face && corners.iter().all(is_given) {
            return Ok(true);
        }
        let Some(group) = self.smoothing_group.filter(|_| is_face) else {
            corners.iter_mut().for_each(|corner| corner.normal = None);
            return Ok(false);
        };
        let (outline, count) = (&self.outline, corners.len());
        // In double precision, so that the areas of very small and very large faces stay in range.
        let edge = |from: usize, to: usize| outline[to % count].as_dvec3() - outline[from].as_dvec3();
        let normal = (2..count).map(|i| edge(0, i - 1).cross(edge(0, i))).sum::<glam::DVec3>().normalize_or_zero();
        for (i, corner) in corners.iter_mut().enumerate() {
            let sums = &mut self.smooth_normals;
            let number = self.smooth_numbers.intern(corner.position, group, sums, Vec3::ZERO, &mut self.tab)?;
            // Weighing by angle makes the result the same however the faces were cut into triangles.
            let (ahead, behind) = (edge(i, i + 1), edge(i, i + count - 1));
            let angle = libm::atan2(ahead.cross(behind).length(), ahead.dot(behind));
            sums[number as usize] += (normal * angle).as_vec3();
            corner.normal = Some(self.file.normals.len() as u32 + number);
        }
        Ok(true)
    }

    fn batch_number(&mut self, topology: Topology, has_normals: bool) -> Result<u32> {
        let key = (self.material, topology.corners(), has_normals);
        if let Some((_, number)) = self.latest_batch.filter(|&(latest, _)| latest == key) {
            return Ok(number);
        }
        let number = *self.batch_numbers.entry(key).or_insert(self.batches.len() as u32);
        if number as usize == self.batches.len() {
            let batch = Batch { material: self.material, topology, vertices: Vec::new(), indices: Vec::new() };
            self.tab.push(&mut self.batches, batch)?;
        }
        self.latest_batch = Some((key, number));
        Ok(number)
    }

    /// Hands over each mesh with its material, in the order of their first elements.
    pub fn finish(self, mut take: impl FnMut(Option<usize>, MeshData) -> Result<()>) -> Result<()> {
        drop((self.vertex_numbers, self.smooth_numbers));
        let file = self.file;
        let normal = |index: u32| match (index as usize).checked_sub(file.normals.len()) {
            Some(smooth) => self.smooth_normals[smooth].normalize_or(Vec3::Y),
            None => file.normals[index as usize],
        };
        for Batch { material, topology, vertices, indices } in self.batches {
            let (mut scratch, mut data) = (self.host.tab(), MeshData::default());
            let (count, corners) = (vertices.len(), || vertices.iter());
            data.positions =
                scratch.collect(count, corners().map(|corner| file.positions[corner.position as usize]))?;
            if corners().all(|corner| corner.normal.is_some()) {
                data.normals = scratch.collect(count, corners().filter_map(|corner| corner.normal).map(normal))?;
            }
            if corners().any(|corner| corner.uv.is_some()) {
                let uv = |corner: &Corner| corner.uv.map(|index| file.uvs[index as usize]).unwrap_or_default();
                data.uvs = scratch.collect(count, corners().map(uv))?;
            }
            if !file.colors.is_empty() {
                data.colors = scratch.collect(count, corners().map(|corner| file.colors[corner.position as usize]))?;
            }
            (data.topology, data.indices) = (topology, Some(indices));
            take(material, data)?;
        }
        Ok(())
    }
}

/// Numbers each distinct pair of a position and a key. Most positions meet a single key, and so need no hashing.
#[derive(Default)]
struct Numbering<Key> {
    first: Vec<Option<(Key, u32)>>,
    others: HashMap<(u32, Key), u32>,
}

impl<Key: Copy + Eq + Hash> Numbering<Key> {
    /// The pair's place in `list`, which gains `item` if the pair is new.
    fn intern<T>(&mut self, position: u32, key: Key, list: &mut Vec<T>, item: T, tab: &mut Tab) -> Result<u32> {
        (self.first.len()..=position as usize).try_for_each(|_| tab.push(&mut self.first, None))?;
        let next = list.len() as u32;
        let (first_key, first_number) = *self.first[position as usize].get_or_insert((key, next));
        let number = if first_key == key { first_number } else { *self.others.entry((position, key)).or_insert(next) };
        if number == next {
            // A hash table is about half full.
            tab.add_items::<(u32, Key, u32)>(if first_key == key { 0 } else { 2 })?;
            tab.push(list, item)?;
        }
        Ok(number)
    }
}
