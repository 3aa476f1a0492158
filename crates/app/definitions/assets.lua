---@meta

--- An image that colours triangles: `gfx.set { texture = image }`.
---@class Texture
---@field width integer
---@field height integer

---@class TextureOptions
---@field filter? "mipmap"|"linear"|"nearest" How texels are mixed. The default is `"mipmap"` (trilinear).
---@field wrap? "repeat"|"clamp"|"mirror" What lies outside the coordinates 0 to 1. The default is `"repeat"`.

--- Reads a PNG or JPEG file. Loading it again is only a look-up.
---@param path string Relative to the scene's file.
---@param options? TextureOptions
---@return Texture
function gfx.load_texture(path, options) end

--- Computes a texture, calling `color_at` once for each texel.
---@param width integer
---@param height integer
---@param color_at fun(x: integer, y: integer): Color|number, number?, number?, number? Counts from 0 at the top left.
---@param options? TextureOptions
---@return Texture
function gfx.new_texture(width, height, color_at, options) end

--- A moment of one of a model's animations.
---@class Moment
---@field animation? string|integer|false A name or a number. With only a `time`, the first; `false` is at rest.
---@field time? number In seconds. The default is 0.
---@field loop? boolean Whether the animation repeats, as it does by default, or stops at its ends.

--- Meshes with their materials and animations: `gfx.draw(model, { animation = "walk", time = t })`.
---@class Model
---@field triangles integer How many triangles one draw of it has.
---@field animations string[] The names of its animations.
local Model = {}

--- The least box around the model, at rest or at a moment.
---@param moment? Moment
---@return vec3 low
---@return vec3 high
function Model:bounds(moment) end

--- The length of an animation, in seconds.
---@param animation? string|integer A name or a number. The default is the first.
---@return number
function Model:duration(animation) end

--- Reads an OBJ (with its MTL), glTF 2.0 or GLB file. Loading it again is only a look-up.
---@param path string Relative to the scene's file.
---@return Model
function gfx.load_model(path) end
