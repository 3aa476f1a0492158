-- What gfx.surface does, built by hand from two matrices and the stencil buffer.
local lesson = require "lib.lesson"

local FLOOR, LAMP = { 0, 1, 0, 0 }, { -2.2, 5, 1.2, 1 }

local function actor(t)
  gfx.translate(0, 1.1, 0)
  gfx.rotate(55 + t * 30, 1, 0, 0.4)
  gfx.torus(0.65, 0.24)
end

local function floor() gfx.plane(4.4) end

-- Each step has its settings, and draws one thing.
local STEPS = {
  { "Mark the floor's pixels with 1 in the stencil buffer.",
    { color = "#ffffff20", lit = false, depth_write = false, stencil = { ref = 1, pass = "replace" } }, floor },
  { "Draw the ring through mat4.reflection, only where the stencil is 1.",
    { color = lesson.red, stencil = { test = "equal", ref = 1 } },
    function(t) gfx.transform(mat4.reflection(FLOOR)); actor(t) end },
  { "Blend the floor over it.", { color = "#b8c4e0a8" }, floor },
  { "Draw the ring through mat4.shadow. Counting the stencil up darkens each pixel once.",
    { color = "#00000070", lit = false, depth_offset = { -1, -4 },
      stencil = { test = "equal", ref = 1, pass = "increment" } },
    function(t) gfx.transform(mat4.shadow(FLOOR, LAMP)); actor(t) end },
  { "Draw the ring itself.", { color = lesson.red, specular = 0.5 }, actor },
}

function draw(t)
  lesson.page("A mirror and a shadow by hand",
    "Five draws, in this order.", "← → step     Drag to orbit     F3 reaches the stencil buffer")
  local done = lesson.step(#STEPS, #STEPS)
  lesson.panel_at(1, 1)
  gfx.camera { position = { 1.6, 3.6, 6.4 }, target = { 0, 0.85, 0 }, fov = 42, control = "orbit" }
  gfx.light { position = { LAMP[1], LAMP[2], LAMP[3] } }
  gfx.ambient(0.25)
  for index, step in ipairs(STEPS) do
    gfx.color(index == done and lesson.yellow or index < done and lesson.ink or "#ffffff40")
    canvas.text(index .. ". " .. step[1], 14, index * 17 - 5)
    if index <= done then
      gfx.push()
      gfx.set(step[2])
      step[3](t)
      gfx.pop()
    end
  end
end
