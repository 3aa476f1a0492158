//! The built-in shapes, as lists for [`Mesh::new`](crate::Mesh::new).
//!
//! Each is centred on the origin and has normals and texture coordinates. Vertices that meet at a seam or a pole have
//! the very same position, so no crack can open there.

use glam::{DVec3, Vec2, Vec3};
use scanlua_math::sin_cos;

use crate::{Error, MeshData, limits};

/// A rectangle in y = 0 that faces +y.
pub fn plane(width: f32, depth: f32) -> MeshData {
    let mut data = MeshData::default();
    let size = Vec3::new(width, 0.0, depth).as_dvec3();
    add_sheet(&mut data, 1, 1, |u, v| (DVec3::new(u - 0.5, 0.0, v - 0.5) * size, DVec3::Y));
    data
}

/// A box with a whole texture on each face.
pub fn cube(size: Vec3) -> MeshData {
    let mut data = MeshData::default();
    for normal in DVec3::AXES.into_iter().flat_map(|axis| [axis, DVec3::ZERO - axis]) {
        let down = if normal.y == 0.0 { DVec3::NEG_Y } else { DVec3::Z * normal.y };
        let corner = |u: f64, v: f64| normal / 2.0 + normal.cross(down) * (u - 0.5) + down * (v - 0.5);
        add_sheet(&mut data, 1, 1, |u, v| (corner(u, v) * size.as_dvec3(), normal));
    }
    data
}

/// A sphere around y, with `segments / 2` rings.
pub fn sphere(radius: f32, segments: u32) -> Result<MeshData, Error> {
    revolve(segments, segments / 2, |v| {
        let (out, up) = sin_cos(180.0 * v);
        Profile { out: out * f64::from(radius), up: up * f64::from(radius), normal: (out, up) }
    })
}

/// A ring around y, whose `tube` has `segments / 2` sides.
pub fn torus(radius: f32, tube: f32, segments: u32) -> Result<MeshData, Error> {
    revolve(segments, segments / 2, |v| {
        let (out, up) = sin_cos(360.0 * v);
        Profile { out: f64::from(radius) + out * f64::from(tube), up: up * f64::from(tube), normal: (out, up) }
    })
}

/// A capped cylinder around y.
pub fn cylinder(radius: f32, height: f32, segments: u32) -> Result<MeshData, Error> {
    check_segments(segments, 4)?;
    let (radius, height) = (f64::from(radius), f64::from(height));
    let mut data = revolve(segments, 1, |v| Profile { out: radius, up: (0.5 - v) * height, normal: (1.0, 0.0) })?;
    add_cap(&mut data, segments, radius, height, 1.0);
    add_cap(&mut data, segments, radius, height, -1.0);
    Ok(data)
}

/// A capped cone around y, with its tip at the top.
pub fn cone(radius: f32, height: f32, segments: u32) -> Result<MeshData, Error> {
    let (radius, height) = (f64::from(radius), f64::from(height));
    let slope = DVec3::new(height, radius, 0.0).normalize_or(DVec3::Y);
    let side = |v| Profile { out: radius * v, up: (0.5 - v) * height, normal: (slope.x, slope.y) };
    let mut data = revolve(segments, 1, side)?;
    // The second triangle of each quad has two corners at the tip.
    data.indices = data.indices.map(|quads| quads.chunks(6).flat_map(|quad| &quad[..3]).copied().collect());
    add_cap(&mut data, segments, radius, height, -1.0);
    Ok(data)
}

/// A point of the outline that is swept around y, and its normal, each as away from the axis and up.
struct Profile {
    out: f64,
    up: f64,
    normal: (f64, f64),
}

fn check_segments(segments: u32, triangles_each: u64) -> Result<(), Error> {
    if segments < 3 {
        Err(Error::Invalid(format!("a round shape needs at least 3 segments, not {segments}")))
    } else if u64::from(segments) * triangles_each > limits::PRIMITIVES as u64 {
        Err(Error::Limit { what: "triangles in a mesh", limit: limits::PRIMITIVES })
    } else {
        Ok(())
    }
}

fn revolve(segments: u32, rings: u32, profile: impl Fn(f64) -> Profile) -> Result<MeshData, Error> {
    check_segments(segments, 2 * u64::from(rings))?;
    let mut data = MeshData::default();
    add_sheet(&mut data, segments, rings, |u, v| {
        let (Profile { out, up, normal }, outward) = (profile(v), outward(u));
        ((outward * out).with_y(up), (outward * normal.0).with_y(normal.1))
    });
    Ok(data)
}

