//! `gfx.set` and colours.

use std::rc::Rc;

use mlua::Result;
use scanlua_math::{Color, hsv_to_rgb};
use scanlua_pipeline::{
    Blend, Compare, Cull, DepthOffset, FillRule, LineAlgorithm, PolygonMode, Settings, Shading, Stencil, StencilOp,
};

use super::args::narrow;
use super::recorder::Recorder;
use super::shader::ShaderChoice;
use super::{Arg, Call, LuaTexture, Module};

#[rustfmt::skip]
const KEYS: &[&str] = &[
    "color", "texture", "lit", "shading", "specular", "shininess", "blend", "alpha_cutoff", "cull", "depth_test",
    "depth_write", "color_write", "depth_offset", "stencil", "polygon", "line_algorithm", "line_width", "point_size",
    "fill_rule", "cast_shadow", "shader", "uniforms",
];

const BLENDS: &[(&str, Blend)] =
    &[("alpha", Blend::Alpha), ("add", Blend::Add), ("multiply", Blend::Multiply), ("replace", Blend::Replace)];
const CULLS: &[(&str, Cull)] = &[("none", Cull::None), ("back", Cull::Back), ("front", Cull::Front)];
const SHADINGS: &[(&str, Shading)] = &[("smooth", Shading::Smooth), ("flat", Shading::Flat)];
const POLYGON_MODES: &[(&str, PolygonMode)] = &[("fill", PolygonMode::Fill), ("line", PolygonMode::Line)];
const LINE_ALGORITHMS: &[(&str, LineAlgorithm)] =
    &[("bresenham", LineAlgorithm::Bresenham), ("dda", LineAlgorithm::Dda)];
pub(super) const FILL_RULES: &[(&str, FillRule)] =
    &[("top_left", FillRule::TopLeft), ("bottom_right", FillRule::BottomRight)];
pub(super) const COMPARISONS: &[(&str, Compare)] = &[
    ("less", Compare::Less),
    ("lequal", Compare::LessOrEqual),
    ("equal", Compare::Equal),
    ("greater", Compare::Greater),
    ("gequal", Compare::GreaterOrEqual),
    ("notequal", Compare::NotEqual),
    ("always", Compare::Always),
    ("never", Compare::Never),
];
pub(super) const STENCIL_OPS: &[(&str, StencilOp)] = &[
    ("keep", StencilOp::Keep),
    ("replace", StencilOp::Replace),
    ("increment", StencilOp::Increment),
    ("decrement", StencilOp::Decrement),
    ("zero", StencilOp::Zero),
    ("invert", StencilOp::Invert),
];

pub(super) fn register(gfx: &Module) -> Result<()> {
    gfx.function("set", set)?;
    gfx.function("color", |call| {
        call.drawing()?.pen.color = call.color(1)?;
        Ok(())
    })?;
    gfx.function("hsv", |call| {
        let [hue, saturation, value] = call.numbers(1, ["hue", "saturation", "value"])?;
        let [r, g, b] = hsv_to_rgb(hue, saturation, value);
        Ok([r, g, b, call.arg(4, "alpha").or(1.0, Arg::number)?])
    })
}

fn set(call: &Call) -> Result<()> {
    let options = call.arg(1, "the argument").required()?.options(KEYS)?;
    let mut changes = Changes::new(&*call.drawing()?);
    for (key, value) in KEYS.iter().map(|&key| (key, options.get(key))).filter(|(_, value)| !value.is_nil()) {
        match key {
            "uniforms" => changes.shader_choice().set_uniforms(call.lua, &value)?,
            _ => _ = changes.apply(key.as_bytes(), &value)?,
        }
    }
    changes.commit(&mut *call.drawing()?)
}

/// A copy of the colour and the settings, so that a call with a mistake in it changes nothing.
pub(super) struct Changes {
    color: Color,
    settings: Settings,
    shader: ShaderChoice,
    is_shader_changed: bool,
}

impl Changes {
    pub fn new(recorder: &Recorder) -> Self {
        let (settings, shader) = (recorder.settings().clone(), recorder.shader_choice().clone());
        Self { color: recorder.pen.color, settings, shader, is_shader_changed: false }
    }

    fn shader_choice(&mut self) -> &mut ShaderChoice {
        self.is_shader_changed = true;
        &mut self.shader
    }

