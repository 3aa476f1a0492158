//! The worked values and the properties of lines.

use glam::{DVec2, IVec2, dvec2, ivec2};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use scanlua_math::Rect;
use scanlua_raster::{Bresenham, Dda, ImplicitLine, LineAlgorithm, LineExtent, Tie, line_point, walk_line};

type Pixel = (i32, i32);

fn pixels<T>(line: impl Iterator<Item = (IVec2, T)>) -> Vec<Pixel> {
    line.map(|(pixel, _)| pixel.into()).collect()
}

fn walked(from: IVec2, to: IVec2, algorithm: LineAlgorithm, width: u32, clip: Rect) -> Vec<(IVec2, f32)> {
    let mut plotted = Vec::new();
    walk_line(from, to, algorithm, width, clip, |pixel, t| plotted.push((pixel, t)));
    plotted
}

#[test]
fn the_worked_parametric_line() {
    for t in [-2.0, 0.0, 0.25, 1.0, 3.0] {
        assert_eq!(line_point(dvec2(3.0, 5.0), dvec2(2.0, 7.0), t), dvec2(3.0 - t, 5.0 + 2.0 * t));
    }
    let holds = |extent: LineExtent| [-1.0, 0.0, 1.0, 2.0].map(|t| extent.parameters().contains(&t));
    assert_eq!(holds(LineExtent::Segment), [false, true, true, false]);
    assert_eq!(holds(LineExtent::Ray), [false, true, true, true]);
    assert_eq!(holds(LineExtent::Line), [true; 4]);
}

#[test]
fn the_worked_implicit_line() {
    let line = ImplicitLine::through(dvec2(1.0, 1.0), dvec2(6.0, 2.0));
    assert_eq!(line, ImplicitLine { a: 1.0, b: -5.0, c: 4.0 });
    assert_eq!(line.at(dvec2(3.0, 10.0)), -43.0);
}

#[test]
fn the_worked_dda_line() {
    let line = Dda::new(ivec2(0, 0), ivec2(2, 6));
    assert_eq!(pixels(line.clone()), [(0, 0), (0, 1), (1, 2), (1, 3), (1, 4), (2, 5), (2, 6)]);
    let unrounded: Vec<DVec2> = (0..=6).map(|y| dvec2(f64::from(y) / 3.0, y.into())).collect();
    assert_eq!(line.map(|(_, point)| point).collect::<Vec<_>>(), unrounded);
}

#[test]
fn the_worked_bresenham_lines() {
    let check = |decisions: &[i64], expected: &[Pixel]| {
        let line = Bresenham::new(expected[0].into(), expected[decisions.len()].into(), Tie::default());
        assert_eq!(pixels(line.clone()), expected);
        assert_eq!(line.map(|(_, decision)| decision).take(decisions.len()).collect::<Vec<_>>(), decisions);
    };
    check(&[-2, 2, -6, -2, 2, -6], &[(0, 0), (1, 0), (2, 1), (3, 1), (4, 1), (5, 2), (6, 2)]);
    check(&[1, -3, 3, -1, 5], &[(5, 5), (6, 6), (7, 6), (8, 7), (9, 7), (10, 8)]);
    let long: Vec<Pixel> = (20..).zip([10, 11, 12, 12, 13, 14, 15, 16, 16, 17, 18]).collect();
    check(&[6, 2, -2, 14, 10, 6, 2, -2, 14, 10], &long);
    check(&[0, -2], &[(0, 0), (1, 1), (2, 1)]);
    assert_eq!(pixels(Bresenham::new(ivec2(0, 0), ivec2(2, 1), Tie::Stay)), [(0, 0), (1, 0), (2, 1)]);
}

#[test]
fn a_line_of_no_length_is_one_pixel() {
    let pixel = ivec2(3, -4);
    for algorithm in [LineAlgorithm::Bresenham, LineAlgorithm::Dda] {
        assert_eq!(walked(pixel, pixel, algorithm, 1, Rect::new(-9, -9, 20, 20)), [(pixel, 0.0)]);
    }
}

#[test]
fn width_spreads_along_the_shorter_axis() {
    let wide =
        |to, width| pixels(walked(ivec2(5, 5), to, LineAlgorithm::Bresenham, width, Rect::new(0, 0, 9, 9)).into_iter());
    assert_eq!(wide(ivec2(6, 5), 3), [(5, 4), (5, 5), (5, 6), (6, 4), (6, 5), (6, 6)]);
    assert_eq!(wide(ivec2(5, 6), 2), [(4, 5), (5, 5), (4, 6), (5, 6)]);
    assert_eq!(wide(ivec2(6, 5), u32::MAX).len(), 18);
}

