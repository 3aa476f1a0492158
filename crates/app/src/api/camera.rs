//! Cameras, and the way between the world and the frame's pixels.

use glam::{DMat4, DVec3, DVec4};
use mlua::{Error, MultiValue, Result, UserData, UserDataFields, UserDataMethods, UserDataRefMut, Value};
use scanlua_math::{Extent, Pose, Projection, direction};
use scanlua_pipeline::{Camera, Transparency, Visibility, limits};

use super::args::{Options, show_number};
use super::mat4::{LuaMat4, inverse};
use super::module::refuse_other_members;
use super::{Arg, Call, LuaVec3, Module, OrRaise};
use crate::controls::{Control, Start};

#[rustfmt::skip]
const KEYS: &[&str] = &[
    "position", "target", "up", "yaw", "pitch", "roll", "fov", "near", "far", "ortho", "frustum", "view", "projection",
    "control", "speed", "bounces", "visibility", "transparency",
];
const CONTROLS: &[(&str, Option<Control>)] =
    &[("none", None), ("orbit", Some(Control::Orbit)), ("fly", Some(Control::Fly)), ("walk", Some(Control::Walk))];
const VISIBILITIES: &[(&str, Visibility)] = &[
    ("zbuffer", Visibility::ZBuffer),
    ("painter", Visibility::Painter),
    ("bsp", Visibility::Bsp),
    ("raycast", Visibility::RayCast),
];
const TRANSPARENCIES: &[(&str, Transparency)] = &[("ordered", Transparency::Ordered), ("exact", Transparency::Exact)];

#[derive(Clone, Debug)]
pub(crate) struct LuaCamera {
    camera: Camera,
    pose: Pose,
    control: Option<Start>,
    /// The script has moved it since a control last did.
    was_moved: bool,
}

impl LuaCamera {
    fn read(spec: &Arg) -> Result<Self> {
        let options = spec.options(KEYS)?;
        let (pose, pivot, up) = pose(&options)?;
        let view = options.get("view").optional(LuaMat4::read)?;
        let pose = view.map_or(Some(pose), Pose::from_view).ok_or_else(|| Error::runtime("view has no inverse"))?;
        let mut camera = Camera::new(view.unwrap_or(pose.view()), projection(&options)?);
        camera.bounces = options.get("bounces").or(camera.bounces, bounces)?;
        camera.visibility = options.get("visibility").or(camera.visibility, |arg| arg.choice(VISIBILITIES))?;
        camera.transparency = options.get("transparency").or(camera.transparency, |arg| arg.choice(TRANSPARENCIES))?;

        // With no target, an orbit goes round a point ahead that is as far away as the origin.
        let ahead = pose.position + pose.forward() * pose.position.length().max(1.0);
        let pivot = pivot.filter(|&target| view.is_none() && target != pose.position).unwrap_or(ahead);
        let speed = options.get("speed").or(4.0, Arg::positive)?;
        let control = options.get("control").unless_off(|arg| arg.choice(CONTROLS))?.flatten();
        let control = control.map(|control| Start { control, pose, pivot, up, speed });
        Ok(Self { camera, pose, control, was_moved: false })
    }

    fn change(&mut self, change: impl FnOnce(&mut Pose)) -> Result<()> {
        let mut pose = self.pose;
        change(&mut pose);
        if !pose.view().is_finite() {
            return Err(Error::runtime("the camera's position would not be finite"));
        }
        (self.pose, self.camera.view, self.was_moved) = (pose, pose.view(), true);
        Ok(())
    }

    /// Makes it the current camera, from where the user has steered it to.
    fn show(&mut self, call: &Call) -> Result<()> {
        let mut recorder = call.drawing()?;
        let mut camera = self.camera;
        if let Some(start) = self.control {
            let viewport = recorder.frame.viewport();
            let moved_to = std::mem::take(&mut self.was_moved).then_some(self.pose);
            let pose;
            (pose, camera.projection) = recorder.controls.attach(start, moved_to, viewport, camera.projection);
            if pose != self.pose {
                (self.pose, self.camera.view, camera.view) = (pose, pose.view(), pose.view());
            }
        }
        recorder.frame.set_camera(camera).or_raise()
    }
}

