//! A glTF file's JSON, and the bytes that its buffers and URIs stand for.

use std::cell::OnceCell;
use std::path::Path;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use gltf_json::validation::{Checked, USize64};
use gltf_json::{Index, Root, buffer};
use percent_encoding::percent_decode_str;
use serde_json::Value;

use crate::assets::host::{Held, Tab};
use crate::assets::{Host, Result, invalid, paths, quoted};

/// The extensions that a file may require.
const SUPPORTED: [&str; 7] = [
    "EXT_mesh_gpu_instancing",
    // Like cameras, lights are the scene's to choose.
    "KHR_lights_punctual",
    "KHR_materials_emissive_strength",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_texture_transform",
];

pub(super) struct Document<'a> {
    pub host: &'a Host<'a>,
    pub path: &'a Path,
    pub root: Root,
    /// A GLB's own buffer.
    binary: Option<&'a [u8]>,
    /// Each is read when it is first needed.
    buffers: Vec<OnceCell<Held<Vec<u8>>>>,
}

impl<'a> Document<'a> {
    pub fn parse(host: &'a Host, path: &'a Path, file: &'a [u8], scratch: &mut Tab) -> Result<Self> {
        let (json, binary) = if file.starts_with(b"glTF") { split_glb(file)? } else { (file, None) };
        let text = host.decode(json)?;
        // Parsed, an object takes some hundreds of bytes, and any other value a few dozen.
        let count = |sought| text.bytes().filter(|&byte| byte == sought).count();
        scratch.add(text.len() + 1024 * count(b'{') + 64 * (count(b',') + count(b'[')))?;
        // Some exporters pad a GLB's JSON with zeros instead of spaces.
        let root = parse_root(text.trim_end_matches('\0'))?;
        let buffers = root.buffers.iter().map(|_| OnceCell::new()).collect();
        Ok(Self { host, path, root, binary, buffers })
    }

    /// The bytes of a buffer view, and its stride if it has one.
    pub fn view(&self, index: Index<buffer::View>) -> Result<(&[u8], Option<usize>)> {
        let view = item(&self.root.buffer_views, index, "buffer view")?;
        let buffer = self.buffer(view.buffer)?;
        let (offset, length) = (view.byte_offset.map_or(0, size), size(view.byte_length));
        let bytes = buffer.get(offset..offset.saturating_add(length)).ok_or_else(|| {
            invalid(format!("buffer view {index} reaches past the {} bytes of buffer {}", buffer.len(), view.buffer))
        })?;
        Ok((bytes, view.byte_stride.map(|stride| stride.0).filter(|&stride| stride != 0)))
    }

    fn buffer(&self, index: Index<buffer::Buffer>) -> Result<&[u8]> {
        let buffer = item(&self.root.buffers, index, "buffer")?;
        let cell = &self.buffers[index.value()];
        let bytes: &[u8] = match (&buffer.uri, cell.get()) {
            (_, Some(bytes)) => bytes,
            (Some(uri), None) => {
                let bytes = self.fetch(uri).map_err(|error| invalid(error).within(format!("buffer {index}")))?;
                cell.get_or_init(|| bytes)
            }
            (None, None) => self.binary.ok_or_else(|| invalid(format!("buffer {index} has no data")))?,
        };
        let stated = size(buffer.byte_length);
        if bytes.len() < stated {
            let file = buffer.uri.as_deref().map_or(String::new(), |uri| format!(" ({})", quoted(uri)));
            return Err(invalid(format!(
                "buffer {index}{file} is truncated: it has {} of {stated} bytes",
                bytes.len()
            )));
        }
        Ok(bytes)
    }

    /// Embedded data or a local file. Nothing else is ever opened.
    pub fn fetch(&self, uri: &str) -> Result<Held<Vec<u8>>> {
        // A single letter before the colon is a Windows drive.
        let is_scheme =
            |word: &str| word.len() > 1 && word.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c));
        let local = match uri.split_once(':').filter(|(scheme, _)| is_scheme(scheme)) {
            Some((scheme, data)) if scheme.eq_ignore_ascii_case("data") => return self.decode_data(data),
            Some((scheme, rest)) => rest.strip_prefix("//").filter(|path| scheme == "file" && path.starts_with('/')),
            None => Some(uri),
        };
        let local = local.filter(|path| !path.starts_with("//"));
        let local = local
            .ok_or_else(|| invalid(format!("the URI {} is neither a local file nor embedded data", quoted(uri))))?;
        let decoded = paths::beside(self.host, self.path, &percent_decode_str(local).decode_utf8_lossy());
        // Not every exporter escapes the % in a name.
        let literal = (!decoded.exists()).then(|| paths::beside(self.host, self.path, local));
        let path = literal.filter(|path| path.exists()).unwrap_or(decoded);
        self.host.read(&path).map_err(|error| error.within(path.display()))
    }

    fn decode_data(&self, data: &str) -> Result<Held<Vec<u8>>> {
        const ANY_PADDING: GeneralPurposeConfig =
            GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent);
        let (media_type, payload) = data.split_once(',').ok_or_else(|| invalid("its data URI has no comma"))?;
        let mut tab = self.host.tab();
        tab.add(2 * payload.len())?;
        let mut bytes: Vec<u8> = percent_decode_str(payload).collect();
        if media_type.ends_with(";base64") {
            bytes.retain(|byte| !byte.is_ascii_whitespace());
            let decoded = GeneralPurpose::new(&base64::alphabet::STANDARD, ANY_PADDING).decode(&bytes);
            bytes = decoded.map_err(|error| invalid(format!("its base64 data is damaged: {error}")))?;
        }
        Ok(tab.hold(bytes))
    }
}

