-- Forty-eight textured, flat-shaded animals (281,088 triangles) with floor shadows.
-- tolerance: 24 1.5
gfx.window { width = 1280, height = 720 }
local surface = require "lib.surface"
local limbs = {
  vec3(0.5, -1, 0.6), vec3(-0.5, -1, 0.6), vec3(0.5, -1, -0.6), vec3(-0.5, -1, -0.6),
  vec3(0, 0.8, 1), vec3(0.25, 1, 0.9), vec3(-0.25, 1, 0.9),
}
local animal = surface(61, 48, function(x, y, z)
  local radius = 1
  for _, limb in ipairs(limbs) do radius = radius + 0.55 * math.max(limb:normalize():dot(vec3(x, y, z)), 0) ^ 24 end
  return 0.42 * radius * x, 0.52 * radius * y, 0.62 * radius * z
end)
local hide = gfx.new_texture(1024, 1024, function(x, y)
  local patch = math.sin(x * math.pi / 128 + 2 * math.sin(y / 70)) * math.sin(y / 55)
  if patch > 0.45 then return 0.25, 0.22, 0.2 end
  return 1, 0.93, 0.88
end)
function draw(t)
  gfx.clear("#80a8d8")
  gfx.camera { position = { 0, 6, 10 }, target = { 0, 0, 0.5 }, near = 0.5 }
  gfx.set { cull = "back" }
  gfx.surface({ shadow = 0.5 }, function() gfx.color("#78b060"); gfx.plane(40) end)
  gfx.set { texture = hide, shading = "flat" }
  for i = 0, 47 do
    gfx.push()
    gfx.translate(i % 8 * 1.7 - 6, 0.75, i // 8 * 1.9 - 5); gfx.rotate(i * 40 + t * 30, 0, 1, 0)
    gfx.draw(animal)
    gfx.pop()
  end
end
