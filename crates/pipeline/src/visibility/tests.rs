use std::f32::consts::{PI, TAU};

use fearless_simd::{Level, dispatch, f32x16, prelude::*};
use glam::{DVec4, Quat, Vec3, vec3};
use proptest::prelude::*;

use super::Primitive;
use super::bsp::Bsp;
use super::bvh::{Bvh, Rays};
use super::painter::sort_far_to_near;
use crate::testing::{check, levels};
use crate::{Error, MeshData, Topology, limits, shapes};

fn triangles(corners: impl IntoIterator<Item = [Vec3; 3]>) -> Vec<Primitive> {
    let triangle = |(corners, index)| Primitive { corners, topology: Topology::Triangles, draw: 7, index };
    corners.into_iter().zip(0..).map(triangle).collect()
}

fn facing_z(z: f32, size: f32) -> [Vec3; 3] {
    [vec3(-size, -size, z), vec3(size, -size, z), vec3(0.0, size, z)]
}

/// Two triangles for each cell of a grid that wraps round in its first coordinate.
fn wrapped(columns: u32, rows: u32, at: impl Fn(f32, f32) -> Vec3) -> Vec<Primitive> {
    let corner = |i: u32, j: u32| at((i % columns) as f32 / columns as f32 * TAU, j as f32 / rows as f32);
    let cells = (0..rows).flat_map(|j| (0..columns).map(move |i| (i, j)));
    let quads = cells.map(|(i, j)| [corner(i, j), corner(i + 1, j), corner(i + 1, j + 1), corner(i, j + 1)]);
    triangles(quads.flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]))
}

fn ring(angle: f32, radius: f32, y: f32) -> Vec3 {
    vec3(libm::cosf(angle) * radius, y, libm::sinf(angle) * radius)
}

fn sphere(segments: u32) -> Vec<Primitive> {
    wrapped(segments, segments / 2, |angle, v| ring(angle, libm::sinf(v * PI).max(0.0), libm::cosf(v * PI)))
}

fn point(reach: f32) -> impl Strategy<Value = Vec3> {
    prop::array::uniform3(-reach..reach).prop_map(Vec3::from)
}

/// Triangles that cut through each other.
fn soup() -> impl Strategy<Value = Vec<Primitive>> {
    let triangle = (point(1.0), [point(0.7), point(0.7), point(0.7)]).prop_map(|(at, corners)| corners.map(|c| at + c));
    prop::collection::vec(triangle, 0..120).prop_map(triangles)
}

/// Any numbers at all, with corners that often repeat.
fn wild() -> impl Strategy<Value = Vec<Primitive>> {
    let number = prop_oneof![8 => (-2..3).prop_map(|whole| whole as f32), 2 => any::<f32>(), 1 => prop::num::f32::ANY];
    let corners = prop::array::uniform3(prop::array::uniform3(number).prop_map(Vec3::from));
    prop::collection::vec(corners, 0..40).prop_map(triangles)
}

/// The model of a hit: its t, from the plane and three cross products in double precision.
fn hit(primitive: &Primitive, origin: Vec3, direction: Vec3) -> Option<f64> {
    let ([a, b, c], normal) = (primitive.corners.map(Vec3::as_dvec3), primitive.area_normal());
    let t = normal.dot(a - origin.as_dvec3()) / normal.dot(direction.as_dvec3());
    let point = origin.as_dvec3() + t * direction.as_dvec3();
    let is_inside =
        [(a, b), (b, c), (c, a)].iter().all(|&(from, to)| (to - from).cross(point - from).dot(normal) >= 0.0);
    (t >= 0.0 && is_inside).then_some(t)
}

fn first_hit(primitives: &[Primitive], origin: Vec3, direction: Vec3) -> Option<(f64, u32)> {
    let hits = primitives.iter().filter_map(|primitive| Some((hit(primitive, origin, direction)?, primitive.index)));
    hits.min_by(|one, other| one.0.total_cmp(&other.0))
}

fn painted(tree: &Bsp, viewer: DVec4) -> Vec<Primitive> {
    let mut order = vec![9];
    tree.back_to_front(viewer, &mut order);
    assert_eq!(order.len(), tree.pieces().len());
    order.iter().map(|&piece| tree.pieces()[piece as usize]).collect()
}

fn last_painted(painted: &[Primitive], origin: Vec3, direction: Vec3) -> Option<u32> {
    painted.iter().rfind(|piece| hit(piece, origin, direction).is_some()).map(|piece| piece.index)
}

fn cast(level: Level, tree: &Bvh, origin: Vec3, directions: [Vec3; 16], sides: (bool, bool)) -> [(f32, u32); 16] {
    dispatch!(level, simd => {
        let rays = Rays {
            origin: origin.to_array().map(|coordinate| f32x16::splat(simd, coordinate)),
            direction: [0, 1, 2].map(|axis| f32x16::from_fn(simd, |lane| directions[lane][axis])),
            t_min: f32x16::splat(simd, 0.0),
            t_max: f32x16::splat(simd, 100.0),
        };
        let (t, index) = tree.cast(simd, &rays, |_| sides);
        std::array::from_fn(|lane| (t[lane], index[lane]))
    })
}

