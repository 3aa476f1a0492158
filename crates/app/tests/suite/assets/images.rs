use png::{BitDepth, ColorType};

use super::fixtures::{png_with, quarters_png};
use super::{BLUE, GREEN, RED, WHITE, quarters};
use crate::support::{Picture, Project, Run, error_of, render, repository};

/// Paints `file` on white, a texel to a pixel.
fn paint(project: &Project, file: &str) -> Run {
    let scene = format!(
        "local image = gfx.load_texture({file:?})
        gfx.window {{ width = image.width, height = image.height }}
        function draw() gfx.clear(1, 1, 1); canvas.image(image, 0, 0) end"
    );
    project.try_render(scene, &[])
}

fn painted(image: &[u8]) -> Picture {
    let project = Project::new();
    project.write("image", image);
    paint(&project, "image").succeeds();
    project.picture("out.png")
}

#[test]
fn png_of_every_depth_and_colour_type() {
    use {BitDepth::*, ColorType::*};
    let cases: [(ColorType, BitDepth, &[u8], [u32; 2]); 15] = [
        (Grayscale, One, &[0b0100_0000], [0, WHITE]),
        (Grayscale, Two, &[0b0110_0000], [0x555555, 0xaaaaaa]),
        (Grayscale, Four, &[0x3c], [0x333333, 0xcccccc]),
        (Grayscale, Eight, &[1, 200], [0x010101, 0xc8c8c8]),
        // Rounded, not cut: 0x00ff is nearer to 1 than to 0, and 0xff00 to 254 than to 255.
        (Grayscale, Sixteen, &[0x00, 0xff, 0xff, 0x00], [0x010101, 0xfefefe]),
        (GrayscaleAlpha, Eight, &[9, 255, 9, 0], [0x090909, WHITE]),
        (GrayscaleAlpha, Sixteen, &[9, 9, 255, 255, 9, 9, 0, 0], [0x090909, WHITE]),
        (Rgb, Eight, &[1, 2, 3, 4, 5, 6], [0x010203, 0x040506]),
        (Rgb, Sixteen, &[1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6], [0x010203, 0x040506]),
        (Rgba, Eight, &[1, 2, 3, 255, 4, 5, 6, 0], [0x010203, WHITE]),
        (Rgba, Sixteen, &[1, 1, 2, 2, 3, 3, 255, 255, 4, 4, 5, 5, 6, 6, 0, 0], [0x010203, WHITE]),
        (Indexed, One, &[0b1000_0000], [0x040506, WHITE]),
        (Indexed, Two, &[0b0100_0000], [0x040506, WHITE]),
        (Indexed, Four, &[0x10], [0x040506, WHITE]),
        (Indexed, Eight, &[1, 0], [0x040506, WHITE]),
    ];
    for (color, depth, samples, expected) in cases {
        let image = png_with((2, 1), samples, |encoder| {
            encoder.set_color(color);
            encoder.set_depth(depth);
            if color == Indexed {
                encoder.set_palette(vec![1, 2, 3, 4, 5, 6]);
                encoder.set_trns(vec![0]);
            }
        });
        assert_eq!(painted(&image).pixels, expected, "{color:?} {depth:?}");
    }
}

#[test]
fn jpeg_shows_bricks_and_mortar() {
    let picture = painted(&std::fs::read(repository().join("scripts/assets/bricks.jpg")).unwrap());
    assert_eq!(picture.size(), (128, 128));
    let ([red, green, blue], [_, mortar_green, _]) = (picture.rgb(16, 8), picture.rgb(16, 16));
    assert!(red > 130 && green < 115 && blue < 95 && mortar_green > 140, "{red} {green} {blue} {mortar_green}");
}

#[test]
fn a_path_may_have_backslashes_and_the_wrong_case() {
    let project = Project::new();
    project.write("My Maps/벽.PNG", quarters_png(255));
    paint(&project, "my maps\\벽.png").succeeds();
    assert_eq!(project.picture("out.png").at(7, 0), GREEN);
}

#[test]
fn a_bad_image_is_named_with_its_cause() {
    let (project, good) = (Project::new(), quarters_png(255));
    let mut huge = Vec::new();
    drop(png::Encoder::new(&mut huge, 16_384, 16_384).write_header());
    let jpeg = std::fs::read(repository().join("scripts/assets/bricks.jpg")).unwrap();
    let cases = [
        (&good[..good.len() - 20], "the PNG is truncated"),
        (&jpeg[..jpeg.len() / 2], "the JPEG is truncated"),
        (&huge, "16384x16384 is outside the size limit"),
        (b"GIF89a", "not a PNG or JPEG"),
    ];
    for (bytes, cause) in cases {
        project.write("bad.png", bytes);
        paint(&project, "bad.png").exits(1).says("scene.lua:1").says("bad.png").says(cause);
    }
    paint(&project, "absent.png").exits(1).says("absent.png");
}

#[test]
fn computed_textures_count_from_the_top_left() {
    let picture = render(
        "gfx.window { width = 16, height = 16 }
        local image = gfx.new_texture(16, 16, function(x, y)
          if y < 8 then return x < 8 and '#ff0000' or { 0, 1, 0 } end
          return x // 8, x // 8, 1
        end)
        function draw() canvas.image(image, 0, 0) end",
    );
    assert_eq!(quarters(&picture), [RED, GREEN, BLUE, WHITE]);
}

#[test]
fn mistakes_in_a_computed_texture_are_explained() {
    for (call, cause) in [
        ("gfx.new_texture(16385, 1, print)", "16384"),
        ("gfx.new_texture(16384, 16384, print)", "size limit"),
        ("gfx.new_texture(2, 2, function(x) return x == 0 and '#ffffff' end)", "texel (1, 0)"),
        ("gfx.new_texture(1, 1, print, { filter = 'neares' })", "did you mean"),
    ] {
        let error = error_of(call);
        assert!(error.contains("scene.lua:1") && error.contains(cause), "{error}");
    }
}

#[test]
fn loading_again_gives_the_same_value() {
    let project = Project::new();
    project.write("a.png", quarters_png(255));
    project.write("a.obj", "v 0 0 0");
    let scene = "assert(rawequal(gfx.load_texture('a.png'), gfx.load_texture('a.png', { wrap = 'repeat' })))
        assert(not rawequal(gfx.load_texture('a.png'), gfx.load_texture('a.png', { wrap = 'clamp' })))
        assert(rawequal(gfx.load_model('a.obj'), gfx.load_model('./a.obj')))
        function draw() end";
    project.try_render(scene, &[]).succeeds();
}
