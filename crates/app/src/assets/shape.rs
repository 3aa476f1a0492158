//! A model's meshes, and how skins and morph targets bend them.

use glam::{Mat3, Mat4, Vec3, Vec4};
use scanlua_pipeline::{Bounds, Mesh, MeshData};

use super::Result;
use super::host::Tab;

/// Offsets for every vertex; either list may be empty.
pub(super) struct MorphTarget {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
}

/// Four joints that pull on a vertex, and how hard.
#[derive(Clone, Copy)]
pub(super) struct Influence {
    pub joints: [u16; 4],
    pub weights: Vec4,
}

pub(super) struct Shape {
    pub mesh: Mesh,
    /// Of a shape that cannot bend, only the positions.
    data: MeshData,
    targets: Vec<MorphTarget>,
    /// Sets of one influence for each vertex.
    influences: Vec<Vec<Influence>>,
    /// How many joints a skin must have to move it.
    pub joints_needed: usize,
}

impl Shape {
    pub fn rigid(data: MeshData, tab: &mut Tab) -> Result<Self> {
        Self::new(data, Vec::new(), Vec::new(), tab)
    }

    pub fn new(
        mut data: MeshData,
        targets: Vec<MorphTarget>,
        influences: Vec<Vec<Influence>>,
        tab: &mut Tab,
    ) -> Result<Self> {
        let mesh = tab.mesh(&data)?;
        if targets.is_empty() && influences.is_empty() {
            (data.normals, data.uvs, data.colors, data.indices) = Default::default();
        }
        tab.add(memory_of(&data))?;
        let joints = influences.iter().flatten().flat_map(|influence| influence.pulls());
        let joints_needed = joints.map(|(joint, _)| joint + 1).max().unwrap_or(0);
        Ok(Self { mesh, data, targets, influences, joints_needed })
    }

    pub fn is_skinned(&self) -> bool {
        !self.influences.is_empty()
    }

    /// Its vertices after morphing by `weights` and skinning by `joints`; `None` if they stay where they are.
    pub fn bend(&self, weights: &[f32], joints: Option<&[Mat4]>, scratch: &mut Tab) -> Result<Option<MeshData>> {
        let active = self.targets.iter().zip(weights).filter(|&(_, &weight)| weight != 0.0);
        if joints.is_none() && active.clone().next().is_none() {
            return Ok(None);
        }
        scratch.add(memory_of(&self.data))?;
        let mut data = self.data.clone();
        for (target, &weight) in active {
            for (vectors, offsets) in [(&mut data.positions, &target.positions), (&mut data.normals, &target.normals)] {
                vectors.iter_mut().zip(offsets).for_each(|(vector, &offset)| *vector += offset * weight);
            }
        }
        if let Some(joints) = joints {
            for (vertex, position) in data.positions.iter_mut().enumerate() {
                let matrix = self.skin_matrix(vertex, joints);
                *position = matrix.transform_point3(*position);
                if let Some(normal) = data.normals.get_mut(vertex) {
                    *normal = normal_matrix(Mat3::from_mat4(matrix)) * *normal;
                }
            }
        }
        data.normals.iter_mut().for_each(|normal| *normal = normal.normalize_or_zero());
        Ok(Some(data))
    }

    /// The weighted mean of the joints that pull on a vertex.
    fn skin_matrix(&self, vertex: usize, joints: &[Mat4]) -> Mat4 {
        let pulls = self.influences.iter().flat_map(|set| set[vertex].pulls());
        let (sum, total) = pulls
            .fold((Mat4::ZERO, 0.0), |(sum, total), (joint, weight)| (sum + joints[joint] * weight, total + weight));
        if total > 0.0 { sum * total.recip() } else { Mat4::IDENTITY }
    }

    /// The box around `bent`, or else its own vertices, after `transform`.
    pub fn bounds(&self, bent: Option<&MeshData>, transform: Mat4) -> Bounds {
        Bounds::around(bent.unwrap_or(&self.data).positions.iter().map(|&point| transform.transform_point3(point)))
    }
}

impl Influence {
    fn pulls(self) -> impl Iterator<Item = (usize, f32)> {
        self.joints.map(usize::from).into_iter().zip(self.weights.to_array()).filter(|&(_, weight)| weight > 0.0)
    }
}

/// The inverse transpose up to a positive factor, which exists for flattening matrices too.
fn normal_matrix(matrix: Mat3) -> Mat3 {
    let Mat3 { x_axis: x, y_axis: y, z_axis: z } = matrix;
    Mat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * matrix.determinant().signum()
}

fn memory_of(data: &MeshData) -> usize {
    size_of_val(&*data.positions)
        + size_of_val(&*data.normals)
        + size_of_val(&*data.uvs)
        + size_of_val(&*data.colors)
        + data.indices.as_deref().map_or(0, size_of_val)
}
