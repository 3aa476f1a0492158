//! Lights, and the surfaces that show their shadows and mirror the scene.

use std::sync::Arc;

use mlua::{Error, Result};
use scanlua_math::{Color, direction};
use scanlua_pipeline::{Light, Lighting, Surface, limits};

use super::settings::SettingValue;
use super::{Arg, Call, Module, OrRaise};

pub(super) fn register(gfx: &Module) -> Result<()> {
    gfx.function("light", |call| {
        let lights = (1..=call.args.len()).map(|i| light(&call.arg(i, "a light"))).collect::<Result<Vec<_>>>()?;
        relight(call, |lighting| lighting.set_lights(&lights).or_raise())
    })?;
    gfx.function("ambient", |call| {
        let strength = call.arg(1, "the strength").or(0.15, Arg::amount)?;
        let color = if call.arg(2, "the color").is_nil() { Color::WHITE } else { call.color(2)? };
        relight(call, |lighting| {
            lighting.set_ambient(strength, color);
            Ok(())
        })
    })?;
    gfx.function("surface", surface)
}

fn light(spec: &Arg) -> Result<Light> {
    let options = spec.required()?.options(&["position", "direction", "color", "intensity", "shadows"])?;
    options.exclude("position", "direction")?;
    let heading = |arg: &Arg| direction(arg.vector()?).ok_or_else(|| arg.error("must not be zero"));
    let mut light = match (options.get("position").optional(Arg::point)?, options.get("direction").optional(heading)?) {
        (Some(position), _) => Light::point(position),
        (_, Some(heading)) => Light::directional(heading.as_vec3()),
        _ => return Err(spec.error("needs a position or a direction")),
    };
    light.color = options.get("color").or(light.color, Arg::color)?;
    light.intensity = options.get("intensity").or(light.intensity, Arg::float)?;
    light.shadows = options.get("shadows").or(light.shadows, Arg::boolean)?;
    Ok(light)
}

fn relight(call: &Call, change: impl FnOnce(&mut Lighting) -> Result<()>) -> Result<()> {
    let mut recorder = call.drawing()?;
    let mut settings = recorder.settings().clone();
    change(Arc::make_mut(&mut settings.lighting))?;
    let shader = recorder.shader_choice().clone();
    recorder.set_settings(settings, shader);
    Ok(())
}

fn surface(call: &Call) -> Result<()> {
    let options = call.arg(1, "the first argument").required()?.options(&["reflect", "shadow", "light"])?;
    let share = |key| options.get(key).or(0.0, |share| share.number_in(0.0..=1.0)).map(|share| share as f32);
    let number = options.get("light").optional(|number| number.integer_in(1..=limits::LIGHTS))?;
    let outline = call.arg(2, "the second argument").function()?;
    {
        let mut recorder = call.drawing()?;
        let (mut surface, lights) = (Surface::new(recorder.pen.model.as_mat4()), recorder.settings().lighting.lights());
        (surface.reflect, surface.shadow) = (share("reflect")?, share("shadow")?);
        surface.light = lights.get(number.unwrap_or(1) - 1).copied();
        if let (Some(number), None) = (number, surface.light) {
            return Err(Error::runtime(format!("there is no light {number}; gfx.light has set {}", lights.len())));
        }
        recorder.begin_surface(surface).or_raise()?;
    }
    // A yield cannot cross this call either, so it too comes back as an error.
    let result = outline.call(());
    call.recorder()?.end_surface();
    result
}
