-- A fly-through has six degrees of freedom: it moves along each of its own axes, and turns about each.
local town = require "lib.town"

function draw()
  gfx.clear("#9cc4ec")
  gfx.camera { position = { 9, 13, 16 }, yaw = 16, pitch = -24, roll = 6, control = "fly", speed = 8 }
  town("Fly-through:  W S advance   A D strafe   R F rise\n              ← → yaw       ↑ ↓ pitch    Q E roll")
end
