-- Textures: a JPEG, a PNG cut out by its alpha, and computed ones under each filter and wrap.
gfx.window { width = 640, height = 360, antialias = 4 }

local bricks = gfx.load_texture("assets/bricks.jpg")
local fern = gfx.load_texture("assets/fern.png", { wrap = "clamp" })
local tiles = gfx.new_texture(64, 64, function(x, y)
  if x % 32 == 0 or y % 32 == 0 then return "#8a8478" end
  return x // 32 == y // 32 and "#e6dfd0" or "#b9c4c4"
end)

local function rainbow(x, y) return gfx.hsv(x * 55 + y * 25, 0.75, (x + y) % 2 == 0 and 1 or 0.7) end
local samples = {
  gfx.new_texture(4, 4, rainbow, { filter = "nearest", wrap = "repeat" }),
  gfx.new_texture(4, 4, rainbow, { filter = "linear", wrap = "mirror" }),
  gfx.new_texture(4, 4, rainbow, { filter = "nearest", wrap = "clamp" }),
}

--- An upright rectangle, standing on the origin, whose texture coordinates run from `from` to `u` and `v`.
local function panel(width, height, from, u, v)
  return gfx.new_mesh {
    positions = { { -width / 2, 0, 0 }, { width / 2, 0, 0 }, { width / 2, height, 0 }, { -width / 2, height, 0 } },
    uvs = { { from, v }, { u, v }, { u, from }, { from, from } },
    indices = { 1, 2, 3, 1, 3, 4 },
  }
end

local floor, wall = panel(60, 60, 0, 40, 40), panel(6.6, 2.6, 0, 4, 2)
local picture, frond = panel(1.4, 1.4, -0.5, 1.5, 1.5), panel(0.75, 1.5, 0, 1, 1)

function draw(t)
  gfx.clear("#a9c7e0")
  gfx.camera { position = { 2.6, 2.1, 6.4 }, target = { 0.2, 1, 0 }, fov = 38, control = "orbit" }
  gfx.ambient(0.3)
  gfx.light { direction = { 0.5, -1, -0.8 }, intensity = 0.9 }

  gfx.surface({ reflect = 0.15, shadow = 0.35 }, function()
    gfx.set { texture = tiles }
    gfx.translate(0, 0, 30)
    gfx.rotate(-90, 1, 0, 0)
    gfx.draw(floor)
  end)
  gfx.set { texture = bricks }
  gfx.draw(wall)

  for i, texture in ipairs(samples) do
    gfx.push()
    gfx.translate(2 * i - 4, 0.8, 0.02)
    gfx.set { texture = texture }
    gfx.draw(picture)
    gfx.pop()
  end

  gfx.set { texture = fern, alpha_cutoff = 0.5, blend = "replace" }
  for _, x in ipairs { -2.4, 2.9 } do
    for i = 1, 9 do
      gfx.push()
      gfx.translate(x, 0, 1.6)
      gfx.rotate(i * 137.5, 0, 1, 0)
      gfx.rotate(12 + i * 5 + 3 * math.sin(t * 2 + i), 1, 0, 0)
      gfx.draw(frond)
      gfx.pop()
    end
  end
end
