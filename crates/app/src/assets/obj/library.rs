//! The materials that an OBJ can use, and their textures.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use glam::{Affine2, Vec3};
use scanlua_pipeline::Color;
use scanlua_pipeline::texture::{Sampler, Texture, Wrap};

use super::for_each_statement;
use super::mtl::{Definition, Map};
use super::statements::without_comment;
use crate::assets::host::Tab;
use crate::assets::image::Image;
use crate::assets::material::{Alpha, Highlight, Material};
use crate::assets::{Error, Host, Result, paths, quoted};

/// The files of a texture's colour and alpha, and its wrap.
type TextureKey = (Option<PathBuf>, Option<PathBuf>, Wrap);

pub(super) struct Library<'a> {
    host: &'a Host<'a>,
    obj: &'a Path,
    tab: Tab<'a>,
    files: HashSet<PathBuf>,
    is_file_missing: bool,
    definitions: Vec<Definition>,
    by_name: HashMap<String, usize>,
    textures: HashMap<TextureKey, Option<Texture>>,
}

impl<'a> Library<'a> {
    pub fn new(host: &'a Host, obj: &'a Path) -> Self {
        Self {
            host,
            obj,
            tab: host.tab(),
            files: HashSet::new(),
            is_file_missing: false,
            definitions: Vec::new(),
            by_name: HashMap::new(),
            textures: HashMap::new(),
        }
    }

    /// Reads the files of an `mtllib` statement: one name that may hold spaces, or several that each end in `.mtl`.
    pub fn read(&mut self, arguments: &str) -> Result<()> {
        let whole = arguments.replace("\\ ", " ");
        let is_one_file = paths::beside(self.host, self.obj, &whole).exists();
        let mut names = if is_one_file { &whole } else { without_comment(&whole) };
        while !names.is_empty() {
            self.host.proceed()?;
            let ends_name = |&at: &usize| {
                let name = names[..at].trim_end_matches('"').as_bytes();
                name.last_chunk::<4>().is_some_and(|end| end.eq_ignore_ascii_case(b".mtl"))
            };
            let end = names.match_indices([' ', '\t']).map(|(at, _)| at).find(ends_name).filter(|_| !is_one_file);
            let (name, rest) = names.split_at(end.unwrap_or(names.len()));
            let path = paths::beside(self.host, self.obj, name);
            if self.files.insert(path.clone()) {
                self.read_file(&path).map_err(|error| error.within(path.display()))?;
            }
            names = rest.trim_start();
        }
        Ok(())
    }

    fn read_file(&mut self, path: &Path) -> Result<()> {
        let text = match self.host.read(path) {
            Err(Error::Unavailable(cause)) => {
                self.host.warn(self.obj, format!("drawn without the materials of {}: {cause}", path.display()));
                self.is_file_missing = true;
                return Ok(());
            }
            bytes => self.host.decode(&bytes?)?,
        };
        let (owner, first) = (Rc::from(path), self.definitions.len());
        self.tab.add(4 * text.len())?;
        for_each_statement(self.host, &text, |keyword, arguments| {
            if keyword.eq_ignore_ascii_case("newmtl") {
                self.by_name.insert(arguments.to_owned(), self.definitions.len());
                self.by_name.entry(loosely(arguments)).or_insert(self.definitions.len());
                return self.tab.push(&mut self.definitions, Definition::default());
            }
            self.definitions[first..].last_mut().map_or(Ok(()), |latest| latest.read(&owner, keyword, arguments))
        })
    }

    /// The material that a `usemtl` statement names.
    pub fn find(&self, name: &str) -> Option<usize> {
        let found = self.by_name.get(name).or_else(|| self.by_name.get(&loosely(name))).copied();
        // Blender writes the last two for faces that have no material.
        if found.is_none() && !self.is_file_missing && !matches!(name, "" | "(null)" | "None") {
            self.host.warn(self.obj, format!("there is no material named {}", quoted(name)));
        }
        found
    }

