-- Sutherland–Hodgman, a step at a time: the polygon passes each edge of the window in turn.
local lesson, plot = require "lib.lesson", require "lib.plot"

function update(dt) state.turn = (state.turn or 0) + dt * lesson.axis("down", "up") end

local function star()
  local points = {}
  for i = 1, 10 do
    local angle, radius = i * math.pi / 5 + 0.2 + (state.turn or 0), i % 2 == 0 and 10 or 4.6
    points[i] = { 15 + radius * math.sin(angle), 15 + radius * math.cos(angle) }
  end
  return points
end

function draw()
  lesson.page("Sutherland-Hodgman polygon clipping",
    "Each edge keeps the corners inside it, and adds one wherever a side crosses it.",
    "← → step     ↑ ↓ turn the star")
  local whole, step = star(), lesson.step(4, 3)
  local _, steps = algo.clip_polygon(whole, plot.window)
  local log = { ("Start with %d corners."):format(#whole) }
  for i = 1, step do log[i + 1] = ("%d. The %s edge leaves %d."):format(i, steps[i].edge, #steps[i].points) end

  plot.begin(steps[step] and steps[step].edge)
  lesson.outline(plot.all(whole), "#ffffff50")
  local points = plot.all(step > 0 and steps[step].points or whole)
  gfx.color(lesson.blue .. "70")
  canvas.polygon(points)
  lesson.outline(points, lesson.blue, 2)
  for _, point in ipairs(points) do lesson.dot(point, lesson.ink, 4) end
  plot.log(log)
end
