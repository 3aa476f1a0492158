-- A ring of solids above a glossy floor, before a mirror. Drag to orbit.
gfx.window { width = 960, height = 540, title = "scanlua" }

local shapes = {
  function() gfx.cube(0.8) end,
  function() gfx.sphere(0.55) end,
  function() gfx.torus(0.45, 0.18) end,
}

function draw(t)
  gfx.clear("#283850")
  gfx.camera { position = { 4, 3.5, 8 }, target = { 0, 1, 0 }, control = "orbit" }
  gfx.light { position = { -4, 8, 5 } }

  for i = 1, 9 do
    gfx.push()
    gfx.rotate(i * 40 + t * 15, 0, 1, 0)
    gfx.translate(2.4, 1.1 + 0.3 * math.sin(i + t * 2), 0)
    gfx.rotate(i * 25 + t * 40, 1, 1, 0)
    gfx.set { color = gfx.hsv(i * 40, 0.6, 0.95), specular = 0.5, cull = "back" }
    shapes[i % #shapes + 1]()
    gfx.pop()
  end

  gfx.color("#a0a098")
  gfx.surface({ reflect = 0.3, shadow = 0.6 }, function() gfx.plane(12) end)

  gfx.translate(0, 2, -4)
  gfx.rotate(90, 1, 0, 0)
  gfx.color("#c0e0ff")
  gfx.surface({ reflect = 0.85 }, function() gfx.plane(9, 3.6) end)
end