    /// Whether `key` is a setting other than `uniforms`.
    pub fn apply<V: SettingValue>(&mut self, key: &[u8], value: &V) -> std::result::Result<bool, V::Error> {
        let (settings, is_on) = (&mut self.settings, !value.is_false());
        match key {
            b"color" => self.color = value.color()?,
            b"texture" => {
                let handle = is_on.then(|| value.handle::<LuaTexture>("a texture")).transpose()?;
                settings.texture = handle.map(|handle| handle.texture.clone());
            }
            b"shader" => {
                let shader = is_on.then(|| value.handle("a shader from gfx.new_shader, or false")).transpose()?;
                self.shader_choice().set_shader(shader);
            }
            b"lit" => settings.lit = value.boolean()?,
            b"shading" => settings.shading = value.choice(SHADINGS)?,
            b"specular" => settings.specular = value.amount()?,
            b"shininess" => settings.shininess = value.amount()?,
            b"blend" => settings.blend = value.choice(BLENDS)?,
            b"alpha_cutoff" => settings.alpha_cutoff = is_on.then(|| value.amount()).transpose()?,
            b"cull" => settings.cull = value.choice(CULLS)?,
            b"depth_test" => settings.depth_test = is_on.then(|| value.choice(COMPARISONS)).transpose()?,
            b"depth_write" => settings.depth_write = value.boolean()?,
            b"color_write" => settings.color_write = value.boolean()?,
            b"depth_offset" => {
                let [factor, units] =
                    if is_on { value.pair("{factor, units} or false")?.map(narrow) } else { [0.0; 2] };
                settings.depth_offset = DepthOffset { factor, units };
            }
            b"stencil" => settings.stencil = is_on.then(|| value.stencil()).transpose()?,
            b"polygon" => settings.polygon = value.choice(POLYGON_MODES)?,
            b"line_algorithm" => settings.line_algorithm = value.choice(LINE_ALGORITHMS)?,
            b"line_width" => settings.line_width = value.pixels()?,
            b"point_size" => settings.point_size = value.pixels()?,
            b"fill_rule" => settings.fill_rule = value.choice(FILL_RULES)?,
            b"cast_shadow" => settings.cast_shadow = value.boolean()?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Fails if the uniforms do not suit the shader.
    pub fn commit(mut self, recorder: &mut Recorder) -> Result<()> {
        if self.is_shader_changed {
            self.settings.shader = self.shader.bind()?;
        }
        recorder.pen.color = self.color;
        recorder.set_settings(self.settings, self.shader);
        Ok(())
    }
}

/// Lets the quick path and the safe one share [`Changes::apply`].
pub(super) trait SettingValue {
    type Error;

    fn is_false(&self) -> bool;
    fn boolean(&self) -> std::result::Result<bool, Self::Error>;
    /// At least 0.
    fn amount(&self) -> std::result::Result<f32, Self::Error>;
    /// More than 0.
    fn pixels(&self) -> std::result::Result<f32, Self::Error>;
    fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> std::result::Result<T, Self::Error>;
    fn color(&self) -> std::result::Result<Color, Self::Error>;
    fn pair(&self, wanted: &str) -> std::result::Result<[f64; 2], Self::Error>;
    fn stencil(&self) -> std::result::Result<Stencil, Self::Error>;
    fn handle<T: 'static>(&self, wanted: &str) -> std::result::Result<Rc<T>, Self::Error>;
}

impl SettingValue for Arg<'_> {
    type Error = mlua::Error;

    fn is_false(&self) -> bool {
        self.is_false()
    }

    fn boolean(&self) -> Result<bool> {
        self.boolean()
    }

    fn amount(&self) -> Result<f32> {
        self.number_in(0.0..=f64::INFINITY).map(narrow)
    }

    fn pixels(&self) -> Result<f32> {
        self.positive().map(narrow)
    }

    fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T> {
        self.choice(choices)
    }

    fn color(&self) -> Result<Color> {
        self.color()
    }

    fn pair(&self, wanted: &str) -> Result<[f64; 2]> {
        self.numbers(wanted)
    }

    fn stencil(&self) -> Result<Stencil> {
        let (options, mut stencil) = (self.options(&["test", "ref", "mask", "pass"])?, Stencil::default());
        stencil.test = options.get("test").or(stencil.test, |test| test.choice(COMPARISONS))?;
        stencil.reference = options.get("ref").or(stencil.reference, |reference| reference.integer_in(0..=255))?;
        stencil.mask = options.get("mask").or(stencil.mask, |mask| mask.integer_in(0..=255))?;
        stencil.pass = options.get("pass").or(stencil.pass, |pass| pass.choice(STENCIL_OPS))?;
        Ok(stencil)
    }

    fn handle<T: 'static>(&self, wanted: &str) -> Result<Rc<T>> {
        self.handle(wanted)
    }
}
