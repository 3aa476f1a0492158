-- A walk-through has two degrees of freedom: it pans about y and advances, so the eye stays at one height.
local town = require "lib.town"

function draw()
  gfx.clear("#9cc4ec")
  gfx.camera { position = { 0.6, 1.7, 12 }, yaw = 4, fov = 55, control = "walk" }
  town("Walk-through:  ↑ ↓ advance\n               ← → pan")
end
