-- Four samples a pixel smooth thin spokes, their shadows and their reflection.
gfx.window { width = 640, height = 360, antialias = 4 }

function draw(t)
  gfx.clear("#1c2436")
  gfx.camera { position = { 2.2, 2.4, 5.6 }, target = { 0, 0.8, 0 }, control = "orbit" }
  gfx.light { position = { -3, 6, 4 } }
  gfx.ambient(0.25)
  gfx.surface({ reflect = 0.3, shadow = 0.7 }, function() gfx.color("#c8ccd8"); gfx.plane(6, 5) end)

  gfx.translate(0, 1.36, 0)
  gfx.rotate(90, 1, 0, 0)
  gfx.rotate(t * 10, 0, 1, 0)
  gfx.set { color = "#f0f3fa", specular = 0.6 }
  gfx.torus(1.3, 0.06, 64)
  for i = 1, 18 do
    gfx.rotate(10, 0, 1, 0)
    gfx.color(gfx.hsv(i * 20, 0.6, 1))
    gfx.cube(2.6, 0.02, 0.02)
  end
end
