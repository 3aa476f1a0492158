-- A knot at dusk, on polished marble, before a round mirror. Drag to orbit.
gfx.window { width = 960, height = 540, title = "scanlua", antialias = 4 }

local sin, cos, TURN = math.sin, math.cos, 2 * math.pi
local GOLD, STONE = "#f2b84b", "#ece4d8"

-- A mesh of columns × rows quads. `vertex(u, v)` gives a position, a normal and, if it likes, a colour.
local function sheet(columns, rows, vertex)
  local positions, normals, colors, indices = {}, {}, {}, {}
  for row = 0, rows do
    for column = 0, columns do
      local here = #positions + 1
      local below = here + columns + 1
      positions[here], normals[here], colors[here] = vertex(column / columns, row / rows)
      if row < rows and column < columns then
        indices[#indices + 1] = { here, below, below + 1 }
        indices[#indices + 1] = { here, below + 1, here + 1 }
      end
    end
  end
  return gfx.new_mesh { positions = positions, normals = normals, colors = colors[1] and colors, indices = indices }
end

local function trefoil(along)
  local a = along * TURN
  return vec3(sin(a) + 2 * sin(2 * a), cos(a) - 2 * cos(2 * a), -1.3 * sin(3 * a)) * 0.36
end

local knot = sheet(16, 144, function(u, v)
  local centre = trefoil(v)
  local ahead = (trefoil(v + 0.001) - centre):normalize()
  local side = ahead:cross(vec3(0, 0, 1)):normalize()
  local normal = side * cos(u * TURN) + side:cross(ahead) * sin(u * TURN)
  return centre + normal * 0.23, normal, gfx.hsv(22 + 17 * sin(3 * v * TURN), 0.72, 1)
end)

local function ring(radius, tube)
  return sheet(64, 8, function(u, v)
    local outward = vec3(sin(u * TURN), 0, cos(u * TURN))
    local normal = outward * sin(v * TURN) + vec3(0, cos(v * TURN), 0)
    return outward * radius + normal * tube, normal
  end)
end

local rim, frame = ring(5.42, 0.09), ring(1.75, 0.075)

local sky = sheet(16, 40, function(u, v)
  local height = cos(v * math.pi)
  local direction = vec3(sin(v * math.pi) * sin(u * TURN), height, sin(v * math.pi) * cos(u * TURN))
  local glow = math.exp(-math.abs(height) * 7) * (0.7 + 0.3 * direction.x)
  local haze = math.exp(-math.abs(height) * 2.2)
  local color = vec3(0.05, 0.08, 0.22) + vec3(0.18, 0.2, 0.3) * haze + vec3(0.85, 0.42, -0.05) * glow
  return direction * 90, -direction, color
end)

local marble = gfx.new_texture(256, 256, function(x, y)
  local a, b = x / 256 * TURN, y / 256 * TURN
  local vein = math.abs(sin(2 * a + b + 1.4 * sin(3 * b + sin(2 * a)) + 0.3 * sin(7 * a - 5 * b))) ^ 0.25
  local tone = (x // 128 + y // 128) % 2 == 0 and 0.76 + 0.2 * vein or 0.82 - 0.16 * vein
  return tone, tone * 0.98, tone * 1.04
end)

-- A disc, halved again and again: broad triangles are quicker to draw than a fan of slivers.
local floor = { positions = {}, uvs = {}, indices = {} }
for i = 0, 63 do
  local x, z = 5.4 * sin(i / 64 * TURN), 5.4 * cos(i / 64 * TURN)
  floor.positions[i + 1], floor.uvs[i + 1] = { x, 0, z }, { x / 2.4, z / 2.4 }
  local step = i & -i
  if i % 32 > 0 then table.insert(floor.indices, { i - step + 1, i + 1, (i + step) % 64 + 1 }) end
end
floor = gfx.new_mesh(floor)

local function put(x, y, z, color, shape, ...)
  gfx.push()
  gfx.translate(x, y, z)
  gfx.color(color)
  shape(...)
  gfx.pop()
end

local function column(height)
  put(0, 0.09, 0, STONE, gfx.cube, 0.62, 0.18, 0.62)
  put(0, height / 2, 0, STONE, gfx.cylinder, 0.21, height, 20)
  put(0, height, 0, STONE, gfx.cube, 0.56, 0.14, 0.56)
  put(0, height + 0.27, 0, GOLD, gfx.sphere, 0.2, 20)
end

local function mirror()
  gfx.rotate(29, 0, 1, 0)
  gfx.rotate(90, 1, 0, 0)
  gfx.draw(frame)
  gfx.set { color = "#b8dcff", lit = false, cull = "none" }
  gfx.scale(1.75 / 5.4)
  gfx.surface({ reflect = 0.8 }, function() gfx.draw(floor) end)
end

function draw(t)
  gfx.camera { position = { 0.6, 2.9, 9.2 }, target = { 0, 1.15, 0 }, fov = 38, control = "orbit" }
  gfx.light({ direction = { -1, -1.05, -0.12 }, color = "#ffe8cc", intensity = 1.2, shadows = true },
    { direction = { 0.35, -0.1, -1 }, color = "#c0c8ff", intensity = 0.45 })
  gfx.ambient(0.16, "#c8c8ff")

  gfx.push()
  gfx.set { lit = false, cast_shadow = false }
  gfx.draw(sky)
  gfx.set { lit = true, cull = "back" }
  put(0, -0.03, 0, GOLD, gfx.draw, rim)
  gfx.set { texture = marble }
  gfx.surface({ reflect = 0.26 }, function() gfx.draw(floor) end)
  gfx.pop()

  gfx.set { cull = "back" }
  for i, degrees in ipairs { 100, 124, 148, 172, 258 } do
    local angle = math.rad(degrees)
    put(4.8 * sin(angle), 0, 4.8 * cos(angle), STONE, column, 2.9 - 0.9 * math.abs(cos(i * 0.5 + 1.2)))
  end

  gfx.set { specular = 0.8, shininess = 64 }
  put(-2.1, 1.83, -3, GOLD, mirror)
  for i = 1, 9 do
    local angle = i / 9 * TURN + t * 0.35
    local hop = 0.55 * math.abs(sin(i * 1.3 + t * 1.6))
    local color = gfx.hsv(190 + 35 * sin(i / 9 * TURN), 0.65, 0.95)
    put(0.7 + 2.3 * sin(angle), 0.26 + hop, 0.4 + 2.3 * cos(angle), color, gfx.sphere, 0.26, 24)
  end
  gfx.translate(0.7, 1.65 + 0.08 * sin(t), 0.4)
  gfx.rotate(20 + t * 22, 0.15, 1, 0)
  gfx.draw(knot)
end
