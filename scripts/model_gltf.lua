-- A skinned glTF model, drawn five times, each at its own moment of an animation.
gfx.window { width = 640, height = 360, antialias = 4, snapshots = { 0, 0.5 } }

local koi = gfx.load_model("assets/koi.glb")

local shoal = {
  { radius = 1.1, height = 1.0, start = 20, size = 0.9, animation = "turn", tint = "#ffffff" },
  { radius = 1.2, height = 0.6, start = 200, size = 0.8, animation = "turn", tint = "#ffd060" },
  { radius = 2.5, height = 0.5, start = 310, size = 1.0, animation = "swim", tint = "#ffffff" },
  { radius = 2.7, height = 0.8, start = 75, size = 0.9, animation = "swim", tint = "#ffb090" },
  { radius = 2.6, height = 0.6, start = 225, size = 0.8, animation = "swim", tint = "#ffffff" },
}

function draw(t)
  gfx.clear("#123c48")
  gfx.camera { position = { 0, 5.2, 5.4 }, target = { 0, 0.3, 0.2 }, fov = 38, control = "orbit" }
  gfx.ambient(0.3, "#b8e8f0")
  gfx.light { direction = { 0.3, -1, -0.4 }, intensity = 0.9 }

  gfx.surface({ shadow = 0.35 }, function()
    gfx.color("#237078")
    gfx.plane(40)
  end)

  for i, fish in ipairs(shoal) do
    gfx.push()
    gfx.rotate(fish.start + t * 40 / fish.radius, 0, 1, 0)
    gfx.translate(0, fish.height, fish.radius)
    gfx.scale(fish.size)
    gfx.color(fish.tint)
    gfx.draw(koi, { animation = fish.animation, time = t + i * 0.37 })
    gfx.pop()
  end
end