#[test]
fn the_longest_line_costs_only_what_is_visible() {
    let one_row = Rect { min: ivec2(i32::MIN, 7), max: ivec2(i32::MAX, 8) };
    for algorithm in [LineAlgorithm::Bresenham, LineAlgorithm::Dda] {
        for _ in 0..1000 {
            assert_eq!(walked(IVec2::MIN, IVec2::MAX, algorithm, 1, one_row), [(ivec2(7, 7), 0.5)]);
        }
    }
}

/// The pixel nearest to the true line after `step` steps, and whether another is as near. `greater_wins` settles
/// that, from the line's signed lengths along its longer and its shorter axis.
fn nearest(from: IVec2, to: IVec2, step: i64, greater_wins: impl Fn(i64, i64) -> bool) -> (IVec2, bool) {
    let delta = to.as_i64vec2() - from.as_i64vec2();
    let (long, short) = if delta.x.abs() >= delta.y.abs() { (0, 1) } else { (1, 0) };
    let run = i128::from(delta[long].abs().max(1));
    let twice = 2 * i128::from(delta[short]) * i128::from(step) + run;
    let is_tie = twice % (2 * run) == 0;
    let rise = twice.div_euclid(2 * run) - i128::from(is_tie && !greater_wins(delta[long], delta[short]));
    let mut pixel = from.as_i64vec2();
    pixel[long] += step * delta[long].signum();
    pixel[short] += rise as i64;
    (pixel.as_ivec2(), is_tie)
}

fn steps_on_a_tie(long: i64, short: i64) -> bool {
    (long > 0) == (short > 0)
}

fn pixel() -> impl Strategy<Value = IVec2> {
    [-20..20, -20..20].prop_map(IVec2::from)
}

fn algorithm() -> impl Strategy<Value = LineAlgorithm> {
    prop_oneof![Just(LineAlgorithm::Bresenham), Just(LineAlgorithm::Dda)]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn each_pixel_is_the_nearest_and_only_ties_differ(from in pixel(), to in pixel()) {
        let model = |greater_wins: fn(i64, i64) -> bool| {
            pixels((0..=from.chebyshev_distance(to)).map(|step| nearest(from, to, step.into(), greater_wins)))
        };
        prop_assert_eq!(pixels(Bresenham::new(from, to, Tie::Step)), model(steps_on_a_tie));
        prop_assert_eq!(pixels(Bresenham::new(from, to, Tie::Stay)), model(|long, short| !steps_on_a_tie(long, short)));
        prop_assert_eq!(pixels(Dda::new(from, to)), model(|_, _| true));
    }

    #[test]
    fn both_ends_are_drawn_and_both_directions_agree(from in pixel(), to in pixel()) {
        let all = |from, to| {
            let [step, stay] = [Tie::Step, Tie::Stay].map(|tie| pixels(Bresenham::new(from, to, tie)));
            [step, stay, pixels(Dda::new(from, to))]
        };
        for (forward, mut backward) in all(from, to).into_iter().zip(all(to, from)) {
            prop_assert_eq!(forward.len() as u32, from.chebyshev_distance(to) + 1);
            prop_assert_eq!((forward[0], backward[0]), (from.into(), to.into()));
            backward.reverse();
            prop_assert_eq!(forward, backward);
        }
    }

    #[test]
    fn clipping_changes_no_pixel_and_no_parameter(
        from in pixel(), to in pixel(), algorithm in algorithm(), width in 1..5u32,
        corner in pixel(), size in [0..30, 0..30],
    ) {
        let clip = Rect::new(corner.x, corner.y, size[0], size[1]);
        let mut whole = walked(from, to, algorithm, width, Rect::new(-50, -50, 100, 100));
        prop_assert_eq!(whole.len() as u32, (from.chebyshev_distance(to) + 1) * width);
        whole.retain(|&(pixel, _)| clip.contains(pixel));
        prop_assert_eq!(walked(from, to, algorithm, width, clip), whole);
    }

    #[test]
    fn far_ends_give_the_nearest_pixels_too(
        ends in any::<[[i32; 2]; 2]>(), share in 0.1..0.9, algorithm in algorithm(),
    ) {
        let [from, to] = ends.map(IVec2::from);
        let greater_wins = |long, short| algorithm == LineAlgorithm::Dda || steps_on_a_tie(long, short);
        let model = |step| nearest(from, to, step, greater_wins);
        let middle = (f64::from(from.chebyshev_distance(to)) * share) as i64;
        let centre = model(middle).0;
        let clip = Rect::new(centre.x - 8, centre.y - 3, 16, 6);
        let expected = pixels((middle - 9..middle + 9).map(model).filter(|&(pixel, _)| clip.contains(pixel)));
        prop_assert_eq!(pixels(walked(from, to, algorithm, 1, clip).into_iter()), expected);
    }
}