    /// A material that `find` gave, and what it does to texture coordinates. Only now are its images read.
    pub fn material(&mut self, index: Option<usize>, kept: &mut Tab) -> Result<(Rc<Material>, Affine2)> {
        let Some(index) = index else { return Ok((Rc::new(Material::PLAIN), Affine2::IDENTITY)) };
        let texture = self.texture(index, kept)?;
        let written = &self.definitions[index];

        // Maya writes a black colour beside a texture, meaning that the texture replaces it.
        let diffuse = written.diffuse.filter(|&color| color != Vec3::ZERO || written.diffuse_map.is_none());
        let diffuse = diffuse.unwrap_or(Vec3::ONE);
        let is_unlit = !written.has_emission_map && Material::glows(written.emission, diffuse);
        let Vec3 { x: r, y: g, z: b } = if is_unlit { written.emission } else { diffuse };
        // Some exporters write `Tr 1` for opaque, and none means a material to be invisible.
        let opacity = written.dissolve.or(written.transparency.filter(|&tr| tr < 1.0).map(|tr| 1.0 - tr));
        let color = Color::rgba(r, g, b, opacity.unwrap_or(1.0).clamp(0.0, 1.0));

        let highlight = written.specular.map(|specular| {
            let strength = if written.is_matte { 0.0 } else { specular.element_sum() / 3.0 };
            Highlight::new(strength, written.shininess.unwrap_or(32.0), strength)
        });
        let is_blended = color.a < 1.0 || texture.as_ref().is_some_and(Texture::is_translucent);
        let alpha = if is_blended { Alpha::Blend } else { Alpha::Opaque };
        let uv_transform = (written.diffuse_map.as_ref().or(written.dissolve_map.as_ref()))
            .map_or(Affine2::IDENTITY, |map| Affine2::from_translation(map.offset) * Affine2::from_scale(map.scale));
        Ok((Rc::new(Material { color, texture, is_unlit, highlight, alpha, cull: None }), uv_transform))
    }

    fn texture(&mut self, index: usize, kept: &mut Tab) -> Result<Option<Texture>> {
        let Definition { diffuse_map, dissolve_map, .. } = &self.definitions[index];
        let is_clamped = diffuse_map.as_ref().or(dissolve_map.as_ref()).is_some_and(|map| map.is_clamped);
        let [color_path, alpha_path] = [diffuse_map, dissolve_map].map(|map| map.as_ref().map(|map| self.path_of(map)));
        let key = (color_path, alpha_path, if is_clamped { Wrap::Clamp } else { Wrap::Repeat });
        if let Some(texture) = self.textures.get(&key) {
            return Ok(texture.clone());
        }
        let (color_path, alpha_path, wrap) = &key;
        let load = |path: &Option<PathBuf>| match path {
            Some(path) => Image::or_warn(self.host, self.obj, Image::load(self.host, path)),
            None => Ok(None),
        };
        let mut image = load(color_path)?;
        // One file for both means its own alpha.
        if alpha_path != color_path
            && let Some(mask) = load(alpha_path)?
        {
            let mut masked = image.map_or_else(|| Image::blank_like(self.host, &mask), Ok)?;
            masked.take_alpha_from(&mask);
            image = Some(masked);
        }
        let sampler = Sampler { wrap: [*wrap; 2], ..Sampler::default() };
        let texture = image.map(|image| image.to_texture(sampler, kept)).transpose()?;
        self.textures.insert(key, texture.clone());
        Ok(texture)
    }

    fn path_of(&self, map: &Map) -> PathBuf {
        let whole = paths::beside(self.host, &map.owner, &map.name);
        if whole.exists() { whole } else { paths::beside(self.host, &map.owner, without_comment(&map.name)) }
    }
}

/// A material's name without what two files may disagree on.
fn loosely(name: &str) -> String {
    // 3ds Max calls its materials "Material #25", so only `# ` surely starts a comment.
    name.split("# ").next().unwrap_or_default().trim_end().to_lowercase()
}
