-- Ten thousand small, blended, textured quads.
-- tolerance: 24 1.5
gfx.window { width = 1280, height = 720 }
local puff = gfx.new_texture(32, 32, function(x, y)
  local distance = math.sqrt((x - 15.5) ^ 2 + (y - 15.5) ^ 2) / 16
  return 1, 1, 1, math.max(0, 1 - distance * distance)
end, { wrap = "clamp" })
local quad = gfx.new_mesh {
  positions = { -0.06, 0.06, 0, -0.06, -0.06, 0, 0.06, -0.06, 0, 0.06, 0.06, 0 },
  uvs = { 0, 0, 0, 1, 1, 1, 1, 0 }, indices = { 1, 2, 3, 1, 3, 4 },
}
function draw(t)
  gfx.clear("#101420")
  gfx.set { lit = false, depth_write = false, texture = puff }
  for i = 0, 9999 do
    local radius, angle = math.sqrt(i / 10000), i * 2.39996 + t * 0.3
    gfx.push()
    gfx.translate(3.4 * radius * math.cos(angle), 1.9 * radius * math.sin(angle), i % 17 * 0.03)
    gfx.color(1 - radius * 0.6, 0.3 + i % 7 * 0.1, radius, 0.7)
    gfx.draw(quad)
    gfx.pop()
  end
end
