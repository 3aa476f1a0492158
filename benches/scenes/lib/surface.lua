--- A closed, textured mesh with smooth normals, made by moving each point of a unit sphere.
---@param columns integer quads around the y axis
---@param rows integer quads from pole to pole
---@param place fun(x: number, y: number, z: number): number, number, number
return function(columns, rows, place)
  local function at(u, v)
    local around, down = 2 * math.pi * u, math.pi * v
    return vec3(place(math.sin(down) * math.sin(around), math.cos(down), math.sin(down) * math.cos(around)))
  end
  local spec = { positions = {}, normals = {}, uvs = {}, indices = {} }
  for j = 0, rows do
    for i = 0, columns do
      -- A pole has no tangent, so the outer rows stop just short of it.
      local u, v, k = i / columns, 0.002 + 0.996 * j / rows, #spec.positions + 1
      local point, below = at(u, v), k + columns + 1
      spec.positions[k], spec.uvs[k] = point, { u, v }
      spec.normals[k] = (at(u, v + 0.001) - point):cross(at(u + 0.001, v) - point):normalize()
      if i < columns and j < rows then
        table.insert(spec.indices, { k, below, below + 1 })
        table.insert(spec.indices, { k, below + 1, k + 1 })
      end
    end
  end
  return gfx.new_mesh(spec)
end
