---@meta

---Cameras, transforms, settings and 3D shapes. Angles are degrees.
gfx = {}

---`{ r, g, b[, a] }` in 0..1, or `"#rrggbb[aa]"`, in sRGB.
---@alias Color number[]|string

---@class WindowOptions
---@field width? integer 960
---@field height? integer 540
---@field title? string
---@field antialias? 1|4 Samples in a pixel.
---@field snapshots? number[] The times, in seconds, that `scanlua test` checks.

---Describes the frame. Call it at the top of the file.
---@param options WindowOptions
function gfx.window(options) end

---The frame's size now, in pixels.
---@return integer width
---@return integer height
function gfx.size() end

---Clears the colour, depth and stencil of the current viewport.
---@param color? Color Black.
---@overload fun(r: number, g: number, b: number, a?: number)
function gfx.clear(color) end

---@class ViewportOptions
---@field left? number 0
---@field top? number 0
---@field bottom? number Instead of `top`: the gap below it.
---@field width number
---@field height number

---Chooses the pixels that what follows maps to. With no argument, the whole frame.
---@param options? ViewportOptions
function gfx.viewport(options) end

---@class CameraOptions
---@field position? Vector `{ 0, 0, 5 }`
---@field target? Vector `{ 0, 0, 0 }`
---@field up? Vector `{ 0, 1, 0 }`
---@field yaw? number Instead of `target`: to the left.
---@field pitch? number Instead of `target`: up.
---@field roll? number Instead of `target`: counter-clockwise.
---@field fov? number The vertical field of view, 45.
---@field near? number 0.1
---@field far? number 1000
---@field ortho? number|number[]|false A height, or `{ left, right, bottom, top }`.
---@field frustum? number[]|false `{ left, right, bottom, top }` at the near plane.
---@field view? mat4 Instead of the pose.
---@field projection? mat4 Instead of `fov`, `near`, `far`, `ortho` and `frustum`.
---@field control? "none"|"orbit"|"fly"|"walk"|false Lets the user move it.
---@field speed? number Units a second for `"fly"` and `"walk"`, 4.
---@field bounces? integer How many mirrors deep reflections go, 2.
---@field visibility? "zbuffer"|"painter"|"bsp"|"raycast"
---@field transparency? "ordered"|"exact"

---@class Camera
---@field position vec3 A copy: assign a whole vector to change it.
---@field right vec3
---@field up vec3
---@field forward vec3
local Camera = {}

---Moves along its own axes.
---@param right number
---@param up? number
---@param forward? number
function Camera:move(right, up, forward) end

---Turns about its own axes.
---@param yaw number To the left.
---@param pitch? number Up.
---@param roll? number Counter-clockwise.
function Camera:turn(yaw, pitch, roll) end

---Advances on the level.
---@param distance number
function Camera:walk(distance) end

---Turns to the left about the world's y axis.
---@param degrees number
function Camera:pan(degrees) end

---From world space to eye space.
---@return mat4
function Camera:view() end

---Chooses the camera for what follows.
---@param camera? CameraOptions|Camera
function gfx.camera(camera) end

---A camera that the script can move, and keep in `state`.
---@param options? CameraOptions
---@return Camera
function gfx.new_camera(options) end

---Where a point in world space lands in the frame.
---@param point Vector
---@return number x
---@return number y
---@return number depth In 0..1 between the near and far planes.
---@overload fun(x: number, y: number, z: number): number, number, number
function gfx.project(point) end

---The ray through a point of the frame, in world space.
---@param x number
---@param y number
---@return vec3 origin
---@return vec3 direction Of length 1.
function gfx.ray(x, y) end

---Saves the transform and all settings.
function gfx.push() end

---Restores what the matching `gfx.push` saved.
function gfx.pop() end

---@param x number
---@param y number
---@param z number
---@overload fun(offset: Vector)
function gfx.translate(x, y, z) end

---Counter-clockwise, as seen from the tip of the axis.
---@param degrees number
---@param x number
---@param y number
---@param z number
---@overload fun(degrees: number, axis: Vector)
function gfx.rotate(degrees, x, y, z) end

---@param x number
---@param y number
---@param z number
---@overload fun(factor: number|Vector)
function gfx.scale(x, y, z) end

---Multiplies the current transform by a matrix, on the right.
---@param matrix mat4
function gfx.transform(matrix) end

---@alias Comparison "less"|"lequal"|"equal"|"greater"|"gequal"|"notequal"|"always"|"never"

