use std::collections::BTreeSet;

use glam::{DVec2, IVec2, UVec2, dvec2};
use proptest::prelude::*;
use scanlua_raster::{Bresenham, Framebuffer, Tie};

use super::*;
use crate::testing::check;
use crate::texture::Sampler;

type Pixels = BTreeSet<(i32, i32)>;

fn canvas(width: i32, height: i32) -> Canvas {
    Canvas::new(Rect::new(0, 0, width, height))
}

fn outlined(width: i32, height: i32) -> Canvas {
    Canvas { polygon: PolygonMode::Line, ..canvas(width, height) }
}

/// Also checks that no pixel comes twice, or from outside `clip`.
fn pixels_in(mark: &Mark, clip: Rect) -> Pixels {
    let mut pixels = Pixels::new();
    mark.rasterize(clip, &mut |rect, _| {
        assert!(!rect.is_empty() && rect.intersect(clip) == rect, "{rect:?}");
        for pixel in (rect.min.y..rect.max.y).flat_map(|y| (rect.min.x..rect.max.x).map(move |x| (x, y))) {
            assert!(pixels.insert(pixel), "{pixel:?} is painted twice");
        }
    });
    pixels
}

fn pixels(mark: &Mark) -> Pixels {
    pixels_in(mark, Rect::new(0, 0, 200, 200))
}

#[track_caller]
fn assert_looks(mark: &Mark, rows: &[&str]) {
    let cells = (0..).zip(rows).flat_map(|(y, row)| (0..).zip(row.chars()).map(move |(x, cell)| ((x, y), cell)));
    assert_eq!(pixels(mark), cells.filter(|&(_, cell)| cell == '#').map(|(pixel, _)| pixel).collect());
}

fn points<const N: usize>(points: [(f64, f64); N]) -> [DVec2; N] {
    points.map(DVec2::from)
}

#[test]
fn origins_and_zoom_place_a_pixel() {
    let at = |origin, zoom, size, point| Canvas { origin, zoom, ..canvas(size, size) }.pixel(point);
    assert_looks(&at(CanvasOrigin::TopLeft, 1, 4, dvec2(1.9, 0.2)), &[".#"]);
    assert_looks(&at(CanvasOrigin::TopLeft, 1, 4, dvec2(-0.1, 0.0)), &[]);
    assert_looks(&at(CanvasOrigin::BottomLeft, 1, 3, dvec2(0.0, 0.0)), &["", "", "#"]);
    assert_looks(&at(CanvasOrigin::Center, 1, 4, dvec2(0.1, -0.1)), &["", "", "..#"]);
    assert_looks(&at(CanvasOrigin::Center, 1, 3, dvec2(-0.4, 0.4)), &["", ".#"]);
    assert_looks(&at(CanvasOrigin::Center, 2, 4, dvec2(0.0, 0.0)), &["..##", "..##"]);
}

#[test]
fn marks_count_from_their_viewport_and_stay_in_it() {
    let canvas = Canvas::new(Rect::new(2, 1, 2, 1));
    assert_looks(&canvas.pixel(DVec2::ZERO), &["", "..#"]);
    assert_looks(&canvas.circle(DVec2::ZERO, 1e300), &["", "..##"]);
}

#[test]
fn rays_and_lines_continue_the_segment() {
    let line = |extent| canvas(7, 4).line(dvec2(2.0, 1.0), dvec2(4.0, 2.0), extent);
    assert_looks(&line(LineExtent::Segment), &["", "..#", "...##"]);
    assert_looks(&line(LineExtent::Ray), &["", "..#", "...##", ".....##"]);
    assert_looks(&line(LineExtent::Line), &["#", ".##", "...##", ".....##"]);
    assert_looks(&canvas(7, 4).line(DVec2::ONE, DVec2::ONE, LineExtent::Line), &["", ".#"]);
}

#[test]
fn far_ends_keep_the_line_in_place() {
    for far in [2e9, 1e12, 1e18, 1e300, f64::MAX] {
        let line = |from, to, extent| canvas(3, 3).line(from, to, extent);
        assert_looks(&line(DVec2::splat(-far), DVec2::splat(far), LineExtent::Segment), &["#", ".#", "..#"]);
        assert_looks(&line(dvec2(1.0, far), dvec2(1.0, 1.0), LineExtent::Segment), &["", ".#", ".#"]);
        assert_looks(&line(dvec2(far, 1.0), dvec2(far / 2.0, 1.0), LineExtent::Ray), &["", "###"]);
        assert_looks(&line(dvec2(far, 1.0), dvec2(far / 2.0, 1.0), LineExtent::Segment), &[]);
        assert_looks(&line(dvec2(-far, far), dvec2(far, far), LineExtent::Line), &[]);
        let triangle = points([(-far, 1.0), (far, 1.0), (0.0, far)]);
        assert_looks(&canvas(3, 3).polygon(&triangle), &["", "###", "###"]);
    }
}

