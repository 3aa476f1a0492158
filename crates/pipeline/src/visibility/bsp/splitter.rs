//! Which plane divides a cell. Any of its triangles' would be correct; a good one halves it and cuts few.

use glam::DVec3;

use super::Part;
use super::plane::{Plane, Side};
use crate::visibility::Primitive;

/// In a cell of up to this many parts, a lopsided tree costs less than the search for a better one.
const SMALL: usize = 12;
/// How many parts offer their planes.
const CANDIDATES: usize = 4;

/// A plane, and the primitive that it was made to hold. One that holds none has whole parts on both sides. Either way,
/// each side gets fewer parts than the cell had.
pub(super) fn choose<'a>(parts: &[Part<'a>]) -> (Plane, Option<&'a Primitive>) {
    if parts.len() <= SMALL {
        return (widest_plane(parts, &parts[0]), Some(parts[0].source));
    }
    let sample: Vec<_> = scattered(parts, 32 + parts.len() / 64).collect();
    let faces = scattered(parts, CANDIDATES).map(|part| (Tally::of(&Plane::of(part.source), &sample).cost(), part));
    let (face_cost, face) = cheapest(faces).unwrap_or((usize::MAX, &parts[0]));

    // All of a convex solid is behind each of its faces, which would make its tree a list, built in quadratic time.
    // Planes that stand on an edge, or across an axis, go through it.
    let dividers = scattered(parts, CANDIDATES).zip(0..).filter_map(edge_plane).chain(median_planes(&sample));
    let dividers = dividers.filter_map(|plane| {
        let tally = Tally::of(&plane, &sample);
        (tally.behind > 0 && tally.in_front > 0).then(|| (tally.cost(), plane))
    });
    match cheapest(dividers) {
        Some((cost, plane)) if cost < face_cost => (plane, None),
        _ => (widest_plane(parts, face), Some(face.source)),
    }
}

/// Up to `count` parts, in golden-ratio steps, which no regular mesh falls in with.
fn scattered<'a, 'b>(parts: &'a [Part<'b>], count: usize) -> impl Iterator<Item = &'a Part<'b>> {
    (0..count.min(parts.len())).map(move |step| {
        let share = u64::from((step as u32 + 1).wrapping_mul(0x9e37_79b9));
        &parts[if count >= parts.len() { step } else { ((share * parts.len() as u64) >> 32) as usize }]
    })
}

fn cheapest<T>(options: impl Iterator<Item = (usize, T)>) -> Option<(usize, T)> {
    options.min_by_key(|option| option.0)
}

/// The plane of the largest triangle that `part` lies flat on. A decal's own plane is too rough to hold its wall.
fn widest_plane(parts: &[Part<'_>], part: &Part<'_>) -> Plane {
    let area = |part: &Part<'_>| part.source.area_normal().length_squared();
    let (mut widest, mut to_beat) = (Plane::of(part.source), 4.0 * area(part));
    for other in parts {
        if area(other) > to_beat && Plane::of(other.source).side(&part.corners) == Side::Within {
            (widest, to_beat) = (Plane::of(other.source), 4.0 * area(other));
        }
    }
    widest
}

/// The plane that stands upright on one of a part's edges.
fn edge_plane((part, edge): (&Part<'_>, usize)) -> Option<Plane> {
    let [from, to] = [edge, edge + 1].map(|corner| DVec3::from(part.corners[corner % part.corners.len()]));
    Some(Plane::through(from, (to - from).cross(Plane::of(part.source).normal()).try_normalize()?))
}

/// For each axis, the plane across it through the middlemost corner.
fn median_planes(sample: &[&Part<'_>]) -> [Plane; 3] {
    let mut corners: Vec<_> = sample.iter().map(|part| part.corners[0]).collect();
    [0, 1, 2].map(|axis| {
        let median = corners.select_nth_unstable_by(sample.len() / 2, |a, b| a[axis].total_cmp(&b[axis])).1[axis];
        Plane::through(DVec3::AXES[axis] * median, DVec3::AXES[axis])
    })
}

#[derive(Default)]
struct Tally {
    within: usize,
    behind: usize,
    in_front: usize,
    cut: usize,
}

impl Tally {
    fn of(plane: &Plane, sample: &[&Part<'_>]) -> Self {
        let mut tally = Self::default();
        for part in sample {
            *match plane.side(&part.corners) {
                Side::Within => &mut tally.within,
                Side::Behind => &mut tally.behind,
                Side::InFront => &mut tally.in_front,
                Side::Both => &mut tally.cut,
            } += 1;
        }
        tally
    }

    /// The pairs of parts that still share a cell, and a fine for each cut.
    fn cost(&self) -> usize {
        let all = self.within + self.behind + self.in_front + self.cut;
        (self.behind + self.cut).pow(2) + (self.in_front + self.cut).pow(2) + self.cut * all
    }
}
