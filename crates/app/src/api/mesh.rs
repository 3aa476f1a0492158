//! Meshes made from a script's lists.

use std::cell::Cell;
use std::rc::Rc;

use glam::{Vec2, Vec3};
use mlua::{AnyUserData, Result, UserData, UserDataFields, UserDataMethods};
use scanlua_pipeline::{Error, Mesh, MeshData, Topology, limits};

use super::args::{clamped_color, narrow};
use super::model::LuaModel;
use super::module::refuse_other_members;
use super::recorder::Recorder;
use super::{Arg, Call, Handle, LuaVec3, Module, OrRaise};
use crate::script::{Reservation, mesh_memory};

const MODES: &[(&str, Topology)] =
    &[("triangles", Topology::Triangles), ("lines", Topology::Lines), ("points", Topology::Points)];

pub(super) struct LuaMesh {
    mesh: Mesh,
    memory: Rc<Reservation>,
    last_frame: Cell<u64>,
}

impl LuaMesh {
    #[inline]
    pub fn draw(&self, recorder: &mut Recorder) -> std::result::Result<(), Error> {
        if self.last_frame.replace(recorder.frame_number) != recorder.frame_number {
            recorder.held.push(self.memory.clone());
        }
        recorder.draw(&self.mesh)
    }

    fn triangles(&self) -> usize {
        if self.mesh.topology() == Topology::Triangles { self.mesh.primitive_count() } else { 0 }
    }
}

impl UserData for Handle<LuaMesh> {
    fn add_fields<F: UserDataFields<Self>>(fields: &mut F) {
        fields.add_meta_field("__name", "mesh");
        fields.add_field_method_get("triangles", |_, this| Ok(this.triangles()));
    }

    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        methods.add_method("bounds", |_, this, ()| {
            let bounds = this.mesh.bounds();
            let corner = |corner: Vec3| LuaVec3(if bounds.is_empty() { Vec3::ZERO } else { corner }.as_dvec3());
            Ok((corner(bounds.min), corner(bounds.max)))
        });
        methods.add_meta_method("__tostring", |_, this, ()| Ok(format!("mesh({} triangles)", this.triangles())));
        refuse_other_members(methods, "mesh", &["bounds", "triangles"]);
    }
}

pub(super) fn register(gfx: &Module) -> Result<()> {
    gfx.function("new_mesh", new_mesh)?;
    gfx.function("draw", |call| {
        let subject = call.arg(1, "the first argument");
        if let Some(model) = subject.as_handle::<LuaModel>() {
            return model.draw(call);
        }
        let mesh = subject.handle::<LuaMesh>("a mesh or a model")?;
        if call.arg(2, "the options").optional(|options| Ok(options.table()?.is_empty()))? == Some(false) {
            return Err(mlua::Error::runtime("a mesh takes no options; only models are animated"));
        }
        mesh.draw(&mut *call.drawing()?).or_raise()
    })
}

fn new_mesh(call: &Call) -> Result<AnyUserData> {
    let keys = ["positions", "normals", "uvs", "colors", "indices", "mode"];
    let options = call.arg(1, "the argument").required()?.options(&keys)?;
    let mut data = MeshData::default();
    data.topology = options.get("mode").or(Topology::Triangles, |mode| mode.choice(MODES))?;

    let [positions, normals, uvs, colors, indices] =
        ["positions", "normals", "uvs", "colors", "indices"].map(|key| options.get(key));
    let vertices = positions.list()?.len() / if is_flat(&positions)? { 3 } else { 1 };
    let corners = indices.optional(count_indices)?.unwrap_or(vertices);
    let primitives = corners / data.topology.corners();
    if primitives > limits::PRIMITIVES {
        return Err(Error::Limit { what: "triangles, lines or points in a mesh", limit: limits::PRIMITIVES })
            .or_raise();
    }
    let estimate = call.reserve(mesh_memory(vertices, primitives))?;

    let vectors = |list: &Arg| tuples(list, vertices, "a vec3 or {x, y, z}", |xyz| Vec3::from(xyz.map(narrow)));
    data.positions = vectors(&positions)?;
    data.normals = normals.or(Vec::new(), vectors)?;
    data.uvs = uvs.or(Vec::new(), |list| tuples(list, vertices, "{u, v}", |uv| Vec2::from(uv.map(narrow))))?;
    data.colors = colors.or(Vec::new(), |list| match (is_flat(list)?, list.list()?.len() == 4 * vertices) {
        (false, _) => list.list()?.map(|color| color.color()).collect(),
        (true, true) => tuples(list, vertices, "{r, g, b, a}", clamped_color),
        (true, false) => tuples(list, vertices, "{r, g, b}", |[r, g, b]| clamped_color([r, g, b, 1.0])),
    })?;
    data.indices = indices.optional(|list| read_indices(list, vertices))?;

    let mesh = Mesh::new(&data).or_raise()?;
    drop(estimate);
    Handle::create(call.lua, LuaMesh { memory: Rc::new(call.reserve(mesh.memory())?), mesh, last_frame: Cell::new(0) })
}

fn is_flat(list: &Arg) -> Result<bool> {
    Ok(list.list()?.next().is_some_and(|first| first.is_number()))
}

/// One item for each vertex, from `N` numbers in a row or from a list of `N`.
fn tuples<const N: usize, T>(list: &Arg, vertices: usize, form: &str, make: impl Fn([f64; N]) -> T) -> Result<Vec<T>> {
    let (mut items, each) = (list.list()?, if is_flat(list)? { N } else { 1 });
    if items.len() % each != 0 {
        return Err(list.error(format_args!("has {} numbers, which is not a multiple of {N}", items.len())));
    } else if items.len() / each != vertices {
        return Err(list.error(format_args!("has {} entries for {vertices} positions", items.len() / each)));
    } else if each == 1 {
        return items.map(|item| item.numbers(form).map(&make)).collect();
    }
    let mut next = || {
        let mut numbers = [0.0; N];
        for (number, item) in numbers.iter_mut().zip(&mut items) {
            *number = item.number()?;
        }
        Ok(make(numbers))
    };
    (0..vertices).map(|_| next()).collect()
}

fn count_indices(list: &Arg) -> Result<usize> {
    if is_flat(list)? {
        return Ok(list.list()?.len());
    }
    list.list()?.try_fold(0, |count: usize, group| Ok(count.saturating_add(group.list()?.len())))
}

fn read_indices(list: &Arg, vertices: usize) -> Result<Vec<u32>> {
    let index = |index: Arg| match index.integer()? {
        number if (1..=vertices as i64).contains(&number) => Ok(number as u32 - 1),
        _ => Err(index.expected(format_args!("from 1 to {vertices}, the number of positions"))),
    };
    if is_flat(list)? {
        return list.list()?.map(index).collect();
    }
    let mut indices = Vec::new();
    for group in list.list()? {
        for item in group.list()? {
            indices.push(index(item)?);
        }
    }
    Ok(indices)
}
