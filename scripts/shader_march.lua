-- Ray marching: drops that melt into a ring, with soft shadows. The only mesh is a box around the camera.
gfx.window { width = 640, height = 360 }

local SUN = vec3(-0.6, 0.75, 0.35):normalize()
local FLOOR = -1

---The lesser of two distances, with the crease between them rounded off.
---@param a Symbol
---@param b Symbol
---@return Symbol
local function melt(a, b)
  return sl.min(a, b) - 0.5 * sl.max(0.5 - sl.abs(a - b), 0) ^ 2
end

---How far a point is from the shape. The drops' places depend only on the time, so they are worked out once a frame.
---@param p Symbol
---@param time Symbol
---@return Symbol
local function distance(p, time)
  local nearest = sl.length(sl.vec2(sl.length(sl.vec2(p.x, p.z)) - 1, p.y + 0.25)) - 0.24
  for i = 1, 3 do
    local angle = time * 0.5 + i * 2.1
    local centre = vec3(0.8 * sl.cos(angle), 0.3 + 0.35 * sl.sin(time + i * 1.9), 0.8 * sl.sin(angle))
    nearest = melt(nearest, sl.length(p - centre) - (0.52 - 0.06 * i))
  end
  return nearest
end

local march = gfx.new_shader {
  uniforms = { time = 0 },
  fragment = function(f, u)
    local ray = sl.normalize(f.position - f.eye)
    local to_floor = sl.min((f.eye.y - FLOOR) / sl.max(-ray.y, 0.001), 40)

    -- Every pixel takes every step, but those that have arrived no longer move.
    local far = sl.max(sl.length(f.eye) - 1.6, 0)
    for _ = 1, 36 do far = sl.min(far + distance(f.eye + ray * far, u.time), to_floor) end
    local missed = sl.step(0.04, distance(f.eye + ray * far, u.time))
    local p = f.eye + ray * sl.mix(far, to_floor, missed)

    local here = distance(p, u.time)
    local function slope(step) return distance(p + step, u.time) - here end
    local normal = sl.normalize(vec3(slope(vec3(0.01, 0, 0)), slope(vec3(0, 0.01, 0)), slope(vec3(0, 0, 0.01))))

    -- The closer the way to the sun passes the shape, the deeper the shadow.
    local sunlight = 1
    for i = 1, 7 do
      local along = 0.04 * i * i + 0.15
      sunlight = sl.min(sunlight, 0.5 + 2.5 * distance(p + SUN * along, u.time) / along)
    end
    sunlight = sl.smoothstep(0, 1, sunlight)

    local facing = sl.abs(sl.dot(normal, ray))
    local paint = sl.mix("#ff4f79", "#ffc15e", sl.smoothstep(-0.5, 0.9, p.y))
    local shine = sl.max(sl.dot(sl.reflect(ray, normal), SUN), 0) ^ 40
    local shape = paint * (0.42 + 0.12 * normal.y + 0.55 * sl.max(sl.dot(normal, SUN), 0) * sunlight)
      + 0.7 * shine * sunlight + vec3(0.2, 0.35, 0.5) * (1 - facing) ^ 3

    local rings = sl.smoothstep(0.06, 0.02, sl.abs(sl.fract(here * 2) - 0.5))
    local floor = sl.mix("#2f4b7c", "#5f8fc9", 0.5 * rings) * (0.5 + 0.5 * sunlight) * sl.min(0.4 + here * 0.7, 1)
    floor = sl.mix("#0e1630", floor * 1.3, sl.exp(-0.035 * sl.dot(p, p)))
    return sl.mix(shape, floor, missed)
  end,
}

function draw(t)
  gfx.camera { position = { 0.6, 1.7, 4 }, target = { 0, -0.1, 0 }, fov = 38, control = "orbit" }
  gfx.set { shader = march, uniforms = { time = t } }
  gfx.cube(400)
end
