---@meta

---A number or a vector inside a shader, which stands for a different value at each vertex or pixel.
---It cannot be compared or passed to `math`: use `sl`.
---@class Symbol
---@field x Symbol
---@field y Symbol
---@field z Symbol
---@field dot fun(self: Symbol, other: ShaderValue): Symbol
---@field cross fun(self: Symbol, other: ShaderValue): Symbol
---@field length fun(self: Symbol): Symbol
---@field normalize fun(self: Symbol): Symbol
---@operator add(ShaderValue): Symbol
---@operator sub(ShaderValue): Symbol
---@operator mul(ShaderValue): Symbol
---@operator div(ShaderValue): Symbol
---@operator mod(ShaderValue): Symbol
---@operator pow(ShaderValue): Symbol
---@operator idiv(ShaderValue): Symbol
---@operator unm: Symbol

---Two plain numbers, from `sl.vec2`.
---@class vec2
---@field x number
---@field y number
---@field dot fun(self: vec2, other: vec2): number
---@field length fun(self: vec2): number
---@field normalize fun(self: vec2): vec2
---@operator add(vec2|number): vec2
---@operator sub(vec2|number): vec2
---@operator mul(vec2|number): vec2
---@operator div(vec2|number): vec2
---@operator mod(vec2|number): vec2
---@operator pow(vec2|number): vec2
---@operator idiv(vec2|number): vec2
---@operator unm: vec2

---A number or a vector, plain or symbolic. An opaque colour is a vector.
---@alias ShaderValue number|vec2|vec3|number[]|string|Symbol

---For the `shader` setting of `gfx.set`.
---@class Shader

---@class VertexInputs
---@field position Symbol A vec3, in model space.
---@field normal Symbol A vec3, in model space; zero if the mesh has none.
---@field uv Symbol A vec2.

---@class FragmentInputs
---@field position Symbol A vec3, in world space.
---@field normal Symbol A vec3 of unit length, in world space, on the side that is seen.
---@field eye Symbol The camera's position; mirrored, in a mirror.
---@field uv Symbol A vec2.
---@field pixel Symbol A vec2: the pixel's centre, from the frame's top-left.
---@field color Symbol A vec3: colour × vertex colour × texel, in sRGB.
---@field alpha Symbol The alpha of the same product.
---@field shaded Symbol A vec3: what the built-in lighting gives.

---@class ShaderOptions
---@field uniforms? table<string, number|vec3|number[]|string|Texture> Names, with defaults that fix their types.
---@field vertex? fun(v: VertexInputs, u: table<string, Symbol>): position: ShaderValue, normal: ShaderValue?
---@field fragment? fun(f: FragmentInputs, u: table<string, Symbol>): color: ShaderValue, alpha: ShaderValue?

---Runs each function once on symbols. What it computed then runs for every vertex or pixel.
---@param options ShaderOptions
---@return Shader
function gfx.new_shader(options) end

---GLSL's functions. They work by component, on symbols and on plain numbers and vectors. Angles are radians.
sl = {}

---The sine of `x` radians.
---@param x ShaderValue
---@return any
function sl.sin(x) end

---The cosine of `x` radians.
---@param x ShaderValue
---@return any
function sl.cos(x) end

---The angle of the point (x, y), from -π to π. `x` is 1 by default.
---@param y ShaderValue
---@param x? ShaderValue
---@return any
function sl.atan(y, x) end

---`x` without its sign.
---@param x ShaderValue
---@return any
function sl.abs(x) end

----1, 0 or 1.
---@param x ShaderValue
---@return any
function sl.sign(x) end

---`x` rounded down.
---@param x ShaderValue
---@return any
function sl.floor(x) end

---`x - floor(x)`
---@param x ShaderValue
---@return any
function sl.fract(x) end

---The square root.
---@param x ShaderValue
---@return any
function sl.sqrt(x) end

---e to the power of `x`.
---@param x ShaderValue
---@return any
function sl.exp(x) end

---The natural logarithm.
---@param x ShaderValue
---@return any
function sl.log(x) end

---`x ^ y`
---@param x ShaderValue
---@param y ShaderValue
---@return any
function sl.pow(x, y) end

---The lesser. If one is NaN, the other.
---@param a ShaderValue
---@param b ShaderValue
---@return any
function sl.min(a, b) end

---The greater. If one is NaN, the other.
---@param a ShaderValue
---@param b ShaderValue
---@return any
function sl.max(a, b) end

---`min(max(x, low), high)`
---@param x ShaderValue
---@param low ShaderValue
---@param high ShaderValue
---@return any
function sl.clamp(x, low, high) end

---`a` where `t` is 0, `b` where it is 1, and in proportion elsewhere.
---@param a ShaderValue
---@param b ShaderValue
---@param t ShaderValue
---@return any
function sl.mix(a, b, t) end

---0 where `x < edge`, and 1 elsewhere.
---@param edge ShaderValue
---@param x ShaderValue
---@return any
function sl.step(edge, x) end

---An S-curve from 0, where `x` is `low`, to 1, where it is `high`.
---@param low ShaderValue
---@param high ShaderValue
---@param x ShaderValue
---@return any
function sl.smoothstep(low, high, x) end

---The dot product.
---@param a ShaderValue
---@param b ShaderValue
---@return any
function sl.dot(a, b) end

---The cross product of two vec3s.
---@param a ShaderValue
---@param b ShaderValue
---@return any
function sl.cross(a, b) end

---A vector's length.
---@param v ShaderValue
---@return any
function sl.length(v) end

---The same direction with length 1. Zero stays zero.
---@param v ShaderValue
---@return any
function sl.normalize(v) end

---`v` after it bounces off a surface whose normal has length 1.
---@param v ShaderValue
---@param normal ShaderValue
---@return any
function sl.reflect(v, normal) end

---A vector of two components. One number gives both.
---@param x ShaderValue
---@param y? ShaderValue
---@return any
function sl.vec2(x, y) end

---A texture's colour and alpha at `uv`, under its filter and wrap.
---@param texture Texture|Symbol
---@param uv ShaderValue a vec2
---@return any color
---@return any alpha
function sl.sample(texture, uv) end

---Drops the pixels where `x` is negative. Only in a `fragment` function.
---@param x ShaderValue
function sl.discard(x) end
