//! glTF 2.0 and GLB.
//!
//! `gltf_json` parses the document. Indices and bytes are followed here, with checks: the readers of the `gltf` crate
//! panic on some damaged files.

mod accessor;
mod animations;
mod document;
mod materials;
mod nodes;
mod primitives;

use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use gltf_json::Index;
use scanlua_pipeline::limits;

use super::host::{Held, Tab};
use super::material::Alpha;
use super::model::{Joint, Part};
use super::{Host, Model, Result, check_limit, check_primitives, invalid};
use document::{Document, item};
use materials::Materials;
use nodes::Instancing;
use primitives::Shapes;

pub(super) fn load(host: &Host, path: &Path, file: Held<Vec<u8>>) -> Result<Model> {
    let (mut kept, mut scratch) = (host.tab(), host.tab());
    let document = &Document::parse(host, path, &file, &mut scratch)?;
    let (nodes, order) = nodes::read_tree(document, &mut kept)?;
    let shown = nodes::shown(document, &order)?;
    check_size(document, &shown)?;

    let mut parts = Parts::default();
    for node in shown {
        parts.add_node(document, node, &mut kept).map_err(|error| error.within(format!("node {node}")))?;
    }
    if parts.list.is_empty() {
        host.warn(path, "its default scene has nothing to draw");
    }
    let animations = animations::read(document, &mut kept)?;
    Ok(Model { nodes, order, parts: parts.list, animations, _memory: kept.close() })
}

/// Refuses too large a model from its JSON alone. Shared meshes and instances let a small file ask for a great deal.
fn check_size(document: &Document, shown: &[usize]) -> Result<()> {
    let (mut drawn, mut draws) = (0_usize, 0_usize);
    for &index in shown {
        let node = &document.root.nodes[index];
        let Some(id) = node.mesh else { continue };
        let in_node = |error: super::Error| error.within(format!("node {index}"));
        let copies = Instancing::of(document, node).map_err(in_node)?.count;
        for primitive in &item(&document.root.meshes, id, "mesh").map_err(in_node)?.primitives {
            let count = primitives::count(document, primitive).map_err(|error| error.within(format!("mesh {id}")))?;
            drawn = drawn.saturating_add(count.saturating_mul(copies.max(1)));
            draws = draws.saturating_add(copies.max(1));
            check_primitives(drawn)?;
            check_limit(draws, limits::DRAWS, "draws in a model")?;
        }
    }
    Ok(())
}

/// The model's parts so far, and what they share.
#[derive(Default)]
struct Parts {
    list: Vec<Part>,
    materials: Materials,
    shapes: Shapes,
    skins: HashMap<Index<gltf_json::Skin>, Rc<[Joint]>>,
}

impl Parts {
    fn add_node(&mut self, document: &Document, node: usize, kept: &mut Tab) -> Result<()> {
        let json = &document.root.nodes[node];
        let Some(id) = json.mesh else { return Ok(()) };
        let primitives = &item(&document.root.meshes, id, "mesh")?.primitives;
        if primitives.is_empty() {
            return Ok(());
        }
        let instances = Instancing::of(document, json)?.read(document, kept)?;
        let skin = json.skin.map(|id| self.skin(document, id, kept)).transpose()?;
        for primitive in primitives {
            document.host.proceed()?;
            for (material, baking) in self.materials.get(document, primitive.material, kept)? {
                // Without its texture, a glow would cover everything.
                if material.alpha == Alpha::Glow && material.texture.is_none() {
                    continue;
                }
                let shape = self.shapes.get(document, primitive, baking, kept);
                let Some(shape) = shape.map_err(|error| error.within(format!("mesh {id}")))? else { continue };
                let skin = skin.clone().filter(|_| shape.is_skinned());
                if let Some(joints) =
                    skin.as_ref().map(|skin| skin.len()).filter(|&joints| joints < shape.joints_needed)
                {
                    let index = shape.joints_needed - 1;
                    return Err(invalid(format!(
                        "mesh {id}: joint index {index} is out of range: its skin has {joints}"
                    )));
                }
                kept.push(&mut self.list, Part { node, shape, material, skin, instances: instances.clone() })?;
            }
        }
        Ok(())
    }

    fn skin(&mut self, document: &Document, id: Index<gltf_json::Skin>, kept: &mut Tab) -> Result<Rc<[Joint]>> {
        if let Some(skin) = self.skins.get(&id) {
            return Ok(skin.clone());
        }
        let skin = nodes::read_skin(document, id, kept).map_err(|error| error.within(format!("skin {id}")))?;
        Ok(self.skins.entry(id).or_insert(skin).clone())
    }
}