/// The pose, the target if it has one, and the direction of up.
fn pose(options: &Options) -> Result<(Pose, Option<DVec3>, DVec3)> {
    let position = options.get("position").or(DVec3::new(0.0, 0.0, 5.0), Arg::vector)?;
    let target = options.get("target").or(DVec3::ZERO, Arg::vector)?;
    let up = direction(options.get("up").or(DVec3::Y, Arg::vector)?).unwrap_or(DVec3::Y);
    let [yaw, pitch, roll] = ["yaw", "pitch", "roll"].map(|key| options.get(key).optional(Arg::number));
    Ok(match [yaw?, pitch?, roll?] {
        [None, None, None] => (Pose::look_at(position, target, up), Some(target), up),
        angles => {
            let [yaw, pitch, roll] = angles.map(Option::unwrap_or_default);
            (Pose::from_angles(position, yaw, pitch, roll), None, DVec3::Y)
        }
    })
}

fn projection(options: &Options) -> Result<Projection> {
    options.exclude("ortho", "frustum")?;
    let fov = options.get("fov").or(45.0, Arg::number)?;
    let (near, far) = (options.get("near").or(0.1, Arg::number)?, options.get("far").or(1000.0, Arg::number)?);
    let extent =
        |arg: &Arg, form| arg.numbers(form).map(|[left, right, bottom, top]| Extent { left, right, bottom, top });
    let ortho = options.get("ortho").unless_off(|arg| match arg.is_number() {
        true => Ok(Projection::Orthographic { height: arg.positive()?, near, far }),
        false => Ok(Projection::Box { extent: extent(arg, "a height or {left, right, bottom, top}")?, near, far }),
    })?;
    let frustum = options.get("frustum").unless_off(|arg| extent(arg, "{left, right, bottom, top}"))?;
    let frustum = frustum.map(|extent| Projection::Frustum { extent, near, far });
    let matrix = options.get("projection").optional(LuaMat4::read)?.map(Projection::Matrix);
    checked(matrix.or(ortho).or(frustum).unwrap_or(Projection::Perspective { fov, near, far }))
}

/// Refuses a view volume that has no inside.
pub(super) fn checked(projection: Projection) -> Result<Projection> {
    use Projection::{Box, Frustum, Orthographic, Perspective};
    let problem = match projection {
        Perspective { fov, .. } if fov <= 0.0 || fov >= 180.0 => {
            format!("fov must be between 0 and 180 degrees, not {}", show_number(fov))
        }
        Perspective { near, .. } | Frustum { near, .. } if near <= 0.0 => {
            format!("near must be more than 0, not {}", show_number(near))
        }
        Perspective { near, far, .. } | Frustum { near, far, .. } if far <= near => {
            format!("far ({}) must be more than near ({})", show_number(far), show_number(near))
        }
        Orthographic { near, far, .. } | Box { near, far, .. } if far == near => "near and far must differ".into(),
        Frustum { extent, .. } | Box { extent, .. } if extent.left == extent.right || extent.bottom == extent.top => {
            "left must differ from right, and bottom from top".into()
        }
        _ => return Ok(projection),
    };
    Err(Error::runtime(problem))
}

fn bounces(count: &Arg) -> Result<u32> {
    count.integer()?;
    let limit = limits::BOUNCES;
    count.integer_in(0..=limit).map_err(|_| count.expected(format_args!("from 0 to the limit of {limit}")))
}

