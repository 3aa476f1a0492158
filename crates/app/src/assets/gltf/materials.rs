//! glTF's physically based materials, approximated with our lighting.

use std::collections::HashMap;
use std::rc::Rc;

use glam::{Affine2, Vec3, Vec4, Vec4Swizzles};
use gltf_json::material::AlphaMode;
use gltf_json::texture::{Info, MagFilter, MinFilter, WrappingMode};
use gltf_json::validation::Checked::Valid;
use gltf_json::{Index, texture};
use scanlua_math::encode_srgb;
use scanlua_pipeline::texture::{Filter, Sampler, Texture, Wrap};
use scanlua_pipeline::{Color, Cull};

use super::document::{Document, item, known};
use crate::assets::host::Tab;
use crate::assets::image::Image;
use crate::assets::material::{Alpha, Highlight, Material};
use crate::assets::{Result, invalid};

type MaterialId = Option<Index<gltf_json::Material>>;

/// The part of a material that is built into a shape's vertices.
#[derive(Clone, Copy, Default)]
pub(super) struct Baking {
    pub uv_set: u32,
    pub uv_transform: Affine2,
    pub ignores_alpha: bool,
}

/// Converts materials as they are needed, so that an image which nothing shows is never decoded.
#[derive(Default)]
pub(super) struct Materials {
    converted: HashMap<MaterialId, (Rc<Material>, Baking)>,
    /// By image, sampler, and whether alpha is ignored.
    textures: HashMap<(usize, Sampler, bool), Option<Texture>>,
}

/// A material in the terms that both of glTF's models share. Colours are linear.
struct Surface {
    color: Vec4,
    texture: Option<Info>,
    metallic: f32,
    roughness: f32,
    is_unlit: bool,
}

impl Materials {
    pub fn get(&mut self, document: &Document, id: MaterialId, kept: &mut Tab) -> Result<(Rc<Material>, Baking)> {
        if let Some(converted) = self.converted.get(&id) {
            return Ok(converted.clone());
        }
        let (material, baking) = match id {
            Some(id) => {
                let json = item(&document.root.materials, id, "material")?;
                self.convert(document, json, kept).map_err(|error| error.within(format!("material {id}")))?
            }
            None => (Material::PLAIN, Baking { ignores_alpha: true, ..Baking::default() }),
        };
        Ok(self.converted.entry(id).or_insert((Rc::new(material), baking)).clone())
    }

    fn convert(
        &mut self,
        document: &Document,
        json: &gltf_json::Material,
        kept: &mut Tab,
    ) -> Result<(Material, Baking)> {
        let surface = Surface::of(json)?;
        let alpha = match known(&json.alpha_mode, "alphaMode")? {
            AlphaMode::Opaque => Alpha::Opaque,
            AlphaMode::Mask => Alpha::Mask(json.alpha_cutoff.map_or(0.5, |cutoff| cutoff.0)),
            AlphaMode::Blend => Alpha::Blend,
        };
        let mut baking = Baking { ignores_alpha: alpha == Alpha::Opaque, ..Baking::default() };
        let mut texture = None;
        if let Some(info) = &surface.texture {
            texture = self.texture(document, info.index, baking.ignores_alpha, kept)?;
            baking.uv_set = info.tex_coord;
            if let Some(transform) = info.extensions.as_ref().and_then(|all| all.texture_transform.as_ref()) {
                baking.uv_set = transform.tex_coord.unwrap_or(info.tex_coord);
                // The angle is counter-clockwise in a space whose v points down.
                let (scale, angle, offset) = (transform.scale.0, -transform.rotation.0, transform.offset.0);
                baking.uv_transform = Affine2::from_scale_angle_translation(scale.into(), angle, offset.into());
            }
        }
        let material = Material {
            color: baking.color(surface.color),
            texture,
            is_unlit: surface.is_unlit,
            highlight: Some(surface.highlight()),
            alpha,
            cull: Some(if json.double_sided { Cull::None } else { Cull::Back }),
        };
        Ok((material, baking))
    }

