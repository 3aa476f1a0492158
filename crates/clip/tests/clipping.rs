//! The worked values of both clippers, and their agreement with simple models.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use scanlua_clip::{Edge, Point, Window, clip_segment, clip_to_plane, outcode};
use scanlua_math::Extent;

fn window() -> Window {
    Window::new(Extent { left: 10.0, right: 20.0, bottom: 10.0, top: 20.0 }).unwrap()
}

fn traced_line(ends: [Point; 2]) -> (Option<[Point; 2]>, Vec<(Edge, Point)>) {
    let mut steps = Vec::new();
    (window().clip_line(ends, |edge, point| steps.push((edge, point))), steps)
}

/// The planes of the canonical view volume: left, right, bottom, top, near, far.
fn view_volume(plane: usize, clip: &[f64; 4]) -> f64 {
    if plane.is_multiple_of(2) { clip[3] + clip[plane / 2] } else { clip[3] - clip[plane / 2] }
}

#[test]
fn outcodes_name_the_nine_regions_and_the_border_is_inside() {
    let codes = [25.0, 15.0, 5.0].map(|y| [5.0, 15.0, 25.0].map(|x| window().outcode([x, y])));
    assert_eq!(codes, [[9, 8, 10], [1, 0, 2], [5, 4, 6]]);
    assert_eq!([[10.0, 10.0], [20.0, 20.0]].map(|corner| window().outcode(corner)), [0, 0]);
}

#[test]
fn an_inverted_window_is_refused() {
    assert_eq!(Window::new(Extent { left: 2.0, right: 1.0, bottom: 0.0, top: 1.0 }), None);
    assert_eq!(Window::new(Extent { left: 0.0, right: 1.0, bottom: 2.0, top: 1.0 }), None);
}

#[test]
fn the_worked_segment_meets_the_left_edge_and_then_the_top() {
    let ends = [[8.0, 15.0], [15.0, 22.0]];
    assert_eq!(ends.map(|end| window().outcode(end)), [1, 8]);
    let (left, top) = ([10.0, 17.0], [13.0, 20.0]);
    assert_eq!(traced_line(ends), (Some([left, top]), vec![(Edge::Left, left), (Edge::Top, top)]));
}

#[test]
fn edges_are_tried_from_top_to_left() {
    let (clipped, steps) = traced_line([[0.0, 24.0], [30.0, 9.0]]);
    assert_eq!(clipped, Some([[10.0, 19.0], [20.0, 14.0]]));
    let edges: Vec<_> = steps.iter().map(|step| step.0).collect();
    assert_eq!(edges, [Edge::Top, Edge::Left, Edge::Bottom, Edge::Right]);
}

#[test]
fn trivial_cases_take_no_step() {
    let inside = [[11.0, 12.0], [20.0, 13.0]];
    assert_eq!(traced_line(inside), (Some(inside), vec![]));
    assert_eq!(traced_line([[0.0, 0.0], [9.0, 30.0]]), (None, vec![]));
}

#[test]
fn the_largest_numbers_still_clip() {
    assert_eq!(traced_line([[f64::MIN, 15.0], [f64::MAX, 15.0]]).0, Some([[10.0, 15.0], [20.0, 15.0]]));
}

#[test]
fn near_and_far_add_two_bits_and_clipping_comes_before_the_division() {
    let (behind_the_eye, beyond_far) = ([0.0, 0.0, -3.0, -1.0], [0.0, 0.0, 9.0, 7.0]);
    assert_eq!(outcode(&[0.0, 0.0, -2.0, 1.0], 6, view_volume), 16);
    assert_eq!(outcode(&beyond_far, 6, view_volume), 32);
    let clipped = clip_segment([behind_the_eye, beyond_far], 6, view_volume, |_, _| {}).unwrap();
    assert!((clipped[0][2] / clipped[0][3] + 1.0).abs() < 1e-12, "{clipped:?}");
    assert!((clipped[1][2] / clipped[1][3] - 1.0).abs() < 1e-12, "{clipped:?}");
}

