//! Wavefront OBJ.
//!
//! The crates that read it fan concave faces, need UTF-8, and cannot be stopped or held to a memory limit.

mod builder;
mod library;
mod mtl;
mod statements;

use std::path::Path;
use std::rc::Rc;

use glam::{Mat4, Vec2, Vec3};
use scanlua_pipeline::{Color, Topology};

use super::host::{Held, Tab};
use super::model::{Node, Part};
use super::shape::Shape;
use super::{Host, Model, Result, invalid, quoted};
use builder::{Builder, Corner};
use library::Library;
use statements::{numbers, statements, words};

pub(super) fn load(host: &Host, path: &Path, file: Held<Vec<u8>>) -> Result<Model> {
    let text = host.decode(&file)?;
    drop(file);
    let (mut kept, mut scratch) = (host.tab(), host.tab());
    let mut library = Library::new(host, path);
    let vertices = read_vertices(host, path, &text, &mut library, &mut scratch)?;
    let builder = read_elements(host, path, &text, &vertices, &mut library)?;
    drop(text);

    let (mut parts, instances) = (Vec::new(), Rc::<[Mat4]>::from([Mat4::IDENTITY]));
    builder.finish(|material, mut data| {
        let (material, uv_transform) = library.material(material, &mut kept)?;
        // OBJ counts v from the bottom.
        data.uvs.iter_mut().for_each(|uv| *uv = Vec2::Y + uv_transform.transform_point2(*uv) * Vec2::new(1.0, -1.0));
        let shape = Rc::new(Shape::rigid(data, &mut kept)?);
        kept.push(&mut parts, Part { node: 0, shape, material, skin: None, instances: instances.clone() })
    })?;
    Ok(Model { nodes: vec![Node::default()], order: vec![0], parts, animations: Vec::new(), _memory: kept.close() })
}

/// The lists that faces, lines and points index.
#[derive(Default)]
struct Vertices {
    positions: Vec<Vec3>,
    /// Empty, or one for each position.
    colors: Vec<Color>,
    uvs: Vec<Vec2>,
    normals: Vec<Vec3>,
}

/// Hands `read` each keyword with its arguments, and puts the line in its errors.
fn for_each_statement(host: &Host, text: &str, mut read: impl FnMut(&str, &str) -> Result<()>) -> Result<()> {
    statements(text).try_for_each(|statement| {
        host.proceed()?;
        let (keyword, arguments) = statement.split();
        read(keyword, arguments).map_err(|error| error.within(format!("line {}", statement.line)))
    })
}

fn topology_of(keyword: &str) -> Option<Topology> {
    match keyword {
        "f" | "fo" => Some(Topology::Triangles),
        "l" => Some(Topology::Lines),
        "p" => Some(Topology::Points),
        _ => None,
    }
}

/// The first pass, which lets a face come before its vertices and checks the size before any face is built.
fn read_vertices(host: &Host, path: &Path, text: &str, library: &mut Library, tab: &mut Tab) -> Result<Vertices> {
    let (mut vertices, mut primitives) = (Vertices::default(), 0);
    for_each_statement(host, text, |keyword, arguments| match keyword {
        "v" => vertices.read_position(arguments, tab),
        "vt" => tab.push(&mut vertices.uvs, numbers(arguments, 1)?.0.into()),
        // Exporters write NaN, in many spellings, for the normal of a face with no area.
        "vn" if arguments.contains(['n', 'N']) && numbers::<3>(arguments, 3).is_err() => {
            tab.push(&mut vertices.normals, Vec3::ZERO)
        }
        "vn" => tab.push(&mut vertices.normals, Vec3::from(numbers(arguments, 3)?.0).normalize_or_zero()),
        "mtllib" => library.read(arguments),
        "curv" | "surf" => {
            host.warn(path, "free-form curves and surfaces are not drawn; export them as polygons");
            Ok(())
        }
        _ => {
            if let Some(topology) = topology_of(keyword) {
                primitives += (words(arguments).count() + 1).saturating_sub(topology.corners());
            }
            super::check_primitives(primitives)
        }
    })?;
    if vertices.positions.is_empty() {
        return Err(invalid("it has no vertices"));
    }
    vertices.finish_colors(tab)?;
    Ok(vertices)
}

impl Vertices {
    fn read_position(&mut self, arguments: &str, tab: &mut Tab) -> Result<()> {
        let ([x, y, z, r, g, b, a], count) = numbers(arguments, 3)?;
        if count >= 6 {
            self.pad_colors(tab)?;
            tab.push(&mut self.colors, Color::rgba(r, g, b, if count == 7 { a } else { 1.0 }))?;
        }
        tab.push(&mut self.positions, Vec3::new(x, y, z))
    }