/// The JSON chunk and the binary one.
fn split_glb(file: &[u8]) -> Result<(&[u8], Option<&[u8]>)> {
    let truncated = || invalid(format!("the GLB is truncated: it ends after {} bytes", file.len()));
    let word = |at: usize| {
        let bytes = file.get(at..).and_then(<[u8]>::first_chunk).ok_or_else(truncated)?;
        Result::Ok(u32::from_le_bytes(*bytes) as usize)
    };
    let (version, length) = (word(4)?, word(8)?);
    if version != 2 {
        return Err(invalid(format!("GLB version {version} is not supported, only 2")));
    }
    if length > file.len() {
        return Err(truncated());
    }
    let (mut json, mut binary, mut at) = (None, None, 12);
    while at < length && (json.is_none() || binary.is_none()) {
        let end = (at + 8).saturating_add(word(at)?);
        let data = file.get(at + 8..end).ok_or_else(truncated)?;
        match &file[at + 4..at + 8] {
            b"JSON" => json = Some(data),
            b"BIN\0" => binary = Some(data),
            _ => {}
        }
        at = end;
    }
    Ok((json.ok_or_else(|| invalid("the GLB has no JSON chunk"))?, binary))
}

fn parse_root(text: &str) -> Result<Root> {
    let mut json: Value = serde_json::from_str(text).map_err(|error| match error.is_eof() {
        true => invalid(format!("its JSON is truncated: {error}")),
        false => invalid(format!("its JSON is malformed: {error}")),
    })?;
    match json["asset"]["version"].as_str() {
        Some(version) if version.split('.').next() == Some("2") => {}
        Some(version) => return Err(invalid(format!("glTF version {} is not supported, only 2", quoted(version)))),
        None => return Err(invalid("it is not glTF: it has no asset.version")),
    }
    let required = json["extensionsRequired"].as_array().into_iter().flatten().filter_map(Value::as_str);
    let unsupported: Vec<_> = required.filter(|name| !SUPPORTED.contains(name)).take(8).map(quoted).collect();
    if !unsupported.is_empty() {
        return Err(invalid(format!("it requires an extension that is not supported: {}", unsupported.join(", "))));
    }
    suit_schema(&mut json);
    serde_json::from_value(json).map_err(|error| {
        // Only parsing from the text tells the line.
        let located = serde_json::from_str::<Root>(text).err().map(|located| located.to_string());
        let cause = located.filter(|located| located.starts_with(&error.to_string()));
        invalid(format!("it is not valid glTF: {}", cause.unwrap_or_else(|| error.to_string())))
    })
}

/// `gltf_json` demands more than the format does: nodes in every scene, a node for every channel, and 1 for 1.0.
fn suit_schema(json: &mut Value) {
    fn items<'json>(json: &'json mut Value, key: &str) -> Option<&'json mut Vec<Value>> {
        json.get_mut(key)?.as_array_mut()
    }
    make_integers(json);
    for scene in items(json, "scenes").into_iter().flatten().filter_map(Value::as_object_mut) {
        scene.entry("nodes").or_insert(Value::Array(Vec::new()));
    }
    for channels in items(json, "animations").into_iter().flatten().filter_map(|entry| items(entry, "channels")) {
        channels.retain(|channel| !channel["target"]["node"].is_null());
    }
}

/// The parser has already limited the depth.
fn make_integers(json: &mut Value) {
    match json {
        Value::Array(items) => items.iter_mut().for_each(make_integers),
        Value::Object(fields) => fields.values_mut().for_each(make_integers),
        _ => {
            if let Some(number) = json.as_f64().filter(|&number| json.is_f64() && f64::from(number as u32) == number) {
                *json = (number as u32).into();
            }
        }
    }
}

/// The entry that an index in the file names.
pub(super) fn item<'list, T>(list: &'list [T], index: Index<T>, what: &str) -> Result<&'list T> {
    let out_of_range = || invalid(format!("{what} index {index} is out of range: the file has {}", list.len()));
    list.get(index.value()).ok_or_else(out_of_range)
}

/// The value of a field that allows only some.
pub(super) fn known<T: Copy>(value: &Checked<T>, field: &str) -> Result<T> {
    match *value {
        Checked::Valid(value) => Ok(value),
        Checked::Invalid => Err(invalid(format!("its {field} is not one that glTF defines"))),
    }
}

pub(super) fn size(number: USize64) -> usize {
    usize::try_from(number.0).unwrap_or(usize::MAX)
}
