use glam::{Vec3, Vec4};
use scanlua_math::Color;

use crate::{Error, limits};

/// A light in world space. Nothing fades with distance.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Light {
    /// A position with w = 1, or the unit direction toward a distant light with w = 0.
    pub(crate) place: Vec4,
    /// Its colour.
    pub color: Color,
    /// Multiplies the colour's amount of light.
    pub intensity: f32,
    /// Whether it casts shadow-map shadows.
    pub shadows: bool,
}

impl Light {
    /// A white light at `position`.
    pub fn point(position: Vec3) -> Self {
        Self { place: position.extend(1.0), color: Color::WHITE, intensity: 1.0, shadows: false }
    }

    /// A distant white light whose rays travel along `direction`.
    pub fn directional(direction: Vec3) -> Self {
        let toward = -direction.as_dvec3().normalize_or_zero().as_vec3();
        Self { place: toward.extend(0.0), ..Self::point(Vec3::ZERO) }
    }
}

/// The lights on a draw.
#[derive(Clone, Debug, PartialEq)]
pub struct Lighting {
    pub(crate) lights: Vec<Light>,
    /// Each light's colour, decoded and times its intensity.
    pub(crate) radiances: Vec<Vec3>,
    pub(crate) ambient: Vec3,
}

impl Default for Lighting {
    fn default() -> Self {
        let sun = Light { intensity: 0.85, ..Light::directional(Vec3::new(-1.0, -2.0, -1.5)) };
        Self { lights: vec![sun], radiances: vec![Vec3::splat(sun.intensity)], ambient: Vec3::splat(0.15) }
    }
}

impl Lighting {
    /// The lights, in the order given.
    pub fn lights(&self) -> &[Light] {
        &self.lights
    }

    /// Replaces the lights.
    pub fn set_lights(&mut self, lights: &[Light]) -> Result<(), Error> {
        if lights.len() > limits::LIGHTS {
            return Err(Error::Limit { what: "lights", limit: limits::LIGHTS });
        }
        self.lights = lights.to_vec();
        self.radiances = lights.iter().map(|light| light.color.to_linear() * light.intensity).collect();
        Ok(())
    }

    /// Sets the light that reaches everything.
    pub fn set_ambient(&mut self, strength: f32, color: Color) {
        self.ambient = color.to_linear() * strength;
    }
}