#[test]
fn the_fill_rule_decides_who_owns_a_centre_on_an_edge() {
    let square = points([(0.5, 0.5), (2.5, 0.5), (2.5, 2.5), (0.5, 2.5)]);
    for (fill_rule, rows) in [(FillRule::TopLeft, ["##", "##", ""]), (FillRule::BottomRight, ["", ".##", ".##"])] {
        for origin in [CanvasOrigin::TopLeft, CanvasOrigin::BottomLeft] {
            let canvas = Canvas { fill_rule, origin, ..canvas(3, 3) };
            assert_looks(&canvas.rect(square[0], DVec2::splat(2.0)), &rows);
            assert_looks(&canvas.polygon(&square), &rows);
        }
    }
}

#[test]
fn polygons_may_be_concave() {
    let cup = points([(0., 0.), (1., 0.), (1., 2.), (3., 2.), (3., 0.), (4., 0.), (4., 3.), (0., 3.)]);
    assert_looks(&canvas(9, 9).polygon(&cup), &["#..#", "#..#", "####"]);
    assert_looks(&canvas(9, 9).polygon(&[]), &[]);
    assert_looks(&outlined(9, 9).polygon(&[]), &[]);
}

#[test]
fn outlines() {
    assert_looks(&outlined(9, 9).rect(DVec2::ZERO, dvec2(4.0, 3.0)), &["####", "#..#", "####"]);
    assert_looks(&outlined(9, 9).rect(DVec2::ZERO, dvec2(1.0, 3.0)), &["#", "#", "#"]);
    assert_looks(&outlined(9, 9).polygon(&points([(0., 0.), (3., 0.), (0., 3.)])), &["####", "#.#", "##", "#"]);
    assert_looks(&outlined(9, 9).circle(DVec2::splat(2.5), 2.5), &[".###", "#...#", "#...#", "#...#", ".###"]);
}

#[test]
fn a_circle_through_pixel_centres_is_symmetric() {
    assert_looks(&canvas(9, 9).circle(DVec2::splat(2.5), 2.0), &["", ".###", ".###", ".###"]);
}

#[test]
fn zoom_spreads_a_grid_without_thickening_it() {
    let rows = ["#####", "#..#", "#..#", "#####"];
    assert_looks(&canvas(5, 4).grid(3.0), &rows);
    assert_looks(&Canvas { zoom: 3, ..canvas(5, 4) }.grid(1.0), &rows);
    assert_looks(&Canvas { zoom: 30, ..canvas(5, 4) }.grid(0.1), &rows);
    assert_looks(&Canvas { origin: CanvasOrigin::Center, ..canvas(3, 3) }.grid(1e300), &[".#", "###", ".#"]);
    assert_looks(&canvas(2, 2).grid(1e-300), &["##", "##"]);
}

#[test]
fn text_has_latin_1_and_a_box_for_what_it_lacks() {
    let text = |text: &str| pixels(&canvas(200, 200).text(text, DVec2::ZERO));
    let missing = text("한");
    assert_eq!((missing.len(), &missing), (24, &text("\u{1}")));
    for character in ('!'..='~').chain('¡'..='ÿ').chain("łЖλ€−—’→".chars()) {
        let drawn = text(&character.to_string());
        assert!(!drawn.is_empty() && drawn != missing && (character == '?') == (drawn == text("?")), "{character}");
    }
    let stem = ".#";
    assert_looks(&canvas(9, 13).text("L", dvec2(1.0, -2.0)), &[[stem; 8].as_slice(), &[".######"]].concat());
}

#[test]
fn text_has_lines_and_tabs_and_stays_upright() {
    assert_eq!(text_size("ab\tc\r\né"), UVec2::new(5, 2) * GLYPH_SIZE);
    let down = canvas(70, 26);
    let apart = [("ab", 0.0, 0.0), ("c", 28.0, 0.0), ("é", 0.0, 13.0)];
    let expected: Pixels = apart.iter().flat_map(|&(text, x, y)| pixels(&down.text(text, dvec2(x, y)))).collect();
    for origin in [CanvasOrigin::TopLeft, CanvasOrigin::BottomLeft] {
        assert_eq!(pixels(&Canvas { origin, ..down }.text("ab\tc\r\né", DVec2::ZERO)), expected);
    }
}