/// Also checks that every vector level gives the same bits.
fn cast_everywhere(tree: &Bvh, origin: Vec3, directions: [Vec3; 16]) -> [(f32, u32); 16] {
    let all: Vec<_> = levels().into_iter().map(|level| cast(level, tree, origin, directions, (true, true))).collect();
    assert!(all.iter().map(|hits| hits.map(|(t, index)| (t.to_bits(), index))).is_sorted_by(|one, other| one == other));
    all[0]
}

#[test]
fn the_painter_goes_from_far_to_near_with_ties_in_call_order() {
    let mut order = vec![9];
    sort_far_to_near(
        &triangles([1.0, -5.0, 1.0, 3.0].map(|z| facing_z(z, 1.0))),
        |point| -point.z,
        DVec4::Z,
        &mut Vec::new(),
        &mut order,
    );
    assert_eq!(order, [1, 0, 2, 3]);
}

#[test]
fn the_painter_gets_cubes_on_a_floor_right_from_every_side() {
    let placed = |mesh: MeshData, at: Vec3| {
        let corners: Vec<_> = mesh.indices.unwrap().iter().map(|&index| mesh.positions[index as usize] + at).collect();
        corners.as_chunks().0.to_vec()
    };
    let cubes = [-0.8, 0.8].map(|x| placed(shapes::cube(Vec3::ONE), Vec3::X * x));
    let scene = triangles([cubes.concat(), placed(shapes::plane(8.0, 8.0), Vec3::Y * -0.6)].concat());
    check(
        60,
        (0.0..TAU, 0.5..5.0f32, any::<bool>(), prop::collection::vec(point(1.3), 100)),
        |(angle, y, is_head_on, targets)| {
            let eye = if is_head_on { vec3(angle - PI, y, 5.0) } else { ring(angle, 5.0, y) };
            let forward = if is_head_on { -Vec3::Z } else { -eye };
            let mut order = Vec::new();
            sort_far_to_near(
                &scene,
                |point| point.dot(forward),
                eye.as_dvec3().extend(1.0),
                &mut Vec::new(),
                &mut order,
            );
            let painted: Vec<_> = order.iter().map(|&index| scene[index as usize]).collect();
            for direction in targets.into_iter().map(|target| target - eye) {
                assert_eq!(last_painted(&painted, eye, direction), first_hit(&scene, eye, direction).map(|hit| hit.1));
            }
        },
    );
}

#[test]
fn a_bsp_tree_paints_the_nearest_triangle_last() {
    check(40, (soup(), point(3.0), prop::collection::vec(point(1.0), 100)), |(soup, eye, targets)| {
        let tree = Bsp::build(&soup).unwrap();
        let [near, distant] = [1.0, 0.0].map(|w| painted(&tree, eye.as_dvec3().extend(w)));
        for target in targets {
            let far_back = target + eye.normalize() * 9.0;
            for (painted, origin) in [(&near, eye), (&distant, far_back)] {
                let nearest = first_hit(&soup, origin, target - origin).map(|(_, index)| index);
                assert_eq!(last_painted(painted, origin, target - origin), nearest);
            }
        }
    });
}

#[test]
fn pieces_add_up_to_their_triangle_and_face_its_way() {
    check(20, soup(), |soup| {
        let mut missing: Vec<_> = soup.iter().map(Primitive::area_normal).collect();
        for piece in Bsp::build(&soup).unwrap().pieces() {
            assert_eq!(piece.draw, 7);
            missing[piece.index as usize] -= piece.area_normal();
        }
        assert!(missing.iter().all(|area| area.length() < 1e-4));
    });
}

#[test]
fn lines_are_cut_and_points_are_placed() {
    let mut scene = triangles([facing_z(0.0, 1.0), [Vec3::Z, -Vec3::Z, -Vec3::Z], [vec3(1.0, 1.0, -2.0); 3]]);
    (scene[1].topology, scene[2].topology) = (Topology::Lines, Topology::Points);
    let mut order = painted(&Bsp::build(&scene).unwrap(), DVec4::new(0.0, 0.0, 5.0, 1.0));
    order[..2].sort_by_key(|piece| piece.index);
    let line = |from, to| Primitive { corners: [from, to, to], ..scene[1] };
    assert_eq!(order, [line(Vec3::ZERO, -Vec3::Z), scene[2], scene[0], line(Vec3::Z, Vec3::ZERO)]);
}

#[test]
fn decals_on_a_tilted_wall_stay_in_call_order() {
    check(200, (point(3.0), point(20.0)), |(turn, place)| {
        let placed = |size| facing_z(0.0, size).map(|corner| Quat::from_scaled_axis(turn) * corner + place);
        let scene = triangles([0.05, 10.0, 0.01, 1.0].map(placed));
        assert_eq!(painted(&Bsp::build(&scene).unwrap(), DVec4::W), scene);
    });
}

