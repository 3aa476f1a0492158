-- One detailed, textured, glossy mesh of 200,000 triangles under two lights, at 1920x1080.
-- tolerance: 24 1.5
gfx.window { width = 1920, height = 1080 }
local surface = require "lib.surface"
local coral = surface(400, 250, function(x, y, z)
  local folds = math.sin(7 * x + 2 * math.sin(5 * z)) * math.sin(6 * y + 2 * math.sin(4 * x))
  local radius = 1 + 0.16 * folds + 0.02 * math.sin(31 * x) * math.sin(29 * y) * math.sin(37 * z)
  return 2.1 * radius * x, 1.5 * radius * y, 1.7 * radius * z
end)
local veins = gfx.new_texture(1024, 1024, function(x, y)
  local vein = 0.5 + 0.5 * math.sin(x * math.pi / 16 + 5 * math.sin(y / 23) + 3 * math.sin(y / 9))
  return 0.95 - 0.3 * vein, 0.65 - 0.35 * vein, 0.5 - 0.1 * vein
end)
function draw(t)
  gfx.clear("#202430")
  gfx.light(
    { direction = { -1, -2, -1.5 }, intensity = 0.8 },
    { position = { -5, 0, 4 }, color = "#80a0ff", intensity = 0.5 })
  gfx.rotate(20 + t * 15, 0.2, 1, 0)
  gfx.set { cull = "back", specular = 0.4, texture = veins }
  gfx.draw(coral)
end
