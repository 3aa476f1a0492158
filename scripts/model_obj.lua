-- An OBJ model with its MTL: a texture, glass, a glowing lamp, smooth and concave faces, and lines.
gfx.window { width = 640, height = 360, antialias = 4 }

local lighthouse = gfx.load_model("assets/lighthouse.obj")
local low, high = lighthouse:bounds()

function draw(t)
  gfx.clear("#f2c6a0")
  gfx.camera { position = { 4, 3.4, 9.5 }, target = (low + high) / 2 - vec3(0, 0.55, 0), fov = 34, control = "orbit" }
  gfx.ambient(0.3, "#c8d4ff")
  gfx.light { direction = { 1, -0.8, -0.7 }, color = "#fff0dc", intensity = 1, shadows = true }

  gfx.surface({ reflect = 0.3, shadow = 0.3 }, function()
    gfx.set { color = "#1f6f96", lit = false }
    gfx.plane(1000)
  end)
  gfx.rotate(t * 10, 0, 1, 0)
  gfx.draw(lighthouse)
end
