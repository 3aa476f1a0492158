-- Toon shading: bands of light, halftone dots and a rim, inside an outline that a vertex shader inflates.
gfx.window { width = 640, height = 360, antialias = 4 }

local SUN = vec3(-0.55, 0.7, 0.45):normalize()

local toon = gfx.new_shader {
  uniforms = { shade = "#6a4c93" },
  fragment = function(f, u)
    local to_eye, light = sl.normalize(f.eye - f.position), sl.dot(f.normal, SUN)
    -- Dots on a slanted grid shrink as the light grows, and so blend the two bands.
    local cell = sl.fract(sl.vec2(f.pixel.x + f.pixel.y, f.pixel.x - f.pixel.y) / 7) - 0.5
    local lit = sl.smoothstep(-0.08, 0.08, sl.length(cell) + light * 1.5 - 0.75)
    local glint = sl.smoothstep(0.975, 0.982, sl.dot(f.normal, sl.normalize(SUN + to_eye)))
    local rim = sl.smoothstep(0.36, 0.33, sl.dot(f.normal, to_eye)) * (1 - lit)
    return sl.mix(f.color * sl.mix(u.shade, 1, 0.3), f.color, lit) + glint * 0.7 + rim * 0.18
  end,
}

local outline = gfx.new_shader {
  vertex = function(v) return v.position + v.normal * 0.03 end,
  fragment = function() return "#2b2140" end,
}

---Draws a shape twice: the far side of a fatter copy shows round it as a line.
---@param color string
---@param shape fun()
local function inked(color, shape)
  gfx.set { shader = outline, cull = "front" }
  shape()
  gfx.set { shader = toon, cull = "back", color = color }
  shape()
end

function draw(t)
  gfx.clear("#fdebd0")
  gfx.camera { position = { 0, 2.6, 6 }, target = { 0, 0.85, 0 }, fov = 36, control = "orbit" }
  gfx.light { direction = -SUN }
  gfx.surface({ reflect = 0.15, shadow = 0.25 }, function()
    gfx.set { color = "#fdebd0", lit = false }
    gfx.plane(40)
  end)

  gfx.push()
  gfx.translate(0, 1.2 + 0.08 * math.sin(t * 2), 0)
  inked("#ffb238", function() gfx.sphere(0.85, 64) end)
  gfx.rotate(t * 30, 0, 1, 0)
  gfx.rotate(22, 0.3, 0, 1)
  inked("#f2545b", function() gfx.torus(1.3, 0.15, 96) end)
  gfx.pop()

  gfx.push()
  gfx.translate(-2.3, 0.72, 0.2)
  gfx.rotate(25 + t * 40, 0, 1, 0)
  gfx.rotate(90, 1, 0, 0)
  inked("#3ec1b3", function() gfx.torus(0.46, 0.23, 64) end)
  gfx.pop()

  for i, ball in ipairs { { 0.5, 0.53 }, { 0.33, 1.38 }, { 0.2, 1.93 } } do
    gfx.push()
    gfx.translate(2.3, ball[2] + 0.12 * (i - 1) * math.abs(math.sin(t * 3)), 0.2)
    inked(({ "#5b8def", "#9d7bea", "#ff8fb1" })[i], function() gfx.sphere(ball[1], 48) end)
    gfx.pop()
  end
end
