---@meta

---Three numbers in double precision, also as `[1]`, `[2]` and `[3]`. Operators work by component, or with a number.
---@class vec3
---@field x number
---@field y number
---@field z number
---@field [integer] number
---@operator add(Vector|number): vec3
---@operator sub(Vector|number): vec3
---@operator mul(Vector|number): vec3
---@operator div(Vector|number): vec3
---@operator mod(Vector|number): vec3
---@operator pow(Vector|number): vec3
---@operator unm: vec3
---@overload fun(x: number, y: number, z: number): vec3
---@overload fun(from?: Vector|number): vec3
vec3 = {}

---A `vec3` or `{ x, y, z }`.
---@alias Vector vec3|number[]

---@param other Vector
---@return number
function vec3:dot(other) end

---@param other Vector
---@return vec3
function vec3:cross(other) end

---@return number
function vec3:length() end

---The same direction at length 1. Zero stays zero.
---@return vec3
function vec3:normalize() end
