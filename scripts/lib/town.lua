-- A small town for the camera lessons to move through.
local lesson = require "lib.lesson"

local function house(height, roof)
  lesson.put({ 0, height / 2, 0 }, "#e9e2d4", gfx.cube, 3, height, 3)
  gfx.rotate(45, 0, 1, 0)
  gfx.set { shading = "flat" }
  lesson.put({ 0, height + 0.9, 0 }, roof, gfx.cone, 2.5, 1.8, 4)
end

local function tree()
  lesson.put({ 0, 0.5, 0 }, "#7a5a40", gfx.cylinder, 0.14, 1, 8)
  lesson.put({ 0, 1.6, 0 }, "#4fa868", gfx.sphere, 0.8, 16)
end

--- Draws the town, and then `text` on a band along the top.
---@param text string
return function(text)
  gfx.light { direction = { -1, -1.3, -0.7 } }
  gfx.ambient(0.3, "#dce8ff")
  gfx.set { cull = "back" }
  gfx.surface({ shadow = 0.35 }, function()
    lesson.put({ 0, 0, 0 }, "#a9a59c", gfx.plane, 4, 400)
    for side = -1, 1, 2 do lesson.put({ side * 102, 0, 0 }, "#8fc07c", gfx.plane, 200, 400) end
  end)
  local roofs = { lesson.red, lesson.blue, lesson.yellow }
  for i = 0, 35 do
    local side, row = i % 2 * 2 - 1, i // 2 % 9
    lesson.put({ side * (5.5 + i // 18 * 7), 0, -row * 6 }, "#ffffff", house, 2 + i * 7 % 4, roofs[i * 5 // 2 % 3 + 1])
    lesson.put({ side * (3 + i // 18 * 6), 0, 3 - row * 6 }, "#ffffff", tree)
  end
  local width = gfx.size()
  gfx.color(lesson.paper .. "d0")
  canvas.rect(0, 0, width, 46)
  lesson.label(text, width / 2, 10)
end
