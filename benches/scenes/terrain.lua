-- A lit, trilinearly filtered landscape of 32,768 triangles that fills the frame.
-- tolerance: 24 1.5
gfx.window { width = 1280, height = 720 }
local ground = gfx.new_texture(512, 512, function(x, y)
  local k = 0.7 + 0.15 * math.sin(x * math.pi / 16) * math.sin(y * math.pi / 32) + 0.1 * ((x // 64 + y // 64) % 2)
  return k * 0.7, k, k * 0.5
end)
local function height(x, z) return 2 * math.sin(x * 0.2) * math.cos(z * 0.17) end
local spec = { positions = {}, normals = {}, uvs = {}, indices = {} }
for j = 0, 128 do
  for i = 0, 128 do
    local x, z, k = i - 64, j - 64, j * 129 + i + 1
    spec.positions[k], spec.uvs[k] = { x, height(x, z), z }, { i / 8, j / 8 }
    local normal = vec3(height(x - 0.5, z) - height(x + 0.5, z), 1, height(x, z - 0.5) - height(x, z + 0.5))
    spec.normals[k] = normal:normalize()
    if i < 128 and j < 128 then
      for _, index in ipairs { k, k + 129, k + 130, k, k + 130, k + 1 } do table.insert(spec.indices, index) end
    end
  end
end
local land = gfx.new_mesh(spec)
function draw(t)
  gfx.clear("#80a8d8")
  gfx.camera { position = { t, 14, 40 }, target = { 0, 0, 14 }, near = 0.5 }
  gfx.set { cull = "back", texture = ground }
  gfx.draw(land)
end
