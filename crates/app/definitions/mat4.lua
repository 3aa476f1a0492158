---@meta

---A 4×4 matrix in double precision. Times a vector, it transforms a point and divides by w.
---@class mat4
---@operator mul(mat4): mat4
---@operator mul(Vector): vec3
mat4 = {}

---@return mat4
function mat4.identity() end

---@param x number
---@param y number
---@param z number
---@return mat4
---@overload fun(offset: Vector): mat4
function mat4.translation(x, y, z) end

---Counter-clockwise, as seen from the tip of the axis.
---@param degrees number
---@param x number
---@param y number
---@param z number
---@return mat4
---@overload fun(degrees: number, axis: Vector): mat4
function mat4.rotation(degrees, x, y, z) end

---@param x number
---@param y number
---@param z number
---@return mat4
---@overload fun(factor: number|Vector): mat4
function mat4.scale(x, y, z) end

---A view matrix.
---@param eye Vector
---@param target Vector
---@param up? Vector `{ 0, 1, 0 }`
---@return mat4
function mat4.look_at(eye, target, up) end

---@param fov number The vertical field of view, in degrees.
---@param aspect number Width over height.
---@param near number
---@param far number
---@return mat4
function mat4.perspective(fov, aspect, near, far) end

---A perspective projection with these sides on the near plane.
---@param left number
---@param right number
---@param bottom number
---@param top number
---@param near number
---@param far number
---@return mat4
function mat4.frustum(left, right, bottom, top, near, far) end

---@param left number
---@param right number
---@param bottom number
---@param top number
---@param near number
---@param far number
---@return mat4
function mat4.ortho(left, right, bottom, top, near, far) end

---Maps x and y from −1..1 to a rectangle, and leaves z alone.
---@param left number
---@param bottom number
---@param width number
---@param height number
---@return mat4
function mat4.viewport(left, bottom, width, height) end

---Flattens points onto a plane, along their rays from a light.
---@param plane number[] `{ a, b, c, d }`, where ax + by + cz + d = 0.
---@param light number[] `{ x, y, z, 1 }`, or the direction toward a distant light with w = 0.
---@return mat4
function mat4.shadow(plane, light) end

---@param plane number[] `{ a, b, c, d }`, where ax + by + cz + d = 0.
---@return mat4
function mat4.reflection(plane) end

---@param rows number[][] Four lists of four numbers.
---@return mat4
function mat4.from_rows(rows) end

---@param row integer 1 to 4
---@param column integer 1 to 4
---@return number
function mat4:get(row, column) end

---An error if there is none.
---@return mat4
function mat4:inverse() end

---@return mat4
function mat4:transpose() end