#[test]
fn a_vast_floor_does_not_swallow_what_stands_on_it() {
    let scene = triangles([facing_z(0.01, 1.0), facing_z(0.0, 1e9), facing_z(-0.01, 1.0)]);
    assert_eq!(painted(&Bsp::build(&scene).unwrap(), DVec4::Z), [scene[2], scene[1], scene[0]]);
}

#[test]
fn large_convex_meshes_make_modest_trees() {
    let tilt = Quat::from_scaled_axis(Vec3::splat(0.5));
    let cone = wrapped(20_000, 1, |angle, v| tilt * ring(angle, v, v));
    let cylinder = wrapped(20_000, 1, |angle, v| tilt * ring(angle, 1.0, v));
    let stack = triangles((0..40_000).map(|z| facing_z(z as f32, 1.0)));
    for mesh in [sphere(316), cone, cylinder, stack] {
        // A list in place of a tree would run into the limit on steps.
        let pieces = Bsp::build(&mesh).unwrap().pieces().len();
        assert!(pieces < 3 * mesh.len(), "{pieces} pieces of {}", mesh.len());
    }
}

#[test]
fn a_bsp_tree_has_limits() {
    let limit = |scene: Vec<Primitive>| match Bsp::build(&scene) {
        Err(Error::Limit { limit, .. }) => limit,
        _ => 0,
    };
    assert_eq!(limit(triangles(vec![facing_z(0.0, 1.0); limits::BSP_PRIMITIVES + 1])), limits::BSP_PRIMITIVES);
    let turned = |turns| {
        (0..turns).fold(facing_z((turns / 3) as f32 / 300.0, 9.0), |corners, _| corners.map(|c| vec3(c.y, c.z, c.x)))
    };
    assert_eq!(limit(triangles((0..900).map(turned))), limits::BSP_PIECES);
}

#[test]
fn degenerate_and_huge_triangles_are_survived() {
    check(300, (wild(), wild()), |(scene, rays)| {
        let kept = painted(&Bsp::build(&scene).unwrap(), DVec4::W);
        assert!(scene.iter().all(|whole| whole.is_finite() == kept.iter().any(|piece| piece.index == whole.index)));
        let tree = Bvh::build(&scene);
        for ray in rays {
            let hits = cast_everywhere(&tree, ray.corners[0], std::array::from_fn(|lane| ray.corners[lane % 3]));
            assert!(hits.iter().all(|(t, _)| (0.0..=100.0).contains(t)));
        }
    });
}

#[test]
fn rays_take_their_first_hit() {
    check(200, (soup(), point(3.0), prop::array::uniform16(point(1.0))), |(soup, eye, targets)| {
        let directions = targets.map(|target| target - eye);
        for ((t, index), direction) in cast_everywhere(&Bvh::build(&soup), eye, directions).into_iter().zip(directions)
        {
            let expected = first_hit(&soup, eye, direction).unwrap_or((100.0, u32::MAX));
            assert!(index == expected.1 && (f64::from(t) - expected.0).abs() < 1e-3, "{t} {index} {expected:?}");
        }
    });
}

#[test]
fn no_ray_slips_through_an_edge_or_a_corner() {
    let sphere = sphere(128);
    let tree = Bvh::build(&sphere);
    for origin in [Vec3::ZERO, vec3(0.3, -0.2, 0.1)] {
        for group in sphere.chunks_exact(8) {
            let directions = std::array::from_fn(|lane| {
                let [a, b, _] = group[lane / 2].corners;
                a.lerp(b, (lane % 2) as f32 / 2.0) - origin
            });
            assert!(cast_everywhere(&tree, origin, directions).iter().all(|(t, _)| (t - 1.0).abs() < 1e-3));
        }
    }
}

#[test]
fn a_ray_heeds_sides_and_takes_the_earliest_of_equals() {
    let [a, b, c] = facing_z(1.0, 1.0);
    let tree = Bvh::build(&triangles((1..40).rev().map(|size| facing_z(0.0, size as f32)).chain([[a, c, b]])));
    let seen = |sides| cast(Level::new(), &tree, Vec3::Z * 3.0, [-Vec3::Z; 16], sides)[0];
    assert_eq!([(true, true), (true, false), (false, false)].map(seen), [(2.0, 39), (3.0, 0), (100.0, u32::MAX)]);
}

#[test]
fn the_most_lopsided_scene_fits_the_stack() {
    let scene = triangles(
        (0..2500).map(|i| facing_z(-libm::exp2f(i as f32 / 10.0 - 125.0), 1e-30)).chain([facing_z(0.0, 1.0)]),
    );
    assert_eq!(cast_everywhere(&Bvh::build(&scene), Vec3::Z, [-Vec3::Z; 16])[0], (1.0, 2500));
}