    fn texture(
        &mut self,
        document: &Document,
        id: Index<gltf_json::Texture>,
        ignores_alpha: bool,
        kept: &mut Tab,
    ) -> Result<Option<Texture>> {
        let json = item(&document.root.textures, id, "texture")?;
        // This is how `gltf_json` says that there is no source, as when only an extension gives one.
        if json.source.value() == u32::MAX as usize {
            document.host.warn(document.path, format!("drawn without texture {id}, which has no PNG or JPEG image"));
            return Ok(None);
        }
        let sampler = json.sampler.map(|id| item(&document.root.samplers, id, "sampler")).transpose()?;
        let sampler = sampler.map(convert_sampler).unwrap_or_default();
        let key = (json.source.value(), sampler, ignores_alpha);
        if let Some(texture) = self.textures.get(&key) {
            return Ok(texture.clone());
        }
        let (host, source) = (document.host, item(&document.root.images, json.source, "image")?);
        let place = format!("image {}", json.source);
        let loaded = match (&source.uri, source.buffer_view) {
            (Some(uri), _) => document.fetch(uri).and_then(|bytes| {
                let name = if uri.starts_with("data:") { "embedded".into() } else { crate::assets::quoted(uri) };
                Image::decode(host, &bytes).map_err(|error| error.within(name))
            }),
            (None, Some(view)) => document.view(view).and_then(|(bytes, _)| Image::decode(host, bytes)),
            (None, None) => Err(invalid("it has neither a URI nor a buffer view")),
        };
        let mut image = Image::or_warn(host, document.path, loaded.map_err(|error| error.within(place)))?;
        if ignores_alpha && let Some(image) = &mut image {
            image.make_opaque();
        }
        let texture = image.map(|image| image.to_texture(sampler, kept)).transpose()?;
        self.textures.insert(key, texture.clone());
        Ok(texture)
    }
}

impl Baking {
    /// Our colour for one of glTF's linear ones.
    pub fn color(self, linear: Vec4) -> Color {
        let [r, g, b, a] = linear.to_array().map(|channel| channel.clamp(0.0, 1.0));
        Color::rgba(encode_srgb(r), encode_srgb(g), encode_srgb(b), if self.ignores_alpha { 1.0 } else { a })
    }
}

impl Surface {
    fn of(json: &gltf_json::Material) -> Result<Self> {
        let (pbr, extensions) = (&json.pbr_metallic_roughness, json.extensions.as_ref());
        let extension = |name| extensions.and_then(|all| all.others.get(name));
        let mut surface = Self {
            color: pbr.base_color_factor.0.into(),
            texture: pbr.base_color_texture.clone(),
            metallic: pbr.metallic_factor.0,
            roughness: pbr.roughness_factor.0,
            is_unlit: extensions.is_some_and(|all| all.unlit.is_some()),
        };
        if let Some(older) = extension("KHR_materials_pbrSpecularGlossiness") {
            let color: Option<[f32; 4]> = serde_json::from_value(older["diffuseFactor"].clone()).map_err(invalid)?;
            surface.color = color.map_or(Vec4::ONE, Vec4::from);
            surface.texture = serde_json::from_value(older["diffuseTexture"].clone()).map_err(invalid)?;
            surface.metallic = 0.0;
            surface.roughness = 1.0 - older["glossinessFactor"].as_f64().unwrap_or(1.0) as f32;
        }

        let strength = extension("KHR_materials_emissive_strength").and_then(|it| it["emissiveStrength"].as_f64());
        let emission = Vec3::from(json.emissive_factor.0) * strength.unwrap_or(1.0) as f32;
        // A texture may light up only a few spots, so it takes over only where there is nothing else to see.
        let is_all_there_is = surface.color.xyz() == Vec3::ZERO;
        if !surface.is_unlit
            && Material::glows(emission, surface.color.xyz())
            && (json.emissive_texture.is_none() || is_all_there_is)
        {
            surface.color = (emission / emission.max_element().max(1.0)).extend(surface.color.w);
            surface.texture = json.emissive_texture.clone().or(surface.texture);
            surface.is_unlit = true;
        }
        Ok(surface)
    }

    /// The Blinn–Phong highlight that is about as wide as the microfacet one.
    fn highlight(&self) -> Highlight {
        let roughness = self.roughness.clamp(0.01, 1.0);
        let slope = roughness * roughness;
        Highlight::new(0.04 + 0.26 * self.metallic.clamp(0.0, 1.0), 2.0 / (slope * slope) - 2.0, 1.0)
    }
}

fn convert_sampler(json: &texture::Sampler) -> Sampler {
    let is_blocky = json.mag_filter == Some(Valid(MagFilter::Nearest));
    let has_mipmaps = !matches!(json.min_filter, Some(Valid(MinFilter::Nearest | MinFilter::Linear)));
    let filter = match (is_blocky, has_mipmaps) {
        (false, true) => Filter::Mipmap,
        (false, false) => Filter::Linear,
        (true, true) => Filter::NearestMipmap,
        (true, false) => Filter::Nearest,
    };
    let wrap = [json.wrap_s, json.wrap_t].map(|mode| match mode {
        Valid(WrappingMode::ClampToEdge) => Wrap::Clamp,
        Valid(WrappingMode::MirroredRepeat) => Wrap::Mirror,
        _ => Wrap::Repeat,
    });
    Sampler { filter, wrap }
}
