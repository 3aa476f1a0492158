-- Shadow maps fall on any shape: a cool sun casts one set, and a warm lamp among the pillars another.
gfx.window { width = 640, height = 360, antialias = 4 }
local put = require("lib.lesson").put

function draw(t)
  local lamp = { 0.7 * math.sin(t), 1.5, 0.7 * math.cos(t) }
  gfx.clear("#10141f")
  gfx.camera { position = { 3.5, 5.5, 8 }, target = { 0, 0.1, 0 }, control = "orbit" }
  gfx.ambient(0.05, "#b0c0ff")
  gfx.light({ direction = { 1, -0.9, -0.3 }, color = "#90b0ff", intensity = 0.55, shadows = true },
    { position = lamp, color = "#ffc080", intensity = 1.3, shadows = true })
  gfx.set { cull = "back" }

  put({ 0, -0.15, 0 }, "#d8d4cc", gfx.cylinder, 4.6, 0.3, 64)
  for i = 1, 7 do
    gfx.push()
    gfx.rotate(i * 360 / 7, 0, 1, 0)
    put({ 2, 0.6, 0 }, "#e8e4dc", gfx.cylinder, 0.16, 1.2, 20)
    put({ 2, 1.45, 0 }, gfx.hsv(i * 51, 0.55, 0.95), gfx.sphere, 0.28)
    put({ 3.4, 0.3, 0.25 }, "#e8e4dc", gfx.cube, 0.3, 0.6, 1.5)
    gfx.pop()
  end
  gfx.set { lit = false, cast_shadow = false }
  put(lamp, "#fff0d0", gfx.sphere, 0.12)
end