fn outward(turns: f64) -> DVec3 {
    let (sin, cos) = sin_cos(360.0 * turns);
    DVec3::new(sin, 0.0, cos)
}

fn add_vertex(data: &mut MeshData, position: DVec3, normal: DVec3, u: f64, v: f64) {
    // Adding zero turns −0 into 0.
    data.positions.push(position.as_vec3() + 0.0);
    data.normals.push(normal.as_vec3() + 0.0);
    data.uvs.push(Vec2::new(u as f32, v as f32));
}

/// A grid of quads. Seen from the front, `vertex` goes right with u and down with v, and gives position and normal.
fn add_sheet(data: &mut MeshData, columns: u32, rows: u32, vertex: impl Fn(f64, f64) -> (DVec3, DVec3)) {
    for (row, column) in (0..=rows).flat_map(|row| (0..=columns).map(move |column| (row, column))) {
        if row < rows && column < columns {
            let top = data.positions.len() as u32;
            let bottom = top + columns + 1;
            data.indices.get_or_insert_default().extend([top, bottom, bottom + 1, top, bottom + 1, top + 1]);
        }
        let (u, v) = (f64::from(column) / f64::from(columns), f64::from(row) / f64::from(rows));
        let (position, normal) = vertex(u, v);
        add_vertex(data, position, normal, u, v);
    }
}

/// A disc at the top (`side` = 1) or the bottom (−1), textured like that face of a cube.
fn add_cap(data: &mut MeshData, segments: u32, radius: f64, height: f64, side: f64) {
    let centre = data.positions.len() as u32;
    let rim = (0..segments).map(|i| outward(f64::from(i) / f64::from(segments)));
    for at in [DVec3::ZERO].into_iter().chain(rim) {
        let position = (at * radius).with_y(side * height / 2.0);
        add_vertex(data, position, DVec3::Y * side, 0.5 + at.x / 2.0, 0.5 + side * at.z / 2.0);
    }
    for i in 0..segments {
        let (this, next) = (centre + 1 + i, centre + 1 + (i + 1) % segments);
        data.indices.get_or_insert_default().extend(if side > 0.0 {
            [centre, this, next]
        } else {
            [centre, next, this]
        });
    }
}

/// Cuts a flat polygon into triangles that wind as it does, as indices into it.
///
/// A convex one is fanned from its first vertex. A concave one has its ears clipped, which can take time that grows
/// with the square of its corners.
pub fn triangulate(polygon: &[Vec3]) -> Vec<[u32; 3]> {
    if is_convex(polygon) {
        return (2..polygon.len() as u32).map(|i| [0, i - 1, i]).collect();
    }
    let normal = area_normal(polygon);
    let dropped = normal.abs().max_position();
    let flat = polygon.iter().map(|corner| [1, 2].map(|axis| f64::from(corner[(dropped + axis) % 3])));
    let mut indices: Vec<u32> = Vec::new();
    earcut::Earcut::new().earcut(flat, &[], &mut indices);
    let is_backward = |triangle: [u32; 3]| area_normal(&triangle.map(|i| polygon[i as usize])).dot(normal) < 0.0;
    indices.as_chunks().0.iter().map(|&[a, b, c]| if is_backward([a, b, c]) { [a, c, b] } else { [a, b, c] }).collect()
}

/// Whether no corner of a flat polygon turns against its winding.
pub fn is_convex(polygon: &[Vec3]) -> bool {
    let normal = area_normal(polygon);
    if polygon.len() <= 3 || !normal.is_finite() {
        return true;
    }
    // A repeated vertex would hide the turn between its neighbours.
    let corners =
        polygon.chunk_by(Vec3::eq).map(|repeats| repeats[0]).skip(usize::from(polygon.first() == polygon.last()));
    let around = |skip| corners.clone().cycle().skip(skip);
    // Rounding may dent a straight side a little.
    let tolerance = -1e-7 * normal.length_squared() / polygon.len() as f64;
    let mut triples = corners.clone().zip(around(1)).zip(around(2));
    !triples.any(|((a, b), c)| area_normal(&[a, b, c]).dot(normal) < tolerance)
}

