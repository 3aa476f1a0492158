//! The worked values and the properties of triangle coverage, against a scalar model.

use std::collections::BTreeSet;

use fearless_simd::{Level, Simd, dispatch, f32x16, mask32x16, prelude::*, u32x16};
use glam::{DVec2, I64Vec2, IVec2, Vec3, dvec2};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use scanlua_raster::kernels::coverage::Sink;
use scanlua_raster::kernels::lanes::{bits, set_bits};
use scanlua_raster::kernels::setup::{Rules, Triangle, Triangles, sample_offset};
use scanlua_raster::kernels::tile::Block;
use scanlua_raster::{Blend, FillRule, fill_triangle, kernels};

type Pixels = BTreeSet<(i32, i32)>;

fn filled(corners: [DVec2; 3], rule: FillRule) -> Pixels {
    let mut pixels = Pixels::new();
    assert!(fill_triangle(corners, rule, |pixel| assert!(pixels.insert(pixel.into()))));
    pixels
}

fn picture(pixels: &Pixels) -> Vec<String> {
    (0..6).map(|y| (0..6).map(|x| if pixels.contains(&(x, y)) { '#' } else { '.' }).collect()).collect()
}

const UPPER: [DVec2; 3] = [dvec2(0.0, 0.0), dvec2(5.0, 0.0), dvec2(5.0, 5.0)];
const LOWER: [DVec2; 3] = [dvec2(0.0, 0.0), dvec2(0.0, 5.0), dvec2(5.0, 5.0)];

#[test]
fn the_top_left_rule_gives_the_diagonal_to_the_upper_half() {
    let (upper, lower) = (filled(UPPER, FillRule::TopLeft), filled(LOWER, FillRule::TopLeft));
    assert_eq!((upper.len(), lower.len()), (15, 10));
    #[rustfmt::skip]
    assert_eq!(picture(&upper), [
        "#####.",
        ".####.",
        "..###.",
        "...##.",
        "....#.",
        "......",
    ]);
}

#[test]
fn a_square_fills_0_to_4_or_1_to_5() {
    for (rule, side) in [(FillRule::TopLeft, 0..=4), (FillRule::BottomRight, 1..=5)] {
        let (upper, lower) = (filled(UPPER, rule), filled(LOWER, rule));
        let square: Pixels = side.clone().flat_map(|x| side.clone().map(move |y| (x, y))).collect();
        assert!(upper.is_disjoint(&lower));
        assert_eq!(&upper | &lower, square);
    }
}

#[test]
fn corners_out_of_range_are_refused() {
    for far in [16_385.0, f64::NAN, f64::INFINITY] {
        assert!(!fill_triangle([DVec2::ZERO, DVec2::X, dvec2(0.0, far)], FillRule::TopLeft, |_| panic!("plotted")));
    }
}

/// The model: nudge the sample toward the side that owns edges, by less than any edge can tell, and test it.
fn covers(corners: [IVec2; 3], sample: IVec2, rule: FillRule) -> bool {
    let nudge = if rule == FillRule::TopLeft { 1 } else { -1 };
    let sides = [0, 1, 2].map(|i| {
        let (from, to): (I64Vec2, I64Vec2) = (corners[i].into(), corners[(i + 1) % 3].into());
        let edge = to - from;
        (edge.perp_dot(sample.as_i64vec2() - from), -edge.y * nudge, edge.x * nudge).cmp(&(0, 0, 0))
    });
    sides[0].is_ne() && sides == [sides[0]; 3]
}

/// Pixel, sample and depth.
#[derive(Default)]
struct Found(Vec<(IVec2, usize, f32)>);

impl<const N: usize> Sink<N> for Found {
    fn block<S: Simd>(&mut self, _: S, block: Block, covered: [mask32x16<S>; N], depth: [f32x16<S>; N]) {
        for sample in 0..N {
            let pixel = |lane: usize| block.origin() + IVec2::new(lane as i32 % 4, lane as i32 / 4);
            self.0.extend(set_bits(bits(covered[sample])).map(|lane| (pixel(lane), sample, depth[sample][lane])));
        }
    }
}

const TILE_ORIGIN: IVec2 = IVec2::new(64, 128);

