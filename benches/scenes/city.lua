-- Street level in 900 towers drawn far to near: heavy occlusion, near clipping, three lights.
gfx.window { width = 1280, height = 720 }
function draw(t)
  gfx.clear("#283850")
  gfx.camera { position = { 0.3, 2, 40 - t }, yaw = 22, pitch = 8, fov = 65, near = 0.3 }
  gfx.light(
    { direction = { -1, -2, -1.5 }, intensity = 0.5 },
    { position = { 0, 3, 30 }, color = "#ffc080", intensity = 0.5 },
    { position = { -9, 9, 45 }, color = "#80a0ff", intensity = 0.4 })
  gfx.set { cull = "back", specular = 0.3 }
  gfx.color("#606068"); gfx.plane(200)
  for i = 0, 899 do
    local tall = 3 + i * 37 % 11
    gfx.push()
    gfx.translate(i % 30 * 3 - 43.5, tall / 2, i // 30 * 3 - 43.5)
    gfx.scale(1.6, tall, 1.6)
    gfx.color(gfx.hsv(i * 47, 0.25, 0.9)); gfx.cube()
    gfx.pop()
  end
end
