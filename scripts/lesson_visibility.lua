-- Four ways to find what is in front. Sorting whole faces cannot order a cycle or an intersection.
local lesson = require "lib.lesson"

local METHODS = {
  { "zbuffer", "Z-buffer" }, { "painter", "Painter's" }, { "bsp", "BSP tree" }, { "raycast", "Ray casting" },
}

local function tangle(t)
  gfx.push()
  gfx.translate(0, 1.6, 0)
  for i, color in ipairs { lesson.red, lesson.green, lesson.blue } do
    gfx.push()
    gfx.rotate(i * 120 + t * 10, 0, 0, 1)
    gfx.rotate(14, 0, 1, 0)
    lesson.put({ 0, 0.5, 0 }, color, gfx.cube, 2.5, 0.32, 0.12)
    gfx.pop()
  end
  gfx.pop()
  gfx.push()
  gfx.translate(0, -1.3, 0)
  gfx.rotate(35 + t * 20, 1, 1, 0)
  lesson.put({ 0, 0, 0 }, lesson.yellow, gfx.cube, 1.1)
  gfx.rotate(55, 0, 1, 1)
  lesson.put({ 0, 0, 0 }, lesson.ink, gfx.cube, 2.2, 0.5, 0.5)
  gfx.pop()
end

function draw(t)
  lesson.page("Hidden surfaces",
    "Above, each bar lies over the next. Below, one box passes through another.", "Drag to orbit")
  gfx.ambient(0.3)
  gfx.set { cull = "back" }
  for index, method in ipairs(METHODS) do
    local width = lesson.panel_at(index, #METHODS)
    gfx.camera { position = { 0.8, 1.5, 8 }, target = { 0, 0.35, 0 }, visibility = method[1], control = "orbit" }
    lesson.caption(method[2], width)
    tangle(t)
  end
end
