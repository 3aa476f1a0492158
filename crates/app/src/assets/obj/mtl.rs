//! The statements of an MTL file.

use std::path::Path;
use std::rc::Rc;

use glam::{Vec2, Vec3};

use super::statements::{first_word, number, numbers, words};
use crate::assets::Result;

/// A material as it is written.
#[derive(Default)]
pub(super) struct Definition {
    pub diffuse: Option<Vec3>,
    pub specular: Option<Vec3>,
    pub emission: Vec3,
    pub shininess: Option<f32>,
    pub dissolve: Option<f32>,
    pub transparency: Option<f32>,
    /// Illumination models 0 and 1 have no highlight.
    pub is_matte: bool,
    pub has_emission_map: bool,
    pub diffuse_map: Option<Map>,
    pub dissolve_map: Option<Map>,
}

/// A texture with its options.
pub(super) struct Map {
    /// The MTL file that names it.
    pub owner: Rc<Path>,
    pub name: String,
    pub scale: Vec2,
    pub offset: Vec2,
    pub is_clamped: bool,
}

impl Definition {
    pub fn read(&mut self, owner: &Rc<Path>, keyword: &str, arguments: &str) -> Result<()> {
        // `d -halo 0.5` and `Tr 0 0` both occur, so the first number is not always the only word.
        let scalar = || numbers(arguments.trim_start_matches("-halo"), 1).map(|([number], _)| Some(number));
        match keyword.to_ascii_lowercase().as_str() {
            "kd" => self.diffuse = color(arguments)?,
            "ks" => self.specular = color(arguments)?,
            "ke" => self.emission = color(arguments)?.unwrap_or_default(),
            "ns" => self.shininess = scalar()?,
            "d" => self.dissolve = scalar()?,
            "tr" => self.transparency = scalar()?,
            "illum" => self.is_matte = scalar()?.is_some_and(|model| model < 2.0),
            "map_kd" => self.diffuse_map = Map::read(owner, arguments),
            "map_d" => self.dissolve_map = Map::read(owner, arguments),
            "map_ke" => self.has_emission_map = true,
            _ => {}
        }
        Ok(())
    }
}

/// Red, green and blue, or one grey. Colours given as spectra are left out.
fn color(arguments: &str) -> Result<Option<Vec3>> {
    if matches!(words(arguments).next(), Some("spectral" | "xyz")) {
        return Ok(None);
    }
    let (channels, count) = numbers(arguments, 1)?;
    Ok(Some(if count < 3 { Vec3::splat(channels[0]) } else { channels.into() }.clamp(Vec3::ZERO, Vec3::ONE)))
}

impl Map {
    /// Options may stand on both sides of the name, which may hold spaces.
    fn read(owner: &Rc<Path>, mut arguments: &str) -> Option<Self> {
        let mut map =
            Self { owner: owner.clone(), name: String::new(), scale: Vec2::ONE, offset: Vec2::ZERO, is_clamped: false };
        while !arguments.is_empty() {
            let (word, mut rest) = first_word(arguments);
            match word {
                "-s" => rest = read_vector(rest, &mut map.scale),
                "-o" => rest = read_vector(rest, &mut map.offset),
                "-t" | "-mm" | "-bm" | "-boost" | "-texres" => rest = read_vector(rest, &mut Vec2::default()),
                "-clamp" => {
                    (map.is_clamped, rest) = (first_word(rest).0.eq_ignore_ascii_case("on"), first_word(rest).1)
                }
                "-blendu" | "-blendv" | "-cc" | "-imfchan" | "-type" | "-colorspace" => rest = first_word(rest).1,
                _ => map.name.push_str(&arguments[..arguments.len() - rest.len()]),
            }
            arguments = rest;
        }
        map.name.truncate(map.name.trim_end().len());
        (!map.name.is_empty()).then_some(map)
    }
}

/// Reads up to three numbers, of which a flat texture needs two, and returns what follows.
fn read_vector<'text>(mut text: &'text str, vector: &mut Vec2) -> &'text str {
    for axis in 0..3 {
        let (word, rest) = first_word(text);
        let Ok(value) = number(word) else { break };
        if axis < 2 {
            vector[axis] = value;
        }
        text = rest;
    }
    text
}
