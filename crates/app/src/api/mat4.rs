//! `mat4`: 4×4 matrices in double precision, which never change once made.

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4};
use mlua::{Error, IntoLua, Lua, Result, UserData, UserDataFields, UserDataMethods, Value};
use scanlua_math::{
    Extent, Pose, Projection, direction, reflection_matrix, rotation_matrix, shadow_matrix, viewport_matrix,
};

use super::args::show_number;
use super::camera::checked;
use super::module::no_such_member;
use super::{Arg, Call, Handle, LuaVec3, Module};

const NAME: &str = "mat4";

/// Every entry is finite.
pub(super) struct LuaMat4(pub DMat4);

impl LuaMat4 {
    pub fn new(matrix: DMat4) -> Result<Self> {
        if matrix.is_finite() { Ok(Self(matrix)) } else { Err(Error::runtime("the matrix would not be finite")) }
    }

    pub fn read(arg: &Arg) -> Result<DMat4> {
        Ok(arg.handle::<Self>("a mat4")?.0)
    }
}

impl IntoLua for LuaMat4 {
    fn into_lua(self, lua: &Lua) -> Result<Value> {
        Handle::create(lua, self).map(Value::UserData)
    }
}

impl UserData for Handle<LuaMat4> {
    fn add_fields<F: UserDataFields<Self>>(fields: &mut F) {
        fields.add_meta_field("__name", NAME);
    }

    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        methods.add_meta_function("__index", |lua, (_, key): (Value, Value)| {
            let module: mlua::Table = lua.named_registry_value(NAME)?;
            let member: Value = module.raw_get(&key)?;
            if member.is_nil() { Err(no_such_member(NAME, &key, &module, &[])) } else { Ok(member) }
        });
        methods.add_meta_function("__mul", |lua, (left, right): (Value, Value)| {
            let left = LuaMat4::read(&Arg::new(left, "the left side of a product with a mat4"))?;
            let right = Arg::new(right, "what a mat4 multiplies");
            if right.value.is_table() {
                let point = left * right.vector()?.extend(1.0);
                return LuaVec3(point.truncate() / point.w).into_lua(lua);
            }
            LuaMat4::new(left * right.handle::<LuaMat4>("a mat4 or a vector")?.0)?.into_lua(lua)
        });
        methods.add_meta_function("__eq", |_, (a, b): (Value, Value)| {
            let [a, b] = [a, b].map(|side| LuaMat4::read(&Arg::new(side, "a side")).ok());
            Ok(a == b)
        });
        methods.add_meta_method("__tostring", |_, this, ()| Ok(show(this.0)));
    }
}

/// By rows, in aligned columns.
fn show(matrix: DMat4) -> String {
    let cells = matrix.transpose().to_cols_array_2d().map(|row| row.map(show_number));
    let widths = [0, 1, 2, 3].map(|column| cells.iter().map(|row| row[column].len()).max().unwrap_or(0));
    let rows = cells.map(|row| [0, 1, 2, 3].map(|i| format!("{:>1$}", row[i], widths[i])).join(", "));
    format!("mat4({})", rows.join(",\n     "))
}

type Constructor = fn(&Call) -> Result<DMat4>;

pub(super) fn register(mat4: &Module) -> Result<()> {
    mat4.lua.set_named_registry_value(NAME, &mat4.table)?;
    let constructors: &[(&str, Constructor)] = &[
        ("identity", |_| Ok(DMat4::IDENTITY)),
        ("translation", |call| call.vector(1).map(DMat4::from_translation)),
        ("rotation", |call| rotation(call).map(DMat4::from_mat3)),
        ("scale", |call| call.factors(1).map(DMat4::from_scale)),
        ("look_at", look_at),
        ("perspective", |call| {
            let [fov, _, near, far] = call.numbers(1, ["fov", "aspect", "near", "far"])?;
            Ok(checked(Projection::Perspective { fov, near, far })?.matrix(call.arg(2, "aspect").positive()?))
        }),
        ("frustum", |call| volume(call, |extent, near, far| Projection::Frustum { extent, near, far })),
        ("ortho", |call| volume(call, |extent, near, far| Projection::Box { extent, near, far })),
        ("viewport", |call| {
            let [left, bottom, width, height] = call.numbers(1, ["left", "bottom", "width", "height"])?;
            Ok(viewport_matrix(DVec2::new(left, bottom), DVec2::new(width, height)))
        }),
        ("shadow", |call| Ok(shadow_matrix(plane(call)?, call.arg(2, "the light").numbers("{x, y, z, w}")?.into()))),
        ("reflection", |call| plane(call).map(reflection_matrix)),
        ("from_rows", from_rows),
        ("transpose", |call| Ok(this(call)?.transpose())),
        ("inverse", |call| inverse(this(call)?).ok_or_else(|| Error::runtime("the matrix has no inverse"))),
    ];
    for &(name, make) in constructors {
        mat4.function(name, move |call| LuaMat4::new(make(call)?))?;
    }
    mat4.function("get", |call| {
        let [row, column] = [(2, "row"), (3, "column")].map(|(i, name)| call.arg(i, name).integer_in(1..=4usize));
        Ok(this(call)?.row(row? - 1)[column? - 1])
    })
}

fn this(call: &Call) -> Result<DMat4> {
    LuaMat4::read(&call.arg(1, "the matrix (write m:method(), with a colon)"))
}

pub(super) fn inverse(matrix: DMat4) -> Option<DMat4> {
    matrix.try_inverse().filter(DMat4::is_finite)
}

/// From `degrees, x, y, z` or `degrees, axis`.
pub(super) fn rotation(call: &Call) -> Result<DMat3> {
    let degrees = call.arg(1, "degrees").number()?;
    let axis = direction(call.vector(2)?).ok_or_else(|| Error::runtime("the axis must not be zero"))?;
    Ok(rotation_matrix(degrees, axis))
}

fn look_at(call: &Call) -> Result<DMat4> {
    let (eye, target) = (call.arg(1, "eye").vector()?, call.arg(2, "target").vector()?);
    Ok(Pose::look_at(eye, target, call.arg(3, "up").or(DVec3::Y, Arg::vector)?).view())
}

fn volume(call: &Call, make: fn(Extent, f64, f64) -> Projection) -> Result<DMat4> {
    let [left, right, bottom, top, near, far] = call.numbers(1, ["left", "right", "bottom", "top", "near", "far"])?;
    Ok(checked(make(Extent { left, right, bottom, top }, near, far))?.matrix(1.0))
}

fn plane(call: &Call) -> Result<DVec4> {
    let arg = call.arg(1, "the plane");
    let plane = DVec4::from(arg.numbers("{a, b, c, d}")?);
    if plane.truncate() == DVec3::ZERO {
        Err(arg.error("must have a normal (a, b, c) that is not zero"))
    } else {
        Ok(plane)
    }
}

fn from_rows(call: &Call) -> Result<DMat4> {
    let list = call.arg(1, "rows");
    if list.list()?.len() != 4 {
        return Err(list.expected("four lists of four numbers"));
    }
    let rows = list.list()?.map(|row| row.numbers::<4>("a list of four numbers")).collect::<Result<Vec<_>>>()?;
    Ok(DMat4::from_cols_slice(rows.as_flattened()).transpose())
}
