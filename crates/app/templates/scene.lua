-- Open this with `scanlua scripts/scene.lua`, then edit and save. Drag to orbit; F1 lists the keys.
gfx.window { width = 960, height = 540 }

function update(dt)
  state.angle = (state.angle or 0) + 40 * dt -- `state` survives a reload
end

function draw()
  gfx.clear("#283850")
  gfx.camera { position = { 4, 3, 6 }, target = { 0, 0.7, 0 }, control = "orbit" }
  gfx.light { position = { -2, 8, 7 } }
  gfx.ambient(0.3)

  gfx.color("#a0a098")
  gfx.surface({ reflect = 0.3, shadow = 0.6 }, function() gfx.plane(6) end)

  gfx.translate(0, 1.3, 0)
  gfx.rotate(30 + (state.angle or 0), 1, 1, 0)
  gfx.color("#e8604c")
  gfx.cube(1.4)
end
