-- A sample exactly on a shared edge must go to one triangle only. The fill rule says which.
local lesson = require "lib.lesson"

state.corner = state.corner or { 5, 5 }

function update()
  for key, move in pairs { left = { -1, 0 }, right = { 1, 0 }, up = { 0, -1 }, down = { 0, 1 } } do
    if input.pressed(key) then
      state.corner = { lesson.clamp(state.corner[1] + move[1], 1, 6), lesson.clamp(state.corner[2] + move[2], 1, 6) }
    end
  end
end

local function show(index, rule)
  local width, height = lesson.panel_at(index, 2, ('fill_rule = "%s"'):format(rule))
  local cell = math.min(width, height) // 9
  local function at(point) return { width // 2 + (point[1] - 2.5) * cell, height // 2 + (point[2] - 2.7) * cell } end
  local halves = { { { 0, 0 }, { 5, 0 }, state.corner }, { { 0, 0 }, { 0, 5 }, state.corner } }
  local colors = { lesson.red, lesson.blue }
  for i, half in ipairs(halves) do
    local pixels = algo.fill_triangle(half[1], half[2], half[3], { rule = rule })
    gfx.color(colors[i])
    for _, pixel in ipairs(pixels) do
      local centre = at(pixel)
      canvas.rect(centre[1] - cell / 2 + 1, centre[2] - cell / 2 + 1, math.max(0, cell - 2), math.max(0, cell - 2))
    end
    lesson.label(#pixels .. " pixels", width / 2 + (1.5 - i) * 120, height - 26, colors[i])
  end
  for _, half in ipairs(halves) do lesson.outline({ at(half[1]), at(half[2]), at(half[3]) }, lesson.ink, 2) end
  for sample = 0, 48 do lesson.dot(at { sample % 7, sample // 7 }, lesson.ink, 3) end
end

function draw()
  lesson.page("The two fill rules",
    "Dots are samples. Under either rule no pixel is drawn twice, and none is left out between the halves.",
    "Arrows move the shared corner")
  show(1, "top_left")
  show(2, "bottom_right")
end
