-- Three panes of glass through one another. No call order is right for them; exact transparency needs none.
gfx.window { width = 640, height = 360, antialias = 4 }
local lesson = require "lib.lesson"

function draw(t)
  lesson.page("Transparency", "The same three draws, in the same order.")
  gfx.ambient(0.6)
  for index, transparency in ipairs { "ordered", "exact" } do
    local width = lesson.panel_at(index, 2)
    gfx.camera { position = { 3, 2.2, 3.8 }, target = { 0, 0.1, 0 }, transparency = transparency, control = "orbit" }
    lesson.caption(('transparency = "%s"'):format(transparency), width)
    gfx.push()
    gfx.rotate(t * 20, 0, 1, 0)
    for _, color in ipairs { lesson.red, lesson.green, lesson.blue } do
      gfx.color(color .. "a0")
      gfx.plane(2.4)
      gfx.rotate(120, 1, 1, 1)
    end
    gfx.pop()
  end
end
