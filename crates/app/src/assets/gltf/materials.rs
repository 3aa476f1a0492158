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

/// One draw of a primitive. A material has one, or two if it glows in places.
type Layer = (Rc<Material>, Baking);

/// The part of a material that is built into a shape's vertices.
#[derive(Clone, Copy)]
pub(super) struct Baking {
    pub uv_set: u32,
    pub uv_transform: Affine2,
    pub ignores_alpha: bool,
    pub ignores_colors: bool,
}

/// Converts materials as they are needed, so that an image which nothing shows is never decoded.
#[derive(Default)]
pub(super) struct Materials {
    converted: HashMap<MaterialId, Vec<Layer>>,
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
    alpha: Alpha,
    cull: Cull,
}

impl Materials {
    pub fn get(&mut self, document: &Document, id: MaterialId, kept: &mut Tab) -> Result<Vec<Layer>> {
        if let Some(layers) = self.converted.get(&id) {
            return Ok(layers.clone());
        }
        let layers = match id {
            Some(id) => {
                let json = item(&document.root.materials, id, "material")?;
                let layers = Surface::layers(&document.root, json)
                    .and_then(|layers| layers.iter().map(|surface| self.convert(document, surface, kept)).collect());
                layers.map_err(|error| error.within(format!("material {id}")))?
            }
            None => vec![(Rc::new(Material::PLAIN), Baking::of(Alpha::Opaque))],
        };
        Ok(self.converted.entry(id).or_insert(layers).clone())
    }

    fn convert(&mut self, document: &Document, surface: &Surface, kept: &mut Tab) -> Result<Layer> {
        let mut baking = Baking::of(surface.alpha);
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
            alpha: surface.alpha,
            cull: Some(surface.cull),
        };
        Ok((Rc::new(material), baking))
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
    fn of(alpha: Alpha) -> Self {
        let is_glow = alpha == Alpha::Glow;
        Self {
            uv_set: 0,
            uv_transform: Affine2::IDENTITY,
            ignores_alpha: is_glow || alpha == Alpha::Opaque,
            ignores_colors: is_glow,
        }
    }

    /// Our colour for one of glTF's linear ones.
    pub fn color(self, linear: Vec4) -> Color {
        let [r, g, b, a] = linear.to_array().map(|channel| channel.clamp(0.0, 1.0));
        Color::rgba(encode_srgb(r), encode_srgb(g), encode_srgb(b), if self.ignores_alpha { 1.0 } else { a })
    }
}

impl Surface {
    /// The surface itself, and then any glow to add to it.
    fn layers(root: &gltf_json::Root, json: &gltf_json::Material) -> Result<Vec<Self>> {
        let surface = Self::of(json)?;
        let strength =
            extension(json, "KHR_materials_emissive_strength").and_then(|it| it["emissiveStrength"].as_f64());
        let emission = Vec3::from(json.emissive_factor.0) * strength.unwrap_or(1.0) as f32;
        if surface.is_unlit || emission.max_element() <= 0.0 {
            return Ok(vec![surface]);
        }
        let glowing = Self {
            color: (emission / emission.max_element().max(1.0)).extend(surface.color.w),
            texture: json.emissive_texture.clone().or(surface.texture.clone()),
            is_unlit: true,
            ..surface
        };
        // A texture of its own may light up only a few spots, and so cannot stand in for the surface.
        let image = |of: &Self| Some(root.textures.get(of.texture.as_ref()?.index.value())?.source);
        let is_spotty = image(&glowing) != image(&surface) && surface.color.xyz() != Vec3::ZERO;
        Ok(if is_spotty && surface.alpha == Alpha::Opaque {
            vec![surface, Self { alpha: Alpha::Glow, ..glowing }]
        } else if !is_spotty && Material::glows(emission, surface.color.xyz()) {
            vec![glowing]
        } else {
            vec![surface]
        })
    }

    fn of(json: &gltf_json::Material) -> Result<Self> {
        let pbr = &json.pbr_metallic_roughness;
        let mut surface = Self {
            color: pbr.base_color_factor.0.into(),
            texture: pbr.base_color_texture.clone(),
            metallic: pbr.metallic_factor.0,
            roughness: pbr.roughness_factor.0,
            is_unlit: json.extensions.as_ref().is_some_and(|all| all.unlit.is_some()),
            alpha: match known(&json.alpha_mode, "alphaMode")? {
                AlphaMode::Opaque => Alpha::Opaque,
                AlphaMode::Mask => Alpha::Mask(json.alpha_cutoff.map_or(0.5, |cutoff| cutoff.0)),
                AlphaMode::Blend => Alpha::Blend,
            },
            cull: if json.double_sided { Cull::None } else { Cull::Back },
        };
        if let Some(older) = extension(json, "KHR_materials_pbrSpecularGlossiness") {
            let color: Option<[f32; 4]> = serde_json::from_value(older["diffuseFactor"].clone()).map_err(invalid)?;
            surface.color = color.map_or(Vec4::ONE, Vec4::from);
            surface.texture = serde_json::from_value(older["diffuseTexture"].clone()).map_err(invalid)?;
            surface.metallic = 0.0;
            surface.roughness = 1.0 - older["glossinessFactor"].as_f64().unwrap_or(1.0) as f32;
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

fn extension<'json>(json: &'json gltf_json::Material, name: &str) -> Option<&'json serde_json::Value> {
    json.extensions.as_ref()?.others.get(name)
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