/// The normal whose length is twice the area.
fn area_normal(polygon: &[Vec3]) -> DVec3 {
    let spoke = |i: usize| polygon[i].as_dvec3() - polygon[0].as_dvec3();
    (2..polygon.len()).map(|i| spoke(i - 1).cross(spoke(i))).sum()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;
    use std::f32::consts::PI;

    use super::*;

    fn triangles(data: &MeshData) -> Vec<[usize; 3]> {
        data.indices.as_ref().unwrap().as_chunks().0.iter().map(|corners| corners.map(|i| i as usize)).collect()
    }

    fn solids() -> [(MeshData, f32); 5] {
        [
            (cube(Vec3::new(1.0, 2.0, 3.0)), 6.0),
            (sphere(2.0, 101).unwrap(), 4.0 / 3.0 * PI * 8.0),
            (torus(2.0, 0.5, 101).unwrap(), 2.0 * PI * PI * 2.0 * 0.25),
            (cylinder(2.0, 3.0, 101).unwrap(), PI * 4.0 * 3.0),
            (cone(2.0, 3.0, 101).unwrap(), PI * 4.0),
        ]
    }

    #[test]
    fn solids_are_watertight_to_the_bit() {
        for (data, _) in solids() {
            let mut edges = BTreeMap::<_, i32>::new();
            for corners in triangles(&data) {
                let [a, b, c] = corners.map(|i| data.positions[i].to_array().map(f32::to_bits));
                for (from, to) in [(a, b), (b, c), (c, a)] {
                    *edges.entry((from.min(to), from.max(to))).or_default() += from.cmp(&to) as i32;
                }
            }
            assert!(edges.values().all(|&balance| balance == 0));
        }
    }

    #[test]
    fn solids_have_their_volume_and_face_outward() {
        for (data, expected) in solids() {
            let mut volume = 0.0;
            for corners in triangles(&data) {
                let [a, b, c] = corners.map(|i| data.positions[i]);
                volume += a.dot(b.cross(c)) / 6.0;
                let face = (b - a).cross(c - a).try_normalize();
                assert!(face.is_none_or(|face| corners.iter().all(|&i| data.normals[i].dot(face) > 0.99)));
            }
            assert!((volume / expected - 1.0).abs() < 0.01, "{volume} is not {expected}");
        }
    }

    #[test]
    fn a_plane_faces_up_with_its_textures_top_at_the_back() {
        let data = plane(2.0, 4.0);
        assert_eq!((data.positions[0], data.uvs[0]), (Vec3::new(-1.0, 0.0, -2.0), Vec2::ZERO));
        assert_eq!(triangles(&data), [[0, 2, 3], [0, 3, 1]]);
    }

    #[test]
    fn too_few_and_too_many_segments_are_refused() {
        assert!(matches!(cone(1.0, 1.0, 2), Err(Error::Invalid(_))));
        assert!(matches!(sphere(1.0, 7072), Err(Error::Limit { .. })));
        assert!(matches!(cylinder(1.0, 1.0, u32::MAX), Err(Error::Limit { .. })));
    }

    #[test]
    fn a_convex_polygon_is_fanned_even_with_a_straight_corner() {
        let square = [(0.0, 0.0), (1.0, 0.0), (2.0, 0.0), (2.0, 2.0), (0.0, 2.0)].map(|(x, y)| Vec3::new(x, y, x));
        assert_eq!(triangulate(&square), [[0, 1, 2], [0, 2, 3], [0, 3, 4]]);
        assert!(triangulate(&square[..2]).is_empty());
    }

    #[test]
    fn a_concave_polygon_keeps_its_area_and_winding_in_any_plane_from_any_start() {
        let ell = [(0.0, 0.0), (3.0, 0.0), (3.0, 1.0), (1.0, 1.0), (1.0, 1.0), (1.0, 3.0), (0.0, 3.0)];
        for (right, up) in [(Vec3::X, Vec3::Y), (Vec3::Y, Vec3::X), (Vec3::X, Vec3::Z), (Vec3::Y, Vec3::Z)] {
            for start in 0..ell.len() {
                let mut polygon = ell.map(|(x, y)| right * x + up * y);
                polygon.rotate_left(start);
                let area = |corners: [u32; 3]| {
                    let [a, b, c] = corners.map(|i| polygon[i as usize]);
                    (b - a).cross(c - a).dot(right.cross(up)) / 2.0
                };
                let areas: Vec<_> = triangulate(&polygon).into_iter().map(area).collect();
                assert!(areas.iter().all(|&area| area >= 0.0));
                assert_eq!(areas.iter().sum::<f32>(), 5.0);
            }
        }
    }
}