    /// Gives white to the positions that came without a colour.
    fn pad_colors(&mut self, tab: &mut Tab) -> Result<()> {
        (self.colors.len()..self.positions.len()).try_for_each(|_| tab.push(&mut self.colors, Color::WHITE))
    }

    fn finish_colors(&mut self, tab: &mut Tab) -> Result<()> {
        let is_bytes = self.colors.iter().flat_map(|color| color.to_array()).any(|channel| channel >= 2.0);
        for color in self.colors.iter_mut().filter(|color| **color != Color::WHITE) {
            let [r, g, b, a] =
                color.to_array().map(|value| if is_bytes { value / 255.0 } else { value }.clamp(0.0, 1.0));
            *color = Color::rgba(r, g, b, if color.a == 1.0 { 1.0 } else { a });
        }
        if self.colors.is_empty() { Ok(()) } else { self.pad_colors(tab) }
    }
}

/// One of the lists, as the second pass sees it.
struct List {
    name: &'static str,
    length: usize,
    /// How many came before the current line; negative indices count back from there.
    seen: usize,
    /// Whether an element indexed it although it is empty.
    is_missed: bool,
}

impl List {
    fn index(&mut self, word: Option<&str>) -> Result<Option<u32>> {
        let Some(word) = word.filter(|word| !word.is_empty()) else { return Ok(None) };
        let written: i64 = word.parse().map_err(|_| invalid(format!("{} is not an index", quoted(word))))?;
        if self.length == 0 {
            self.is_missed = true;
            return Ok(None);
        }
        let (index, length) =
            if written < 0 { (self.seen as i64 + written, self.seen) } else { (written - 1, self.length) };
        match u32::try_from(index) {
            Ok(index) if (index as usize) < length => Ok(Some(index)),
            _ => Err(invalid(format!("index {written} is out of range for {length} {}", self.name))),
        }
    }
}

/// The second pass: faces, lines and points.
fn read_elements<'a>(
    host: &'a Host,
    path: &Path,
    text: &str,
    vertices: &'a Vertices,
    library: &mut Library,
) -> Result<Builder<'a>> {
    let list = |name, length| List { name, length, seen: 0, is_missed: false };
    let mut positions = list("vertices", vertices.positions.len());
    let mut uvs = list("texture coordinates", vertices.uvs.len());
    let mut normals = list("normals", vertices.normals.len());
    let mut builder = Builder::new(host, vertices);
    let (mut corners, mut scratch) = (Vec::new(), host.tab());
    for_each_statement(host, text, |keyword, arguments| {
        match keyword {
            "v" => positions.seen += 1,
            "vt" => uvs.seen += 1,
            "vn" => normals.seen += 1,
            "usemtl" => builder.material = library.find(arguments),
            "s" => builder.smoothing_group = smoothing_group(arguments),
            _ => {}
        }
        let Some(topology) = topology_of(keyword) else { return Ok(()) };
        corners.clear();
        for word in words(arguments) {
            if corners.len() == corners.capacity() {
                // The list doubles, and the builder keeps as much again for each corner.
                scratch.add_items::<Corner>(2 * corners.len())?;
            }
            let mut indices = word.split('/');
            let position = positions.index(indices.next())?;
            let position = position.ok_or_else(|| invalid(format!("{} names no vertex", quoted(word))))?;
            corners.push(Corner { position, uv: uvs.index(indices.next())?, normal: normals.index(indices.next())? });
        }
        builder.add(topology, &mut corners)
    })?;
    for list in [uvs, normals].iter().filter(|list| list.is_missed) {
        host.warn(path, format!("its faces refer to {}, but it has none", list.name));
    }
    if builder.is_empty() {
        // Scanners write a cloud of points as bare vertices.
        super::check_primitives(positions.length)?;
        host.warn(path, "it has no faces, so its vertices are drawn as points");
        for position in 0..positions.length as u32 {
            builder.add(Topology::Points, &mut [Corner { position, uv: None, normal: None }])?;
        }
    }
    Ok(builder)
}

fn smoothing_group(arguments: &str) -> Option<u32> {
    let word = words(arguments).next().filter(|word| !word.eq_ignore_ascii_case("off"))?;
    Some(word.parse().unwrap_or(1)).filter(|&group| group != 0)
}