#[test]
fn the_worked_triangle_becomes_a_square_from_any_starting_vertex() {
    let mut triangle = [[5.0, 15.0], [15.0, 5.0], [15.0, 15.0]];
    for _ in 0..3 {
        let mut edges = Vec::new();
        let mut square = window().clip_polygon(&triangle, |edge, _| edges.push(edge));
        assert_eq!(edges, [Edge::Left, Edge::Right, Edge::Bottom, Edge::Top]);
        let first = square.iter().position(|&corner| corner == [10.0, 10.0]).unwrap();
        square.rotate_left(first);
        assert_eq!(square, [[10.0, 10.0], [15.0, 10.0], [15.0, 15.0], [10.0, 15.0]]);
        triangle.rotate_left(1);
    }
}

#[test]
fn attributes_are_interpolated_with_position() {
    let mut kept = vec![[9.0; 3]];
    clip_to_plane(&[[-1.0, 0.0, 0.0], [3.0, 0.0, 100.0], [3.0, 4.0, 200.0]], |vertex| vertex[0], &mut kept);
    assert_eq!(kept, [[0.0, 0.0, 25.0], [3.0, 0.0, 100.0], [3.0, 4.0, 200.0], [0.0, 1.0, 50.0]]);
}

/// Liang–Barsky: the range of the parameter that is inside the window, which is inverted if none is.
fn visible_range([from, to]: [Point; 2]) -> (f64, f64) {
    (0..2).fold((0.0, 1.0), |(enter, leave), axis| {
        let [a, b] = [10.0, 20.0].map(|side| (side - from[axis]) / (to[axis] - from[axis]));
        (a.min(b).max(enter), a.max(b).min(leave))
    })
}

fn contains(polygon: &[Point], [x, y]: Point) -> bool {
    let edges = polygon.iter().zip(polygon.iter().cycle().skip(1));
    let crossed =
        edges.filter(|(a, b)| (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]));
    crossed.count() % 2 == 1
}

fn point() -> impl Strategy<Value = Point> {
    [0.0..30.0, 0.0..30.0]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn segments_agree_with_the_parametric_model(from in point(), to in point()) {
        let (enter, leave) = visible_range([from, to]);
        let clipped = traced_line([from, to]).0;
        prop_assert_eq!(clipped.is_some(), enter <= leave);
        for (end, t) in clipped.into_iter().flatten().zip([enter, leave]) {
            prop_assert!((0..2).all(|i| (end[i] - (from[i] + t * (to[i] - from[i]))).abs() < 1e-9));
        }
    }

    #[test]
    fn any_segment_ends_inside_within_four_steps(ends in any::<[Point; 2]>()) {
        let (clipped, steps) = traced_line(ends);
        prop_assert!(steps.len() <= 4);
        prop_assert!(clipped.into_iter().flatten().all(|end| window().outcode(end) == 0));
    }

    #[test]
    fn a_clipped_polygon_holds_the_points_that_both_held(
        polygon in prop::collection::vec(point(), 3..9),
        samples in prop::collection::vec(point(), 50),
    ) {
        let clipped = window().clip_polygon(&polygon, |_, _| {});
        prop_assert!(clipped.iter().all(|&corner| window().outcode(corner) == 0));
        prop_assert!(clipped.windows(2).all(|pair| pair[0] != pair[1]));
        for sample in samples {
            prop_assert_eq!(contains(&clipped, sample), contains(&polygon, sample) && window().outcode(sample) == 0);
        }
    }

    #[test]
    fn neighbours_get_the_same_crossing(y in [0.0..30.0, 0.0..30.0], above in point(), below in point()) {
        let (outside, inside) = ([-7.3, y[0]], [11.9, y[1]]);
        let (mut one, mut other) = (Vec::new(), Vec::new());
        clip_to_plane(&[outside, inside, above], |point| point[0], &mut one);
        clip_to_plane(&[inside, outside, below], |point| point[0], &mut other);
        prop_assert_eq!(one[0], other[1]);
    }
}
