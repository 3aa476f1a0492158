//! Random frames, wild ones too, never panic and give the same bits on every thread count and vector width.

use glam::{Mat4, Quat, Vec3};
use proptest::prelude::*;
use scanlua_pipeline::texture::{Sampler, Texture};
use scanlua_pipeline::*;

use crate::stage::*;

fn number() -> impl Strategy<Value = f32> {
    let wild = prop::sample::select(vec![0.0, 1e-30, 1e-9, 1e5, -1e12, 3e38, f32::INFINITY, f32::NAN]);
    prop_oneof![30 => -2.0f32..2.0, 1 => wild]
}

fn vector() -> impl Strategy<Value = Vec3> {
    [number(), number(), number()].prop_map(Vec3::from)
}

/// Each bit, or group of bits, of `choices` picks a setting.
fn add_draw(stage: &mut Stage, choices: u64, [place, scale, axis]: [Vec3; 3]) {
    let mut bits = choices;
    let mut pick = |count: u64| {
        let choice = bits % count;
        bits /= count;
        choice as usize
    };
    let model = Mat4::from_scale_rotation_translation(scale, Quat::from_scaled_axis(axis), place);
    let mut light = if pick(2) == 0 { Light::point(axis * 4.0) } else { Light::directional(axis) };
    light.shadows = pick(12) == 0;
    stage.light(light);
    let settings = &mut stage.settings;
    (settings.lit, settings.specular, settings.shininess) = (pick(4) > 0, [0.0, 0.6][pick(2)], [32.0, 5.5][pick(2)]);
    settings.blend = [Blend::Alpha, Blend::Alpha, Blend::Add, Blend::Multiply][pick(4)];
    settings.cull = [Cull::None, Cull::Back, Cull::Front][pick(3)];
    settings.shading = [Shading::Smooth, Shading::Flat][pick(2)];
    settings.polygon = if pick(6) == 0 { PolygonMode::Line } else { PolygonMode::Fill };
    (settings.line_width, settings.point_size) = ([1.0, 3.0, 1e9][pick(3)], scale.x * 9.0);
    settings.alpha_cutoff = (pick(5) == 0).then_some(0.5);
    settings.depth_offset.factor = [0.0, 0.0, place.x][pick(3)];
    let texels: Vec<u32> = (1..=35u32).map(|i| i.wrapping_mul(2_654_435_761)).collect();
    settings.texture = (pick(3) == 0).then(|| Texture::new(7, 5, &texels, Sampler::default()).unwrap());
    let color = Color::rgba(0.9, 0.6, 0.3, [1.0, 1.0, 0.5][pick(3)]);
    match pick(7) {
        0 => stage.surface(model, 4.0, [0.0, 0.5][pick(2)], 0.5),
        1 => stage.primitive(&[place, scale, axis][..1 + pick(3)], color),
        2 | 3 => stage.cube(model, 1.0, color),
        _ => {
            settings.line_width = settings.line_width.min(3.0);
            stage.draw(&shapes::torus(0.7, 0.3, [6, 40][pick(2)]).unwrap(), model, color);
        }
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn threads_and_vector_widths_change_nothing(
        draws in prop::collection::vec((any::<u64>(), [vector(), vector(), vector()]), 1..9),
        eye in vector(),
        visibility in prop::sample::select(vec![Visibility::ZBuffer, Visibility::ZBuffer, Visibility::Painter, Visibility::Bsp, Visibility::RayCast]),
        transparency in prop::sample::select(vec![Transparency::Ordered, Transparency::Exact]),
        antialias in prop::sample::select(vec![Antialias::Off, Antialias::FourSamples]),
    ) {
        let mut camera = looking_from(eye * 2.0);
        (camera.visibility, camera.transparency) = (visibility, transparency);
        let mut stage = Stage::with_samples(camera, antialias);
        draws.into_iter().for_each(|(choices, vectors)| add_draw(&mut stage, choices, vectors));
        let expected = stage.render();
        for (threads, level) in [(3, SimdLevel::Baseline), (2, SimdLevel::Avx2), (7, SimdLevel::Auto)] {
            if let Ok(mut renderer) = Renderer::new(threads, level) {
                prop_assert_eq!(&stage.render_with(&mut renderer), &expected, "{:?}", level);
                renderer.inspect(&stage.frame, [80, 80].into()).unwrap();
                prop_assert_eq!(&stage.render_with(&mut renderer), &expected, "again, {:?}", level);
            }
        }
    }
}
