-- Cohen–Sutherland, a step at a time: outcodes say which edge to move an end to.
local lesson, plot = require "lib.lesson", require "lib.plot"

local SEGMENTS = { { 5, 7, 25, 24 }, { 8, 15, 15, 22 }, { 5, 17, 12, 25 }, { 22, 6, 25, 23 }, { 12, 12, 18, 17 } }

function update()
  if input.pressed("space") then state.segment, state.step = (state.segment or 1) % #SEGMENTS + 1, 0 end
end

local function code(point) return algo.outcode(point[1], point[2], plot.window) end

local function bits(point)
  local outcode = code(point)
  return ("%d%d%d%d"):format(outcode >> 3, outcode >> 2 & 1, outcode >> 1 & 1, outcode & 1)
end

local function describe(ends)
  local a, b = ends[1], ends[2]
  return ("A (%.1f, %.1f) %s    B (%.1f, %.1f) %s"):format(a[1], a[2], bits(a), b[1], b[2], bits(b))
end

function draw()
  lesson.page("Cohen-Sutherland line clipping",
    "An outcode has a bit for each edge that a point is beyond: top, bottom, right, left.",
    "← → step     Space takes another line")
  local x0, y0, x1, y1 = table.unpack(SEGMENTS[state.segment or 1])
  local result, steps = algo.clip_line(x0, y0, x1, y1, plot.window)
  local step, whole = lesson.step(#steps + 1, 3), { { x0, y0 }, { x1, y1 } }
  local ends, log = { whole[1], whole[2] }, { "Start\n" .. describe(whole) }
  for i = 1, math.min(step, #steps) do
    local moved = code(ends[1]) ~= 0 and 1 or 2
    ends[moved] = { steps[i].x, steps[i].y }
    log[i + 1] = ("%d. Move %s to the %s edge\n%s"):format(i, moved == 1 and "A" or "B", steps[i].edge, describe(ends))
  end
  if step > #steps then log[#log + 1] = result and "Both codes are 0: accept." or "The codes share a bit: reject." end

  plot.begin(steps[step] and steps[step].edge)
  for region = 0, 8 do
    local middle = { 6.5 + region % 3 * 8.5, ({ 5, 11.5, 25.6 })[region // 3 + 1] }
    lesson.label(bits(middle), plot.at(middle)[1], plot.at(middle)[2], lesson.faint)
  end
  lesson.outline(plot.all(whole), "#ffffff50")
  local color = step <= #steps and lesson.blue or result and lesson.green or lesson.red
  lesson.outline(plot.all(ends), color, 3)
  for i, point in ipairs(plot.all(ends)) do
    lesson.dot(point, color)
    lesson.label(i == 1 and "A" or "B", point[1] - 10, point[2] - 20)
  end
  plot.log(log)
end
