//! A model, whichever file it came from: shapes with materials, hung on a tree of nodes that animations move.

use std::cell::Cell;
use std::rc::Rc;

use glam::{DMat4, Mat4, Vec3};
use scanlua_pipeline::{Bounds, Mesh, MeshData, Topology};

use super::animation::{Animation, Posture};
use super::material::{Alpha, Material};
use super::shape::Shape;
use super::{Host, Memory, Result, invalid};

#[derive(Default)]
pub(crate) struct Model {
    pub(super) nodes: Vec<Node>,
    /// Every node's index, parents before their children.
    pub(super) order: Vec<usize>,
    pub(super) parts: Vec<Part>,
    pub animations: Vec<Animation>,
    pub(super) _memory: Memory,
}

#[derive(Default)]
pub(super) struct Node {
    pub parent: Option<usize>,
    /// Stands in for the posture's transform, in a node that gives a matrix.
    pub matrix: Option<Mat4>,
    pub rest: Posture,
}

/// One shape on one node.
pub(super) struct Part {
    pub node: usize,
    pub shape: Rc<Shape>,
    pub material: Rc<Material>,
    /// Has all the joints that the shape needs.
    pub skin: Option<Rc<[Joint]>>,
    /// Where its copies stand in the node's space.
    pub instances: Rc<[Mat4]>,
}

pub(super) struct Joint {
    pub node: usize,
    pub inverse_bind: Mat4,
}

/// A time within one of a model's animations.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Moment {
    pub animation: usize,
    pub seconds: f32,
}

/// A model at one moment, ready to draw.
pub(crate) struct Pose {
    solid: Vec<Piece>,
    blended: Vec<Piece>,
    /// Room to sort the blended pieces in: the depth and the index of each.
    order: Cell<Vec<(f64, usize)>>,
    _memory: Memory,
}

/// One draw of a pose.
pub(crate) struct Piece {
    pub mesh: Mesh,
    /// To the model's space.
    pub transform: Mat4,
    pub material: Rc<Material>,
}

impl Model {
    /// How many triangles one draw of it has.
    pub fn triangles(&self) -> usize {
        let surfaces = self.parts.iter().filter(|part| part.material.alpha != Alpha::Glow);
        let filled = surfaces.filter(|part| part.shape.mesh.topology() == Topology::Triangles);
        filled.map(|part| part.shape.mesh.primitive_count() * part.instances.len()).sum()
    }

    /// The least box around it at `moment`, or at rest. An empty model is a point at the origin.
    pub fn bounds(&self, host: &Host, moment: Option<Moment>) -> Result<Bounds> {
        let mut bounds = Bounds::EMPTY;
        self.place_parts(host, moment, |part, bent, transform| {
            for &instance in part.instances.iter() {
                host.proceed()?;
                bounds = bounds.union(part.shape.bounds(bent, transform * instance));
                if !((transform * instance).is_finite() && bounds.min.is_finite() && bounds.max.is_finite()) {
                    return Err(invalid(format!("node {} has a position that is not finite", part.node)));
                }
            }
            Ok(())
        })?;
        Ok(if bounds.is_empty() { Bounds::around([Vec3::ZERO]) } else { bounds })
    }

    /// Its meshes and their places at `moment`, or at rest.
    pub fn pose(&self, host: &Host, moment: Option<Moment>) -> Result<Pose> {
        let (mut tab, mut solid, mut blended) = (host.tab(), Vec::new(), Vec::new());
        self.place_parts(host, moment, |part, bent, transform| {
            let mesh = bent.map_or_else(|| Ok(part.shape.mesh.clone()), |data| tab.mesh(data))?;
            let pieces = if part.material.alpha == Alpha::Blend { &mut blended } else { &mut solid };
            part.instances.iter().try_for_each(|&instance| {
                let (mesh, material) = (mesh.clone(), part.material.clone());
                tab.push(pieces, Piece { mesh, transform: transform * instance, material })
            })
        })?;
        Ok(Pose { solid, blended, order: Cell::default(), _memory: tab.close() })
    }

    /// Visits each part with its vertices, if they are bent, and its transform to the model's space.
    fn place_parts(
        &self,
        host: &Host,
        moment: Option<Moment>,
        mut visit: impl FnMut(&Part, Option<&MeshData>, Mat4) -> Result<()>,
    ) -> Result<()> {
        let mut postures: Vec<_> = self.nodes.iter().map(|node| node.rest.clone()).collect();
        if let Some(Moment { animation, seconds }) = moment {
            for channel in &self.animations[animation].channels {
                host.proceed()?;
                channel.apply(seconds, &mut postures[channel.node]);
            }
        }
        let mut model_from_node = vec![Mat4::IDENTITY; self.nodes.len()];
        for &index in &self.order {
            let node = &self.nodes[index];
            let local = node.matrix.unwrap_or_else(|| postures[index].matrix());
            model_from_node[index] = node.parent.map_or(local, |parent| model_from_node[parent] * local);
        }
        self.parts.iter().try_for_each(|part| {
            host.proceed()?;
            let joints: Option<Vec<_>> = part.skin.as_ref().map(|skin| {
                let needed = &skin[..part.shape.joints_needed];
                needed.iter().map(|joint| model_from_node[joint.node] * joint.inverse_bind).collect()
            });
            let mut scratch = host.tab();
            let bent = part.shape.bend(&postures[part.node].weights, joints.as_deref(), &mut scratch)?;
            // Joints alone place a skinned shape.
            visit(part, bent.as_ref(), if joints.is_some() { Mat4::IDENTITY } else { model_from_node[part.node] })
        })
    }
}

impl Pose {
    /// Visits the solid pieces in the file's order, then the blended ones from back to front.
    pub fn each_piece<E>(
        &self,
        eye_from_model: DMat4,
        visit: impl FnMut(&Piece) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        let depth = |piece: &Piece| {
            let Bounds { min, max } = piece.mesh.bounds();
            let z = eye_from_model.transform_point3(piece.transform.transform_point3(min.midpoint(max)).as_dvec3()).z;
            // The sign of a NaN differs between processors, and would order it.
            if z.is_nan() { 0.0 } else { z }
        };
        let mut order = self.order.take();
        order.extend(self.blended.iter().map(depth).zip(0..));
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let visited = self.solid.iter().chain(order.drain(..).map(|(_, i)| &self.blended[i])).try_for_each(visit);
        self.order.set(order);
        visited
    }
}