---@class StencilOptions
---@field test? Comparison `"always"`
---@field ref? integer 0
---@field mask? integer 255
---@field pass? "keep"|"replace"|"increment"|"decrement"|"zero"|"invert"

---@class Settings
---@field color? Color
---@field texture? Texture|false
---@field lit? boolean
---@field shading? "smooth"|"flat"
---@field specular? number The strength of highlights, 0.
---@field shininess? number The exponent of highlights, 32.
---@field blend? "alpha"|"add"|"multiply"|"replace"
---@field alpha_cutoff? number|false Drops fragments with less alpha.
---@field cull? "none"|"back"|"front"
---@field depth_test? Comparison|false `false` also stops depth writes.
---@field depth_write? boolean
---@field color_write? boolean
---@field depth_offset? number[]|false `{ factor, units }`
---@field stencil? StencilOptions|false
---@field polygon? "fill"|"line"
---@field line_algorithm? "bresenham"|"dda"
---@field line_width? number In pixels.
---@field point_size? number In pixels.
---@field fill_rule? "top_left"|"bottom_right"
---@field cast_shadow? boolean
---@field shader? Shader|false
---@field uniforms? table<string, number|Vector|Texture>|false

---Changes the settings that it names, and leaves the rest.
---@param settings Settings
function gfx.set(settings) end

---@param color Color
---@overload fun(r: number, g: number, b: number, a?: number)
function gfx.color(color) end

---@param hue number In degrees.
---@param saturation number
---@param value number
---@param alpha? number 1
---@return number[] color `{ r, g, b, a }`
function gfx.hsv(hue, saturation, value, alpha) end

---@class LightOptions
---@field position? Vector In world space.
---@field direction? Vector Instead of `position`: the way a distant light travels.
---@field color? Color White.
---@field intensity? number 1
---@field shadows? boolean Casts soft shadows on every lit triangle.

---Replaces the lights, with up to 8.
---@param ... LightOptions
function gfx.light(...) end

---Sets the light that reaches everything.
---@param strength? number 0.15
---@param color? Color White.
function gfx.ambient(strength, color) end

---@param width? number 1
---@param height? number The width.
---@param depth? number The width.
function gfx.cube(width, height, depth) end

---A rectangle in y = 0 that faces +y.
---@param width? number 1
---@param depth? number The width.
function gfx.plane(width, depth) end

---@param radius? number 0.5
---@param segments? integer 32
function gfx.sphere(radius, segments) end

---@param radius? number 0.5
---@param tube? number 0.2
---@param segments? integer 48
function gfx.torus(radius, tube, segments) end

---@param radius? number 0.5
---@param height? number 1
---@param segments? integer 32
function gfx.cylinder(radius, height, segments) end

---@param radius? number 0.5
---@param height? number 1
---@param segments? integer 32
function gfx.cone(radius, height, segments) end

---@param point Vector
function gfx.point(point) end

---@param a Vector
---@param b Vector
function gfx.line(a, b) end

---Counter-clockwise is front.
---@param a Vector
---@param b Vector
---@param c Vector
function gfx.triangle(a, b, c) end

---A flat polygon, which may be concave.
---@param points Vector[]
function gfx.polygon(points) end

---@class MeshOptions
---@field positions Vector[]|number[]
---@field normals? Vector[]|number[] Without them, faces are lit flat.
---@field uvs? number[][]|number[] (0, 0) is a texture's top-left.
---@field colors? Color[]|number[]
---@field indices? integer[][]|integer[] From 1. Without them, the vertices are taken in order.
---@field mode? "triangles"|"lines"|"points"

---@class Mesh
---@field triangles integer
local Mesh = {}

---The corners of the box around it.
---@return vec3 min
---@return vec3 max
function Mesh:bounds() end

---@param options MeshOptions
---@return Mesh
function gfx.new_mesh(options) end

---@param mesh Mesh|Model
---@param options? { animation: string|integer?, time: number? } For a model.
function gfx.draw(mesh, options) end

---@class SurfaceOptions
---@field reflect? number The mirror image's share of the colour, in 0..1.
---@field shadow? number How much shadows darken it, in 0..1.
---@field light? integer Which light casts them, 1.

---Makes what `outline` draws in the plane y = 0 a mirror that receives shadows on its +y side.
---@param options SurfaceOptions
---@param outline fun()
function gfx.surface(options, outline) end
