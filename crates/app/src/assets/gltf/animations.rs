//! From glTF's channels and samplers to animations.

use std::collections::HashMap;
use std::rc::Rc;

use gltf_json::animation as json;
use gltf_json::validation::Checked;

use super::accessor::{Accessor, AccessorId};
use super::document::{Document, item, known};
use crate::assets::animation::{Animation, Channel, Interpolation, Property};
use crate::assets::host::Tab;
use crate::assets::{Result, invalid};

pub(super) fn read(document: &Document, kept: &mut Tab) -> Result<Vec<Animation>> {
    let mut reader = Reader { document, kept, lists: HashMap::new() };
    let animations = document.root.animations.iter().enumerate().map(|(index, json)| {
        let channels = json.channels.iter().filter_map(|channel| reader.channel(json, channel).transpose());
        let channels =
            channels.collect::<Result<Vec<_>>>().map_err(|error| error.within(format!("animation {index}")))?;
        let duration = channels.iter().filter_map(|channel| channel.times.last().copied()).fold(0.0, f32::max);
        let name = json.name.clone().filter(|name| !name.is_empty());
        Ok(Animation { name: name.unwrap_or_else(|| format!("animation {}", index + 1)), duration, channels })
    });
    animations.collect()
}

struct Reader<'a, 'host> {
    document: &'a Document<'a>,
    kept: &'a mut Tab<'host>,
    /// By accessor and width. Most channels of an animation share their times.
    lists: HashMap<(AccessorId, usize), Rc<[f32]>>,
}

impl Reader<'_, '_> {
    /// `None` for a channel that moves nothing that we draw.
    fn channel(&mut self, animation: &json::Animation, json: &json::Channel) -> Result<Option<Channel>> {
        self.document.host.proceed()?;
        let root = &self.document.root;
        let (node, sampler) = (json.target.node, item(&animation.samplers, json.sampler, "sampler")?);
        let mesh = item(&root.nodes, node, "node")?.mesh.and_then(|mesh| root.meshes.get(mesh.value()));
        let targets = mesh.and_then(|mesh| mesh.primitives.iter().find_map(|primitive| primitive.targets.as_ref()));
        let Checked::Valid(path) = json.target.path else { return Ok(None) };
        let (property, width, numbers_per_value) = match path {
            json::Property::Translation => (Property::Translation, 3, 3),
            json::Property::Rotation => (Property::Rotation, 4, 4),
            json::Property::Scale => (Property::Scale, 3, 3),
            json::Property::MorphTargetWeights => (Property::Weights, 1, targets.map_or(0, Vec::len)),
        };
        let interpolation = match known(&sampler.interpolation, "interpolation")? {
            json::Interpolation::Step => Interpolation::Step,
            json::Interpolation::Linear => Interpolation::Linear,
            json::Interpolation::CubicSpline => Interpolation::Cubic,
        };
        let (times, values) = (self.numbers(sampler.input, 1)?, self.numbers(sampler.output, width)?);
        let expected = times.len().saturating_mul(interpolation.values_per_key() * numbers_per_value);
        if expected == 0 {
            return Ok(None);
        }
        if values.len() != expected {
            let (id, found, keys) = (sampler.output, values.len(), times.len());
            return Err(invalid(format!("accessor {id} has {found} numbers where {keys} keys need {expected}")));
        }
        if !times.is_sorted() {
            return Err(invalid(format!("the times in accessor {} are out of order", sampler.input)));
        }
        self.kept.add_items::<Channel>(1)?;
        Ok(Some(Channel { node: node.value(), property, interpolation, times, values }))
    }

    fn numbers(&mut self, id: AccessorId, width: usize) -> Result<Rc<[f32]>> {
        if let Some(list) = self.lists.get(&(id, width)) {
            return Ok(list.clone());
        }
        let accessor = Accessor::open(self.document, id, width..=width)?;
        let numbers = (0..accessor.count).flat_map(|index| accessor.get::<4>(index).into_iter().take(width));
        let list: Rc<[f32]> = self.kept.collect(accessor.count.saturating_mul(width), numbers)?.into();
        if !list.iter().all(|number| number.is_finite()) {
            return Err(invalid(format!("accessor {id} holds a number that is not finite")));
        }
        self.lists.insert((id, width), list.clone());
        Ok(list)
    }
}