fn depth_at(subpixel: IVec2) -> f32 {
    0.5 + (subpixel.x - 2 * subpixel.y) as f32 * 2e-8
}

fn check<const N: usize>(found: &Found, corners: [IVec2; 3], rule: FillRule) {
    let position = |pixel: IVec2, sample| (TILE_ORIGIN + pixel) * 256 + sample_offset::<N>(sample);
    let samples = (0..64 * 64).flat_map(|i| (0..N).map(move |sample| (IVec2::new(i % 64, i / 64), sample)));
    let expected = samples.filter(|&(pixel, sample)| covers(corners, position(pixel, sample), rule));
    let mut actual: Vec<_> = found.0.iter().map(|&(pixel, sample, _)| (pixel, sample)).collect();
    actual.sort_by_key(|&(pixel, sample)| (pixel.y, pixel.x, sample));
    assert_eq!(actual, expected.collect::<Vec<_>>());
    for &(pixel, sample, depth) in &found.0 {
        assert!((depth - depth_at(position(pixel, sample))).abs() < 1e-6);
    }
}

fn check_both_set_ups<S: Simd, const N: usize>(simd: S, corners: [IVec2; 3], rule: FillRule) {
    let screen = corners.map(|corner| (corner.as_vec2() / 256.0).extend(depth_at(corner)));
    let mut found = Found::default();
    if let Some(coverage) = Triangle::snap(screen).set_up::<N>(TILE_ORIGIN, &Rules::plain(rule)) {
        coverage.walk_large(simd, &mut found);
    }
    check::<N>(&found, corners, rule);

    let triangles = Triangles::snap(&screen.map(|corner: Vec3| corner.to_array().map(|x| f32x16::splat(simd, x))));
    let coverages = triangles.set_up_small::<N>(simd, TILE_ORIGIN, &Rules::plain(rule));
    if triangles.small() & coverages.drawn != 0 {
        let mut found = Found::default();
        coverages.get(0).walk_small(simd, &mut found);
        check::<N>(&found, corners, rule);
    }
}

/// Tiny, tile-sized and far-flung, and often with edges through samples.
fn corners() -> impl Strategy<Value = [IVec2; 3]> {
    let sizes = prop::sample::select(vec![2, 15, 80, 12_000]);
    let steps = prop::sample::select(vec![1, 32, 128]);
    (sizes, steps, [0..64, 0..64]).prop_flat_map(|(size, step, centre)| {
        let reach = size * 256 / step;
        let centre = (TILE_ORIGIN + IVec2::from(centre)) * 256;
        prop::array::uniform3(
            [-reach..=reach, -reach..=reach].prop_map(move |offset| centre + IVec2::from(offset) * step),
        )
    })
}

fn rules() -> impl Strategy<Value = FillRule> {
    prop::sample::select(vec![FillRule::TopLeft, FillRule::BottomRight])
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn coverage_and_depth_match_the_model(corners in corners(), rule in rules()) {
        dispatch!(Level::new(), simd => check_both_set_ups::<_, 1>(simd, corners, rule));
        dispatch!(Level::baseline(), simd => check_both_set_ups::<_, 4>(simd, corners, rule));
    }

    #[test]
    fn vertex_order_does_not_change_coverage(halves in prop::array::uniform3([-60..60, -60..60]), rule in rules()) {
        let [a, b, c] = halves.map(|corner| IVec2::from(corner).as_dvec2() / 2.0);
        for order in [[b, c, a], [c, b, a], [a, c, b]] {
            prop_assert_eq!(filled(order, rule), filled([a, b, c], rule));
        }
    }

    #[test]
    fn vectors_blend_as_single_pixels_do(source: [u32; 16], stored: [u32; 16]) {
        for blend in [Blend::Alpha, Blend::Add, Blend::Multiply, Blend::Replace] {
            let blended = dispatch!(Level::new(), simd => {
                *kernels::blend::apply(blend, u32x16::load_array(simd, source), u32x16::load_array(simd, stored))
            });
            for lane in 0..16 {
                prop_assert_eq!(blended[lane] & 0xff_ffff, blend.apply(source[lane], stored[lane] & 0xff_ffff));
            }
        }
    }
}
