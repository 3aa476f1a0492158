use glam::Vec3;
use rayon::prelude::*;
use scanlua_math::Bounds;

use super::{Bvh, Content, MARGIN, MAX_DEPTH, Node, Triangle};
use crate::Topology;
use crate::visibility::Primitive;

const LEAF_SIZE: usize = 4;
const BINS: usize = 12;
/// Subtrees with fewer triangles are not worth another thread.
const PARALLEL: usize = 8192;

struct Item {
    bounds: Bounds,
    index: u32,
}

impl Item {
    fn centre(&self) -> Vec3 {
        self.bounds.min * 0.5 + self.bounds.max * 0.5
    }
}

impl Bvh {
    /// Leaves out lines, points, and triangles that have no area or are not finite.
    pub fn build(primitives: &[Primitive]) -> Self {
        let can_be_hit = |primitive: &Primitive| {
            primitive.topology == Topology::Triangles && primitive.area_normal().try_normalize().is_some()
        };
        let hittable = primitives.iter().zip(0..).filter(|(primitive, _)| can_be_hit(primitive));
        let mut items: Vec<_> =
            hittable.map(|(primitive, index)| Item { bounds: Bounds::around(primitive.corners), index }).collect();
        let mut nodes = Vec::new();
        if !items.is_empty() {
            add_subtree(&mut items, 0, 0, &mut nodes);
        }
        let triangle = |&Item { index, .. }: &Item| {
            let primitive = primitives[index as usize];
            let normal = primitive.area_normal().normalize();
            Triangle { primitive, plane: normal.extend(normal.dot(primitive.corners[0].as_dvec3())).as_vec4(), index }
        };
        Self { nodes, triangles: items.par_iter().map(triangle).collect() }
    }
}

/// Sorts `items`, which start at `first` among all, into the order of their leaves. Returns the box around them.
fn add_subtree(items: &mut [Item], first: usize, depth: usize, nodes: &mut Vec<Node>) -> Bounds {
    let root = nodes.len();
    nodes.push(Node {
        bounds: Bounds::EMPTY,
        content: Content::Triangles { first: first as u32, count: items.len().min(LEAF_SIZE) as u8 },
    });
    if items.len() <= LEAF_SIZE {
        let Bounds { min, max } = items.iter().fold(Bounds::EMPTY, |all, item| all.union(item.bounds));
        let margin = MARGIN * min.abs().max(max.abs()).max_element();
        nodes[root].bounds = Bounds { min: min - margin, max: max + margin };
        return nodes[root].bounds;
    }

    let centres = Bounds::around(items.iter().map(Item::centre));
    let axis = (centres.max - centres.min).max_position();
    // Halving ends any tree within 32 more levels.
    let by_area = (depth < MAX_DEPTH - 32).then(|| split_by_area(items, axis, centres)).flatten();
    let middle = by_area.unwrap_or_else(|| split_in_half(items, axis));
    let is_large = items.len() >= PARALLEL;
    let (lesser, greater) = items.split_at_mut(middle);
    let mut add_lesser = |nodes: &mut Vec<Node>| (add_subtree(lesser, first, depth + 1, nodes), nodes.len());
    let mut add_greater = |nodes: &mut Vec<Node>| add_subtree(greater, first + middle, depth + 1, nodes);
    let ((one, second), other) = if is_large {
        let mut later = Vec::new();
        let both = rayon::join(|| add_lesser(nodes), || add_greater(&mut later));
        nodes.append(&mut later);
        both
    } else {
        (add_lesser(nodes), add_greater(nodes))
    };
    let content = Content::Children { to_second: (second - root) as u32, axis: axis as u8 };
    nodes[root] = Node { bounds: one.union(other), content };
    nodes[root].bounds
}

/// The surface area heuristic: a ray enters a box in proportion to its area, so the best split has the least sum of
/// area times triangles. Returns how many go first, or `None` if it cannot tell them apart.
fn split_by_area(items: &mut [Item], axis: usize, centres: Bounds) -> Option<usize> {
    let scale = BINS as f32 / (centres.max[axis] - centres.min[axis]);
    let bin_of = |item: &Item| (((item.centre()[axis] - centres.min[axis]) * scale) as usize).min(BINS - 1);
    let mut bins = [Bin::EMPTY; BINS];
    for item in &*items {
        bins[bin_of(item)].add(Bin { bounds: item.bounds, count: 1 });
    }
    let (mut up_to, mut from) = (bins, bins);
    for bin in 1..BINS {
        up_to[bin].add(up_to[bin - 1]);
        from[BINS - 1 - bin].add(from[BINS - bin]);
    }
    let splits = (1..BINS).filter(|&bin| up_to[bin - 1].count > 0 && from[bin].count > 0);
    let (_, split) =
        splits.map(|bin| (up_to[bin - 1].cost() + from[bin].cost(), bin)).min_by(|a, b| a.0.total_cmp(&b.0))?;
    let mut lesser = 0;
    for index in 0..items.len() {
        if bin_of(&items[index]) < split {
            items.swap(lesser, index);
            lesser += 1;
        }
    }
    Some(lesser)
}

fn split_in_half(items: &mut [Item], axis: usize) -> usize {
    items.sort_by(|a, b| a.centre()[axis].total_cmp(&b.centre()[axis]));
    items.len() / 2
}

#[derive(Clone, Copy)]
struct Bin {
    bounds: Bounds,
    count: usize,
}

impl Bin {
    const EMPTY: Self = Self { bounds: Bounds::EMPTY, count: 0 };

    fn add(&mut self, other: Self) {
        *self = Self { bounds: self.bounds.union(other.bounds), count: self.count + other.count };
    }

    fn cost(self) -> f64 {
        let size = self.bounds.max.as_dvec3() - self.bounds.min.as_dvec3();
        (size.x * size.y + size.y * size.z + size.z * size.x) * self.count as f64
    }
}