#[test]
fn an_image_is_unchanged_one_to_one_and_the_colour_multiplies_it() {
    let texture =
        Texture::new(2, 2, &[0xff10_2030, 0xffff_8000, 0x0012_3456, 0xff00_00ff], Sampler::default()).unwrap();
    let painted = |canvas: Canvas| {
        let mut picture = Framebuffer::new(3, 2);
        canvas.image(&texture, dvec2(1.5, 0.5)).paint(&mut picture);
        picture.pixels().to_vec()
    };
    for origin in [CanvasOrigin::TopLeft, CanvasOrigin::BottomLeft] {
        assert_eq!(painted(Canvas { origin, ..canvas(3, 2) }), [0, 0x10_2030, 0xff_8000, 0, 0, 0xff]);
    }
    let color = Color::rgba(1.0, 0.0, 1.0, 0.5);
    assert_eq!(painted(Canvas { color, ..canvas(3, 2) }), [0, 0x08_0018, 0x80_0000, 0, 0, 0x80]);
}

fn every_mark(canvas: &Canvas, [a, b, c, d]: [DVec2; 4]) -> Vec<Mark> {
    let texture = Texture::new(3, 2, &[u32::MAX; 6], Sampler::default()).unwrap();
    let lines = [LineExtent::Segment, LineExtent::Ray, LineExtent::Line].map(|extent| canvas.line(a, b, extent));
    let areas = [canvas.rect(a, b), canvas.polygon(&[a, b, c, d]), canvas.circle(a, b.x), canvas.grid(a.x)];
    let blocks = [canvas.pixel(a), canvas.text("Several words\non two lines", a), canvas.image(&texture, a)];
    lines.into_iter().chain(areas).chain(blocks).collect()
}

fn any_canvas(
    viewport: impl Strategy<Value = Rect>,
    zoom: impl Strategy<Value = u16>,
) -> impl Strategy<Value = Canvas> {
    let origin = prop::sample::select(&[CanvasOrigin::TopLeft, CanvasOrigin::BottomLeft, CanvasOrigin::Center]);
    let polygon = prop::sample::select(&[PolygonMode::Fill, PolygonMode::Line]);
    let width = prop::sample::select(&[1.0, 2.0, 5.0, 1e30]);
    (viewport, zoom, origin, polygon, width).prop_map(|(viewport, zoom, origin, polygon, line_width)| Canvas {
        origin,
        zoom,
        polygon,
        line_width,
        ..Canvas::new(viewport)
    })
}

/// On the half pixels, where ties are common.
fn point() -> impl Strategy<Value = DVec2> {
    [-40..200, -40..200].prop_map(|halves| IVec2::from(halves).as_dvec2() / 2.0)
}

#[test]
fn tiles_add_up_to_the_whole() {
    let canvas = any_canvas(Just(Rect::new(3, -2, 81, 70)), 1..4u16);
    check(64, (canvas, prop::array::uniform4(point())), |(canvas, points)| {
        for mark in every_mark(&canvas, points) {
            let tiles = (0..9).flat_map(|tile| pixels_in(&mark, Rect::new(tile % 3 * 29, tile / 3 * 23, 29, 23)));
            assert_eq!(tiles.collect::<Pixels>(), pixels(&mark));
        }
    });
}

#[test]
fn wild_numbers_stay_inside_the_viewport() {
    let viewport = any::<[i32; 4]>().prop_map(|[x, y, w, h]| Rect::new(x.min(0), y.min(0), w.max(9), h.max(9)));
    let point = prop::array::uniform2(prop_oneof![prop::num::f64::ANY, -3e9..3e9, -9.0..30.0]);
    let canvas = any_canvas(viewport, prop_oneof![0..3u16, any::<u16>()]);
    check(2000, (canvas, prop::array::uniform4(point)), |(canvas, points)| {
        for mark in every_mark(&canvas, points.map(DVec2::from)) {
            let painted = pixels_in(&mark, Rect::new(0, 0, 12, 12));
            assert!(painted.into_iter().all(|pixel| canvas.viewport.contains(pixel.into())));
        }
    });
}

#[test]
fn a_line_has_the_pixels_of_bresenham_with_y_up_too() {
    check(200, [point(), point()], |[from, to]| {
        let line = Bresenham::new(from.floor().as_ivec2(), to.floor().as_ivec2(), Tie::Step);
        let visible = line.filter(|(pixel, _)| pixel.min_element() >= 0);
        let canvas = Canvas { origin: CanvasOrigin::BottomLeft, ..canvas(100, 100) };
        let expected: Pixels = visible.map(|(pixel, _)| (pixel.x, 99 - pixel.y)).collect();
        assert_eq!(pixels(&canvas.line(from, to, LineExtent::Segment)), expected);
    });
}

#[test]
fn a_circle_holds_the_centres_within_its_radius() {
    check(64, (point(), 0.0..60.0), |(centre, radius)| {
        let disc = pixels(&canvas(100, 100).circle(centre, radius));
        for pixel in (0..10_000).map(|i| (i % 100, i / 100)) {
            let beyond = (IVec2::from(pixel).as_dvec2() + 0.5).distance(centre) - radius;
            assert!(beyond.abs() < 0.01 || disc.contains(&pixel) == (beyond < 0.0));
        }
    });
}
