//! The stages inside the renderer, each through frames where it is nearly all of the work. `fill/unlit` is the base
//! that shading and texturing add to.

use std::sync::Arc;

use criterion::Throughput;
use scanlua::pipeline::glam::{UVec2, Vec3};
use scanlua::pipeline::texture::{Filter, Sampler, Texture};
use scanlua::pipeline::{Antialias, Blend, Cull, Light, Settings, Shading};
use scanlua_benches::workloads::{SIZE, blank, cubes, settings, sheets, torus};

use crate::{Group, render};

const LAYERS: u32 = 8;

fn unlit(change: impl FnOnce(&mut Settings)) -> Settings {
    let mut unlit = settings(change);
    unlit.lit = false;
    unlit
}

/// Covers the frame `layers` times.
fn cover(group: &mut Group, name: &str, layers: u32, alpha: f32, settings: Settings) {
    group.throughput(Throughput::Elements((SIZE.element_product() * layers).into()));
    render(group, name, || Ok([sheets(layers, alpha, Antialias::Off, settings.clone())?]));
}

pub fn geometry(group: &mut Group) {
    const SEGMENTS: u32 = 500;
    const DRAWS: usize = 10_000;
    let without_color = || unlit(|it| (it.cull, it.color_write) = (Cull::Back, false));
    group.throughput(Throughput::Elements(SEGMENTS.pow(2).into()));
    // Nearly every triangle misses all the samples of so small a frame.
    render(group, "transform_and_cull", || Ok([torus(SEGMENTS, UVec2::new(32, 18), without_color())?]));
    render(group, "bin_and_set_up", || Ok([torus(SEGMENTS, SIZE, without_color())?]));
    group.throughput(Throughput::Elements(DRAWS as u64));
    render(group, "draws", || Ok([cubes(DRAWS)?]));
}

pub fn fill(group: &mut Group) {
    group.throughput(Throughput::Elements(SIZE.element_product().into()));
    render(group, "clear", || Ok([blank(SIZE, Antialias::Off)?]));
    render(group, "four_samples", || Ok([sheets(1, 1.0, Antialias::FourSamples, unlit(|_| {}))?]));
    cover(group, "unlit", 1, 1.0, unlit(|_| {}));
    cover(group, "overdraw", LAYERS, 1.0, unlit(|_| {}));
}

pub fn shading(group: &mut Group) {
    let mut glossy = settings(|it| it.specular = 0.5);
    cover(group, "flat", 1, 1.0, settings(|it| it.shading = Shading::Flat));
    cover(group, "diffuse", 1, 1.0, Settings::default());
    cover(group, "specular", 1, 1.0, glossy.clone());
    let lights = [-3.0, -1.0, 1.0, 3.0].map(|x| Light::point(Vec3::new(x, 2.0, 3.0)));
    Arc::make_mut(&mut glossy.lighting).set_lights(&lights).unwrap();
    cover(group, "four_point_lights", 1, 1.0, glossy);
}

pub fn texturing(group: &mut Group) {
    // Large enough to be shrunk everywhere, so that mipmapping mixes two levels.
    const SIDE: u32 = 2048;
    let texels: Vec<u32> = (0..SIDE * SIDE).map(|i| 0xff00_0000 | i.wrapping_mul(0x9e37_79b9)).collect();
    for (name, filter) in [("nearest", Filter::Nearest), ("linear", Filter::Linear), ("mipmap", Filter::Mipmap)] {
        let texture = Texture::new(SIDE, SIDE, &texels, Sampler { filter, ..Sampler::default() }).unwrap();
        cover(group, name, 1, 1.0, unlit(|it| it.texture = Some(texture)));
    }
}

pub fn blending(group: &mut Group) {
    for (name, blend) in [("alpha", Blend::Alpha), ("add", Blend::Add), ("multiply", Blend::Multiply)] {
        cover(group, name, LAYERS, 0.25, unlit(|it| it.blend = blend));
    }
}
