use fearless_simd::{Level, dispatch, f32x16, prelude::*};
use proptest::prelude::*;

use super::*;
use crate::testing::{check, levels};

/// u, v, and their changes along x and along y.
type Lane = [f32; 6];

fn sample(level: Level, texture: &Texture, lanes: &[Lane; 16]) -> [u32; 16] {
    dispatch!(level, simd => {
        let pair = |first: usize| [first, first + 1].map(|i| f32x16::from_fn(simd, |lane| lanes[lane][i]));
        *texture.sample(simd, pair(0), pair(2), pair(4))
    })
}

fn sample_one(texture: &Texture, lane: Lane) -> u32 {
    sample(Level::new(), texture, &[lane; 16])[0]
}

const FILTERS: [Filter; 4] = [Filter::Mipmap, Filter::Linear, Filter::Nearest, Filter::NearestMipmap];
const WRAPS: [Wrap; 3] = [Wrap::Repeat, Wrap::Clamp, Wrap::Mirror];

fn textures() -> impl Strategy<Value = Texture> {
    let texels = prop::collection::vec(any::<u32>(), 400);
    (1..=20u32, 1..=20u32, texels, 0..4usize, [0..3usize, 0..3]).prop_map(|(width, height, argb, filter, wrap)| {
        let sampler = Sampler { filter: FILTERS[filter], wrap: wrap.map(|wrap| WRAPS[wrap]) };
        Texture::new(width, height, &argb[..(width * height) as usize], sampler).unwrap()
    })
}

/// OpenGL's bilinear filter, in double precision.
fn model(texture: &Texture, uv: [f32; 2], channel: usize) -> f64 {
    let taps = |axis: usize| {
        let length = i64::from(texture.size()[axis]);
        let wrapped = |i: i64| match texture.sampler().wrap[axis] {
            Wrap::Repeat => i.rem_euclid(length),
            Wrap::Clamp => i.clamp(0, length - 1),
            Wrap::Mirror => i.rem_euclid(2 * length).min((-1 - i).rem_euclid(2 * length)),
        } as u32;
        let at = f64::from(uv[axis]) * length as f64 - 0.5;
        let (first, weight) = (at.floor() as i64, at - at.floor());
        [(wrapped(first), 1.0 - weight), (wrapped(first + 1), weight)]
    };
    let value = |x, y| f64::from(texture.texel(x, y).to_le_bytes()[channel]);
    taps(0).into_iter().flat_map(|(x, wx)| taps(1).map(|(y, wy)| value(x, y) * wx * wy)).sum()
}

#[test]
fn magnified_texels_mix_as_in_opengl() {
    let smooth = textures().prop_filter("linear", |t| matches!(t.sampler().filter, Filter::Linear | Filter::Mipmap));
    check(1000, (smooth, [-3f32..3.0, -3.0..3.0]), |(texture, uv)| {
        let channels = sample_one(&texture, [uv[0], uv[1], 0.01, 0.0, 0.0, 0.01]).to_le_bytes();
        for (channel, value) in channels.into_iter().enumerate() {
            assert!((f64::from(value) - model(&texture, uv, channel)).abs() <= 2.0);
        }
    });
}

#[test]
fn an_image_drawn_one_to_one_is_unchanged() {
    check(100, textures(), |texture| {
        let (size, step) = (texture.size(), texture.size().as_vec2().recip());
        for (x, y) in (0..size.x).flat_map(|x| (0..size.y).map(move |y| (x, y))) {
            let lane = [(x as f32 + 0.5) * step.x, (y as f32 + 0.5) * step.y, step.x, 0.0, 0.0, step.y];
            assert_eq!(sample_one(&texture, lane), texture.texel(x, y));
        }
    });
}

#[test]
fn any_coordinates_give_the_same_texels_on_every_level_and_in_any_company() {
    let number = || prop_oneof![4 => -2f32..2.0, 4 => -0.1f32..0.1, 1 => prop::num::f32::ANY];
    check(300, (textures(), prop::array::uniform16(prop::array::uniform6(number()))), |(texture, lanes)| {
        let alone = lanes.map(|lane| sample_one(&texture, lane));
        for level in levels() {
            assert_eq!(sample(level, &texture, &lanes), alone, "{level:?}");
        }
    });
}

#[test]
fn shrinking_fades_from_level_to_level() {
    let argb = [0xff00_0000, 0xffff_ffff, 0xffff_ffff, 0xff00_0000];
    let at = |filter, u, span: f32| {
        let texture = Texture::new(2, 2, &argb, Sampler { filter, ..Sampler::default() }).unwrap();
        sample_one(&texture, [u, 0.25, 0.0, 0.0, 0.0, span / 2.0])
    };
    let fading = [1.0, 1.415, 2.0, 100.0].map(|span| at(Filter::Mipmap, 0.25, span));
    assert_eq!(fading, [0xff00_0000, 0xff40_4040, 0xff80_8080, 0xff80_8080]);
    assert_eq!(at(Filter::Linear, 0.25, 100.0), 0xff00_0000);
    assert_eq!([0.5, 100.0].map(|span| at(Filter::NearestMipmap, 0.49, span)), [0xff00_0000, 0xff80_8080]);
    assert_eq!([0.49, 0.5, 1.0].map(|u| at(Filter::Nearest, u, 100.0)), [0xff00_0000, 0xffff_ffff, 0xff00_0000]);
}

#[test]
fn memory_is_known_beforehand_and_bad_sizes_are_refused() {
    check(50, textures(), |texture| {
        let held = size_of::<Levels>() + texture.0.levels.pairs.len() * 8;
        assert_eq!(Texture::memory_for(texture.size().x, texture.size().y, texture.sampler()), Ok(held));
    });
    let sampler = Sampler::default();
    assert_eq!(Texture::memory_for(16_384, 16_384, sampler), Err(Error::Size { width: 16_384, height: 16_384 }));
    assert_eq!(Texture::new(0, 1, &[], sampler), Err(Error::Size { width: 0, height: 1 }));
    assert!(Texture::new(2, 2, &[0; 3], sampler).is_err());
}
