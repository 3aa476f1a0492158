-- Twenty-four translucent, vertex-coloured sheets over most of the frame: pure fill rate.
-- tolerance: 6 0.2
gfx.window { width = 1280, height = 720 }
local sheet = gfx.new_mesh {
  positions = { -3, 2, 0, -3, -2, 0, 3, -2, 0, 3, 2, 0 }, indices = { 1, 2, 3, 1, 3, 4 },
  colors = { "#ff4040", "#40ff40", "#4040ff", "#ffff40" },
}
function draw(t)
  gfx.clear("#101420")
  gfx.set { lit = false, depth_write = false, color = { 1, 1, 1, 0.25 } }
  for i = 1, 24 do
    gfx.push()
    gfx.translate(0, 0, i * 0.04); gfx.rotate(i * 15 + t * 20, 0, 0, 1); gfx.rotate(15, 0, 1, 0)
    gfx.draw(sheet)
    gfx.pop()
  end
end