impl UserData for LuaCamera {
    fn add_fields<F: UserDataFields<Self>>(fields: &mut F) {
        fields.add_meta_field("__name", "camera");
        fields.add_field_method_get("position", |_, this| Ok(LuaVec3(this.pose.position)));
        fields.add_field_method_get("right", |_, this| Ok(LuaVec3(this.pose.right())));
        fields.add_field_method_get("up", |_, this| Ok(LuaVec3(this.pose.up())));
        fields.add_field_method_get("forward", |_, this| Ok(LuaVec3(this.pose.forward())));
    }

    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        movement(methods, "move", ["right", "up", "forward"], |pose, [x, y, z]| pose.move_by(x, y, z));
        movement(methods, "turn", ["yaw", "pitch", "roll"], |pose, [yaw, pitch, roll]| pose.turn(yaw, pitch, roll));
        movement(methods, "walk", ["distance"], |pose, [distance]| pose.walk(distance));
        movement(methods, "pan", ["degrees"], |pose, [degrees]| pose.pan(degrees));
        methods.add_function("view", |_, camera| LuaMat4::new(this(camera)?.camera.view));
        methods.add_meta_function("__newindex", |_, (camera, key, value)| {
            Arg::new(key, "the member of a camera that is assigned to").choice(&[("position", ())])?;
            let position = Arg::new(value, "a camera's position").vector()?;
            this(camera)?.change(|pose| pose.position = position)
        });
        methods.add_meta_method("__tostring", |_, this, ()| {
            Ok(format!("camera(at {})", this.pose.position.to_array().map(show_number).join(", ")))
        });
        let members = &["position", "right", "up", "forward", "move", "turn", "walk", "pan", "view"];
        refuse_other_members(methods, "camera", members);
    }
}

fn this(camera: Value) -> Result<UserDataRefMut<LuaCamera>> {
    let this = camera.as_userdata().and_then(|data| data.borrow_mut().ok());
    this.ok_or_else(|| Error::runtime("a camera's methods are called with a colon, as in cam:walk(1)"))
}

/// A method whose numbers, after the first, are 0 unless given.
fn movement<const N: usize>(
    methods: &mut impl UserDataMethods<LuaCamera>,
    method: &'static str,
    names: [&'static str; N],
    apply: fn(&mut Pose, [f64; N]),
) {
    methods.add_function(method, move |_, (camera, mut values): (Value, MultiValue)| {
        let (mut camera, mut numbers) = (this(camera)?, [0.0; N]);
        for (i, name) in names.into_iter().enumerate() {
            let arg = Arg::new(values.pop_front().unwrap_or_default(), name);
            numbers[i] = if i == 0 { arg.number() } else { arg.or(0.0, Arg::number) }?;
        }
        camera.change(|pose| apply(pose, numbers))
    });
}

pub(super) fn register(gfx: &Module) -> Result<()> {
    gfx.function("new_camera", |call| LuaCamera::read(&call.arg(1, "the argument")))?;
    gfx.function("camera", |call| {
        let arg = call.arg(1, "the argument");
        match arg.value.as_userdata().and_then(|data| data.borrow_mut::<LuaCamera>().ok()) {
            Some(mut camera) => camera.show(call),
            None if arg.value.is_table() || call.args.is_empty() => LuaCamera::read(&arg)?.show(call),
            None => Err(arg.expected("a table or a camera")),
        }
    })?;
    gfx.function("project", |call| {
        let point = screen_from_world(call)? * call.vector(1)?.extend(1.0);
        // A point level with the eye has no image; this puts it far away and out of depth.
        Ok(<(f64, f64, f64)>::from(point.truncate() / if point.w == 0.0 { 1e-30 } else { point.w }))
    })?;
    gfx.function("ray", ray)
}

fn screen_from_world(call: &Call) -> Result<DMat4> {
    let (mut viewport, camera) = call.recorder()?.view();
    viewport.max = viewport.max.max(viewport.min + 1);
    Ok(camera.screen_from_world(viewport))
}

fn ray(call: &Call) -> Result<(LuaVec3, LuaVec3)> {
    let [x, y] = call.numbers(1, ["x", "y"])?;
    let no_ray = || Error::runtime("the camera has no ray through that point");
    let world_from_screen = inverse(screen_from_world(call)?).ok_or_else(no_ray)?;
    let near = world_from_screen * DVec4::new(x, y, 0.0, 1.0);
    // The step in depth is the eye, which for an orthographic camera is infinitely far behind.
    let eye = world_from_screen.z_axis;
    let heading = direction(eye.truncate() * near.w - near.truncate() * eye.w).ok_or_else(no_ray)?;
    let origin = if eye.w.abs() > 1e-12 * eye.truncate().length() { eye } else { near };
    Ok((LuaVec3(origin.truncate() / origin.w), LuaVec3(heading)))
}
