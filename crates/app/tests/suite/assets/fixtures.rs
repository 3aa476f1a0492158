//! Small images and glTF files, built where a test can say what is in them.

use base64::Engine;
use serde_json::{Value, json};

use crate::support::Project;

pub fn png_with(size: (u32, u32), samples: &[u8], set_up: impl FnOnce(&mut png::Encoder<&mut Vec<u8>>)) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, size.0, size.1);
    set_up(&mut encoder);
    encoder.write_header().unwrap().write_image_data(samples).unwrap();
    bytes
}

/// 8×8 texels, whose quarters are red and green above blue and white.
pub fn quarters_png(alpha: u8) -> Vec<u8> {
    let colors = [[255, 0, 0, alpha], [0, 255, 0, alpha], [0, 0, 255, alpha], [255, 255, 255, alpha]];
    let samples: Vec<u8> = (0..64).flat_map(|i| colors[i / 32 * 2 + i % 8 / 4]).collect();
    png_with((8, 8), &samples, |encoder| encoder.set_color(png::ColorType::Rgba))
}

pub fn data_uri(bytes: &[u8]) -> String {
    format!("data:application/octet-stream;base64,{}", base64::engine::general_purpose::STANDARD.encode(bytes))
}

#[derive(Clone)]
pub struct Gltf {
    pub json: Value,
    pub binary: Vec<u8>,
}

impl Gltf {
    /// One node with a square from (0, 0) to (`side`, `side`). Accessors 0 to 2 are its positions, uvs and indices.
    pub fn square(side: f32) -> Self {
        let json = json!({
            "asset": { "version": "2.0" },
            "scenes": [{ "nodes": [0] }],
            "nodes": [{ "mesh": 0 }],
            "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0, "TEXCOORD_0": 1 }, "indices": 2 }] }],
            "bufferViews": [],
            "accessors": [],
        });
        let mut file = Self { json, binary: Vec::new() };
        file.floats(&[[0.0, 0.0, 0.0], [side, 0.0, 0.0], [side, side, 0.0], [0.0, side, 0.0]]);
        file.floats(&[[0.0, 1.0], [1.0, 1.0], [1.0, 0.0], [0.0, 0.0]]);
        file.bytes(&[[0], [1], [2], [0], [2], [3]]);
        file
    }

    pub fn view(&mut self, bytes: &[u8]) -> usize {
        let view = json!({ "buffer": 0, "byteOffset": self.binary.len(), "byteLength": bytes.len() });
        self.binary.extend(bytes);
        self.binary.resize(self.binary.len().next_multiple_of(4), 0);
        self.push("bufferViews", view)
    }

    pub fn floats<const N: usize>(&mut self, elements: &[[f32; N]]) -> usize {
        let bytes: Vec<u8> = elements.as_flattened().iter().flat_map(|number| number.to_le_bytes()).collect();
        self.accessor(&bytes, 5126, N, elements.len())
    }

    pub fn bytes<const N: usize>(&mut self, elements: &[[u8; N]]) -> usize {
        self.accessor(elements.as_flattened(), 5121, N, elements.len())
    }

    fn accessor(&mut self, bytes: &[u8], component: u32, width: usize, count: usize) -> usize {
        let kind = match width {
            1 => "SCALAR".into(),
            16 => "MAT4".into(),
            _ => format!("VEC{width}"),
        };
        let view = self.view(bytes);
        self.push("accessors", json!({ "bufferView": view, "componentType": component, "type": kind, "count": count }))
    }

    pub fn push(&mut self, list: &str, item: Value) -> usize {
        let mut items = self.json[list].as_array().cloned().unwrap_or_default();
        items.push(item);
        let index = items.len() - 1;
        self.json[list] = items.into();
        index
    }

    pub fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    pub fn with_material(mut self, material: Value) -> Self {
        self.primitive()["material"] = self.push("materials", material).into();
        self
    }

    /// Gives it a material whose texture is `png`, unfiltered.
    pub fn with_texture(mut self, png: &[u8]) -> Self {
        self.json["images"] = json!([{ "bufferView": self.view(png), "mimeType": "image/png" }]);
        self.json["samplers"] = json!([{ "magFilter": 9728, "minFilter": 9728 }]);
        self.json["textures"] = json!([{ "source": 0, "sampler": 0 }]);
        self.with_material(json!({ "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } } }))
    }

    /// Adds an animation of one channel, with keys at 0 and 2 seconds.
    pub fn animate<const N: usize>(&mut self, node: usize, path: &str, interpolation: &str, values: &[[f32; N]]) {
        let (input, output) = (self.floats(&[[0.0], [2.0]]), self.floats(values));
        let animation = json!({
            "name": format!("{interpolation} {path}"),
            "samplers": [{ "input": input, "output": output, "interpolation": interpolation }],
            "channels": [{ "sampler": 0, "target": { "node": node, "path": path } }],
        });
        self.push("animations", animation);
    }

    /// Hangs the square's bottom on node 1, and its top on node 2, which stands at (0, 1).
    pub fn with_skin(mut self) -> Self {
        self.primitive()["attributes"]["JOINTS_0"] = self.bytes(&[[0, 1, 0, 0]; 4]).into();
        let (bottom, top) = ([1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0]);
        self.primitive()["attributes"]["WEIGHTS_0"] = self.floats(&[bottom, bottom, top, top]).into();
        let binds = [0.0, -1.0].map(|y| glam::Mat4::from_translation(glam::Vec3::Y * y).to_cols_array());
        self.json["skins"] = json!([{ "joints": [1, 2], "inverseBindMatrices": self.floats(&binds) }]);
        self.json["nodes"] = json!([{ "mesh": 0, "skin": 0 }, { "children": [2] }, { "translation": [0, 1, 0] }]);
        self.json["scenes"][0]["nodes"] = json!([0, 1]);
        self
    }

    /// Adds a morph target that moves the third corner by `offset`, as a sparse accessor.
    pub fn with_target(mut self, offset: [f32; 3]) -> Self {
        let (places, values) = (self.view(&[2]), self.view(offset.map(f32::to_le_bytes).as_flattened()));
        let sparse = json!({
            "count": 1, "indices": { "bufferView": places, "componentType": 5121 }, "values": { "bufferView": values },
        });
        let target =
            self.push("accessors", json!({ "componentType": 5126, "type": "VEC3", "count": 4, "sparse": sparse }));
        self.primitive()["targets"] = json!([{ "POSITION": target }]);
        self
    }

    /// As a `.gltf` whose buffer is at `uri`.
    pub fn text(&self, uri: &str) -> String {
        let mut json = self.json.clone();
        json["buffers"] = json!([{ "byteLength": self.binary.len(), "uri": uri }]);
        format!("{json:#}")
    }

    pub fn glb(&self) -> Vec<u8> {
        let mut json = self.json.clone();
        json["buffers"] = json!([{ "byteLength": self.binary.len() }]);
        let mut text = json.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let [version, total, text_length, binary_length] =
            [2, 28 + text.len() + self.binary.len(), text.len(), self.binary.len()].map(|n| (n as u32).to_le_bytes());
        [&b"glTF"[..], &version, &total, &text_length, b"JSON", &text, &binary_length, b"BIN\0", &self.binary].concat()
    }

    /// A new project that holds it as `m.glb`.
    pub fn save(&self) -> Project {
        let project = Project::new();
        project.write("m.glb", self.glb());
        project
    }
}
