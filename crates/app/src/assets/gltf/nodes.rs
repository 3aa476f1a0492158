//! The tree of nodes, with its skins and instances. Nothing here recurses, so any depth is safe.

use std::rc::Rc;

use glam::{Mat4, Vec3};
use gltf_json::Index;

use super::accessor::{Accessor, AccessorId};
use super::document::{Document, item, size};
use crate::assets::animation::{Posture, rotation};
use crate::assets::host::Tab;
use crate::assets::model::{Joint, Node};
use crate::assets::{Result, invalid};

/// Every node, and their indices with parents first.
pub(super) fn read_tree(document: &Document, kept: &mut Tab) -> Result<(Vec<Node>, Vec<usize>)> {
    let root = &document.root;
    let mesh_weights: Vec<Rc<[f32]>> =
        root.meshes.iter().map(|mesh| mesh.weights.as_deref().unwrap_or_default().into()).collect();
    let nodes = root.nodes.iter().map(|json| {
        let inherited = json.mesh.and_then(|mesh| mesh_weights.get(mesh.value()).cloned());
        let rest = Posture {
            translation: json.translation.map_or(Vec3::ZERO, Vec3::from),
            rotation: rotation(&json.rotation.unwrap_or_default().0),
            scale: json.scale.map_or(Vec3::ONE, Vec3::from),
            weights: json.weights.as_deref().map(Rc::from).or(inherited).unwrap_or_default(),
        };
        // Some exporters write an identity matrix beside the real transform, or on a node that is animated.
        let matrix = json.matrix.as_ref().map(Mat4::from_cols_array).filter(|&matrix| matrix != Mat4::IDENTITY);
        Node { parent: None, matrix, rest }
    });
    let mut nodes = kept.collect(root.nodes.len(), nodes)?;

    for parent in 0..nodes.len() {
        for &child in children(document, parent) {
            item(&root.nodes, child, "node").map_err(|error| error.within(format!("node {parent}")))?;
            if nodes[child.value()].parent.replace(parent).is_some() {
                return Err(invalid(format!("node {child} is in a cycle or has two parents; nodes must form a tree")));
            }
        }
    }
    let order = descend(document, (0..nodes.len()).filter(|&index| nodes[index].parent.is_none()));
    if order.len() < nodes.len() {
        // What no root leads to hangs from a cycle, and enough steps up from it end inside that cycle.
        let mut is_reached = vec![false; nodes.len()];
        order.iter().for_each(|&index| is_reached[index] = true);
        let stray = is_reached.iter().position(|&is_reached| !is_reached);
        let member = std::iter::successors(stray, |&index| nodes[index].parent).nth(nodes.len()).unwrap_or_default();
        return Err(invalid(format!("node {member} is in a cycle; nodes must form a tree")));
    }
    Ok((nodes, order))
}

/// The nodes of the default scene; in a file without scenes, all of them.
pub(super) fn shown(document: &Document, order: &[usize]) -> Result<Vec<usize>> {
    let root = &document.root;
    let Some(id) = root.scene.or((!root.scenes.is_empty()).then(|| Index::new(0))) else { return Ok(order.to_vec()) };
    let tops = &item(&root.scenes, id, "scene")?.nodes;
    tops.iter().try_for_each(|&top| item(&root.nodes, top, "node").map(drop))?;
    Ok(descend(document, tops.iter().map(Index::value)))
}

fn children<'a>(document: &'a Document, node: usize) -> &'a [Index<gltf_json::Node>] {
    document.root.nodes[node].children.as_deref().unwrap_or_default()
}

/// `tops` and all below them, depth first, each once.
fn descend(document: &Document, tops: impl DoubleEndedIterator<Item = usize>) -> Vec<usize> {
    let (mut pending, mut found): (Vec<_>, _) = (tops.rev().collect(), Vec::new());
    let mut is_found = vec![false; document.root.nodes.len()];
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut is_found[node], true) {
            found.push(node);
            pending.extend(children(document, node).iter().rev().map(Index::value));
        }
    }
    found
}

pub(super) fn read_skin(document: &Document, id: Index<gltf_json::Skin>, kept: &mut Tab) -> Result<Rc<[Joint]>> {
    let skin = item(&document.root.skins, id, "skin")?;
    let count = skin.joints.len();
    let matrices = skin.inverse_bind_matrices.map(|id| Accessor::open_at_least(document, id, 16..=16, count));
    let matrices = matrices.transpose()?;
    kept.add_items::<Joint>(count)?;
    let joints = skin.joints.iter().enumerate().map(|(index, &node)| {
        item(&document.root.nodes, node, "joint node")?;
        let inverse_bind = matrices.as_ref().map_or(Mat4::IDENTITY, |all| Mat4::from_cols_array(&all.get(index)));
        Ok(Joint { node: node.value(), inverse_bind })
    });
    joints.collect()
}

/// The copies of its mesh that a node asks for through `EXT_mesh_gpu_instancing`.
pub(super) struct Instancing {
    pub count: usize,
    /// Translations, rotations and scales.
    accessors: [Option<AccessorId>; 3],
}

impl Instancing {
    pub fn of(document: &Document, node: &gltf_json::Node) -> Result<Self> {
        let extension = node.extensions.as_ref().and_then(|all| all.others.get("EXT_mesh_gpu_instancing"));
        let accessor = |name: &str| match extension {
            Some(extension) => serde_json::from_value(extension["attributes"][name].clone()).map_err(invalid),
            None => Ok(None),
        };
        let accessors = [accessor("TRANSLATION")?, accessor("ROTATION")?, accessor("SCALE")?];
        let first = accessors.iter().flatten().next().map(|&id| item(&document.root.accessors, id, "accessor"));
        Ok(Self { count: first.transpose()?.map_or(1, |accessor| size(accessor.count)), accessors })
    }

    pub fn read(&self, document: &Document, kept: &mut Tab) -> Result<Rc<[Mat4]>> {
        let open = |slot: usize, width| {
            self.accessors[slot].map(|id| Accessor::open_at_least(document, id, width..=width, self.count)).transpose()
        };
        let (translations, rotations, scales) = (open(0, 3)?, open(1, 4)?, open(2, 3)?);
        kept.add_items::<Mat4>(self.count)?;
        let matrix = |index| {
            Mat4::from_scale_rotation_translation(
                scales.as_ref().map_or(Vec3::ONE, |all| all.get(index).into()),
                rotations.as_ref().map(|all| rotation(&all.get::<4>(index))).unwrap_or_default(),
                translations.as_ref().map_or(Vec3::ZERO, |all| all.get(index).into()),
            )
        };
        Ok((0..self.count).map(matrix).collect())
    }
}
