-- Six hundred glossy spheres (614,400 triangles) with the default settings, so no face is culled.
gfx.window { width = 1280, height = 720 }
function draw(t)
  gfx.clear("#202430")
  gfx.camera { position = { 0, 7, 17 }, near = 1 }
  gfx.set { specular = 0.5 }
  gfx.rotate(25 + t * 10, 0, 1, 0)
  for i = 0, 599 do
    gfx.push()
    gfx.translate(i % 10 * 1.3 - 5.85, i // 100 * 1.3 - 3.25, i // 10 % 10 * 1.3 - 5.85)
    gfx.color(gfx.hsv(i * 7, 0.6, 0.95)); gfx.sphere()
    gfx.pop()
  end
end
