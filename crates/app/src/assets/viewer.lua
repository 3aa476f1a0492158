-- Shows one model above a floor. The model is scaled to fit the stage, so the camera outlives a change in its size.
local model = gfx.load_model("MODEL_FILE")

gfx.window { antialias = 4 }

local BACKDROP, SPOTLIGHT = vec3(0.20, 0.23, 0.29), vec3(0.50, 0.53, 0.58)
local EYE = vec3(0.42, 0.36, 1):normalize() * 3.9
local FOV = 32

--- The box around the model as it moves through an animation, or at rest.
---@param animation integer?
---@return vec3 low, vec3 high
local function extent(animation)
  if not animation then return model:bounds() end
  local low, high = model:bounds { animation = animation, time = 0 }
  for step = 1, 12 do
    local a, b = model:bounds { animation = animation, time = model:duration(animation) * (step / 12) }
    low = vec3(math.min(low.x, a.x), math.min(low.y, a.y), math.min(low.z, a.z))
    high = vec3(math.max(high.x, b.x), math.max(high.y, b.y), math.max(high.z, b.z))
  end
  return low, high
end

--- A disc that fades from the spotlight's colour to the backdrop's, so that it shows no edge.
local function new_floor()
  local rings, spokes = 8, 32
  local positions, colors, indices = {}, {}, {}
  for ring = 0, rings do
    local t = ring / rings
    local color = SPOTLIGHT + (BACKDROP - SPOTLIGHT) * (t * t * (3 - 2 * t))
    for spoke = 1, spokes do
      local angle = 2 * math.pi * spoke / spokes
      local here, beside = ring * spokes + spoke, ring * spokes + spoke % spokes + 1
      positions[here], colors[here] = { 4 * t * math.sin(angle), 0, 4 * t * math.cos(angle) }, color
      if ring > 0 then indices[#indices + 1] = { here, beside, here - spokes } end
      if ring > 1 then indices[#indices + 1] = { beside, beside - spokes, here - spokes } end
    end
  end
  return gfx.new_mesh { positions = positions, colors = colors, indices = indices }
end

local floor = new_floor()
local animation, centre, scale, floor_height
local caption_time = 0

--- Picks an animation by its number, and fits the model into a ball of radius 1 around the origin.
---@param number integer
local function choose(number)
  animation = #model.animations > 0 and (number - 1) % #model.animations + 1 or nil
  state.animation = animation
  local low, high = extent(animation)
  local radius = (high - low):length() / 2
  centre, scale = (low + high) / 2, radius > 0 and 1 / radius or 1
  -- The gap keeps a flat model from fighting with the floor.
  floor_height = (low.y - centre.y) * scale - 0.01
end

choose(state.animation or 1)

function update(dt)
  caption_time = caption_time - dt
  if animation and input.pressed("n") then
    choose(animation + 1)
    caption_time = 2
  end
end

function draw(t)
  local width, height = gfx.size()
  local half_fov = math.atan(math.tan(math.rad(FOV / 2)) * math.max(1, height / width))
  gfx.clear(BACKDROP)
  gfx.camera {
    position = EYE, target = { 0, -0.06, 0 }, fov = math.deg(2 * half_fov), near = 0.05, far = 200,
    control = "orbit", transparency = "exact",
  }
  gfx.ambient(0.2)
  gfx.light({ direction = { 0.55, -1, -0.6 }, intensity = 0.8 }, { direction = { -1, -0.1, -0.5 }, intensity = 0.25 })

  gfx.push()
  gfx.translate(0, floor_height, 0)
  gfx.set { lit = false, cull = "back" }
  gfx.surface({ reflect = 0.2, shadow = 0.45 }, function() gfx.draw(floor) end)
  gfx.pop()

  gfx.set { point_size = 2 }
  gfx.scale(scale)
  gfx.translate(-centre.x, -centre.y, -centre.z)
  gfx.draw(model, animation and { animation = animation, time = t })
  if caption_time > 0 then canvas.text(model.animations[animation], 12, 12) end
end
