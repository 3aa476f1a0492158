-- Each kind of thing that the peer plays, large enough that a fault in any one shows.
-- tolerance: 6 0.3
gfx.window { width = 480, height = 240 }
local tiles = gfx.new_texture(8, 8, function(x, y) return x / 7, y / 7, (x + y) % 2 end, { filter = "linear" })
local pane = gfx.new_mesh {
  positions = { -1, -1, 0, 1, -1, 0, 0, 1, 0 }, colors = { "#ff4040", "#40ff4080", "#4040ff" },
}

local function at(x, y, z, settings, shape)
  gfx.push(); gfx.translate(x, y, z); gfx.set(settings); shape(); gfx.pop()
end

function draw()
  gfx.viewport { width = 280, height = 240 }
  gfx.clear("#283850")
  gfx.camera { position = { 2, 3, 5 }, target = { 0, 0.6, 0 } }
  gfx.light({ position = { -3, 6, 4 } }, { direction = { -1, -1, 0 }, color = "#4060ff", intensity = 0.4 })
  gfx.surface({ reflect = 0.3, shadow = 0.6 }, function() gfx.color("#a0a098"); gfx.plane(7) end)
  at(-1.3, 0.8, 0, { specular = 0.6, color = "#e8604c", cull = "back" }, function() gfx.sphere(0.7) end)
  at(0.3, 0.7, 1, { texture = tiles, cull = "back" }, function() gfx.scale(-1, 1, 1); gfx.cube() end)
  at(1.5, 0.9, -0.3, { shading = "flat", color = "#60c080" }, function() gfx.torus(0.5, 0.25, 12) end)
  at(0, 1.5, -2, { color = "#c0e0ff" }, function()
    gfx.rotate(90, 1, 0, 0)
    gfx.surface({ reflect = 0.8 }, function() gfx.plane(5, 2.6) end)
  end)

  gfx.viewport { left = 280, top = -10, width = 220, height = 240 }
  gfx.clear("#806050")
  gfx.camera { ortho = 6 }
  gfx.set { lit = false }
  for i, blend in ipairs { "alpha", "add", "multiply" } do
    at(i * 1.3 - 2.8, 1.6, i * 0.1, { blend = blend }, function() gfx.draw(pane) end)
  end
  at(-1, -1, 1, { color_write = false, depth_write = false, stencil = { ref = 3, pass = "replace" } }, gfx.sphere)
  at(-1, -1, 0, { color = "#ffe060", stencil = { test = "notequal", ref = 3 } }, function() gfx.cube(1.7) end)
  at(0.4, -1, -2, { color = "#40c0ff", depth_test = "greater" }, function() gfx.cube(2) end)
  gfx.color("#ffffff")
  for y = 1, 4 do gfx.line({ 0.5, y * -0.51, 0 }, { 2, y * -0.51, 0 }) end
end
