-- Two arched mirrors see each other, and the round floor with its shadows sees both.
gfx.window { width = 640, height = 360, antialias = 4 }
local put = require("lib.lesson").put

-- An arc of a circle in the plane y = 0.
local function arc(radius, turns, centre_z)
  local points = {}
  for i = 0, 48 do
    local angle = 2 * math.pi * turns * i / 48
    points[i + 1] = { radius * math.cos(angle), 0, centre_z - radius * math.sin(angle) }
  end
  return points
end

local disc, arch = arc(3.6, 48 / 49, 0), arc(1.4, 0.5, -1.6)
table.insert(arch, { -1.4, 0, 0 })
table.insert(arch, { 1.4, 0, 0 })

function draw(t)
  gfx.clear("#1c2436")
  gfx.camera { position = { 0.8, 2.6, 6.8 }, target = { 0, 1, 0 }, bounces = 4, control = "orbit" }
  gfx.light { position = { -2, 7, 5 } }
  gfx.ambient(0.25)
  gfx.surface({ reflect = 0.25, shadow = 0.55 }, function() gfx.color("#b8b4ac"); gfx.polygon(disc) end)

  for side = -1, 1, 2 do
    gfx.push()
    gfx.translate(side * 1.15, 0, -1)
    gfx.rotate(-side * 42, 0, 1, 0)
    gfx.rotate(90, 1, 0, 0)
    gfx.surface({ reflect = 0.82 }, function() gfx.color("#b0d8ff"); gfx.polygon(arch) end)
    gfx.pop()
  end

  gfx.set { specular = 0.5, cull = "back" }
  put({ -0.7, 0.4, 0.7 }, "#f0705a", gfx.sphere, 0.4)
  put({ 0.8, 0.5, 0.6 }, "#5fc98a", gfx.cone, 0.35, 1)
  gfx.translate(0, 1.3, -0.2)
  gfx.rotate(60 + t * 40, 1, 0, 1)
  put({ 0, 0, 0 }, "#f5c84c", gfx.torus, 0.35, 0.13)
end
