-- Calls every function of the API at random. The editor definitions tell what each takes, so that most arguments
-- are of the right type and get past the readers; the rest are junk. The test puts SEED in front.
-- luacheck: read globals SEED
math.randomseed(SEED)
gfx.window { width = 37, height = 29, antialias = SEED % 2 == 0 and 4 or 1 }

local function pick(list) return list[math.random(#list)] end
local function chance(share) return math.random() < share end

--- The parts of `text` between the separators that are outside all brackets.
local function split(text, separator)
  local parts, depth, start = {}, 0, 1
  for at, char in text:gmatch("()(.)") do
    depth = depth + (char:find("[({[<]") and 1 or char:find("[)}%]>]") and -1 or 0)
    if char == separator and depth == 0 then parts[#parts + 1], start = text:sub(start, at - 1), at + 1 end
  end
  parts[#parts + 1] = text:sub(start)
  return parts
end

local aliases, classes, signatures = {}, {}, {}
do
  local params, class = {}, nil
  for line in require("definitions"):gsub("\n%-%-%-|", " |"):gsub(" |", "|"):gmatch("[^\n]+") do
    local tag, name, rest = line:match("^%-%-%-@(%w+) ([^ ?|]+)(.*)")
    local kind = rest and (rest:find("^%?") and "nil|" or "") .. split(rest:gsub("^%??[ |]", ""), " ")[1]
    if tag == "alias" then aliases[name] = kind end
    if tag == "class" then class, classes[name] = name, {} end
    if tag == "field" then classes[class][name] = kind end
    if tag == "return" then params.result = params.result or name end
    if tag == "param" then params[#params + 1] = kind end
    local owner, colon, member = line:match("^function (%w+)([.:])([%w_]+)")
    if owner then
      if colon == ":" then table.insert(params, 1, owner) end
      signatures[owner .. "." .. member], params = params, {}
    end
  end
end

local cycle = {}
cycle[1], cycle.position = cycle, cycle
local EXTREMES = { 0, -0.0, -1, 1e-45, 1e-320, 1e9, -3e38, 1e300, math.maxinteger, math.mininteger, 1 / 0, 0 / 0 }
local JUNK = { false, true, "", "#12", "x", "\255\0", {}, { {} }, { 1, 2 }, { 1, "2", 3 }, { x = 1 }, cycle, pairs }

--- The objects that calls have returned, by class.
local made = {
  vec3 = { vec3(1, 2, 3) },
  mat4 = { mat4.identity() },
  Camera = { gfx.new_camera() },
  Mesh = { gfx.new_mesh { positions = { 0, 0, 0, 1, 0, 0, 0, 1, 0 } } },
  Texture = { gfx.new_texture(3, 2, function(x, y) return x / 2, y, 0, 0.5 end) },
  Model = { gfx.load_model("assets/koi.glb") },
  Shader = { gfx.new_shader { uniforms = { k = 1 }, vertex = function(v, u) return v.position * u.k end } },
}
local CLASSES = { "vec3", "mat4", "Camera", "Mesh", "Texture", "Model", "Shader" }
local FILES = { "assets/koi.glb", "assets/bricks.jpg", "scene.lua", "assets", "missing.png" }

local value, call_something
local depth, accepted = 0, {}

local function list_of(kind, count)
  local list = {}
  for i = 1, count do list[i] = value(kind) end
  return list
end

local function table_of(fields)
  local result, share = {}, pick { 0.1, 0.3, 0.8 }
  for key, kind in pairs(fields) do
    if kind:sub(1, 4) ~= "nil|" or chance(share) then result[key] = value(kind) end
  end
  return result
end

local function texel() return chance(0.01) and value("Color") or { math.random(), 0, 1, math.random() } end

--- A shader's stage, or a surface's outline.
local function callback(given)
  if depth < 2 then
    depth = depth + 1
    for _ = 1, 3 do call_something() end
    depth = depth - 1
  end
  if not given then return gfx.plane(4) end
  local name = pick { "sin", "pow", "normalize", "discard" }
  local ok, result = pcall(sl[name], table.unpack { given.uv[pick { "x", "y" }], name == "pow" and 2 or nil })
  accepted["sl." .. name] = accepted["sl." .. name] or ok
  return ok and result or given.normal, chance(0.3) and value("number") or nil
end

local makers = {
  number = function() return chance(0.6) and math.random() or math.random(-4, 30) / pick { 1, 1, 4 } end,
  integer = function() return math.random(0, pick { 4, 12 }) end,
  boolean = function() return chance(0.5) end,
  string = function() return pick(FILES) end,
  Color = function() return chance(0.3) and "#80c0ff80" or list_of("number", math.random(3, 4)) end,
  Vector = function() return chance(0.3) and pick(made.vec3) or list_of("number", 3) end,
  ["nil"] = function() return nil end,
  ["number[][]"] = function() return list_of(pick { "[number, number]", "[number, number, number, number]" }, 4) end,
  Symbol = function() return value("number|Vector") end,
  vec2 = function() return sl.vec2(math.random(), 2) end,
}

--- A function that makes values of one type.
local function maker(kind)
  if makers[kind] then return makers[kind] end
  if made[kind] then return function() return pick(made[kind]) end end
  if aliases[kind] then return function() return value(aliases[kind]) end end
  if classes[kind] then return function() return table_of(classes[kind]) end end
  if kind:find("^fun%(x") then return function() return texel end end
  if kind:find("^fun") then return function() return callback end end
  if kind:find("^table<") then return function() return { k = value("number|Vector") } end end
  if kind:find("%[%]$") then return function() return list_of(kind:sub(1, -3), pick { 2, 3, 3, 4, 4, 4, 9 }) end end
  if kind:find("^%[") then
    local item, count = kind:match("%w+"), #split(kind:sub(2, -2), ",")
    return function() return list_of(item, count) end
  end
  if kind:find("^{") then
    local fields = {}
    for key, field in kind:gmatch("([%w_]+)%??: ([^,} ]+)") do fields[key] = field end
    return function() return table_of(fields) end
  end
  local ok, literal = pcall(load("return " .. kind, "literal", "t", {}))
  if ok and literal ~= nil then return function() return literal end end
  return makers.number
end

local unions = {}
function value(union)
  if chance(0.03) then return pick(pick { EXTREMES, EXTREMES, JUNK, made[pick(CLASSES)] }) end
  if not unions[union] then
    unions[union] = {}
    for i, kind in ipairs(split(union, "|")) do unions[union][i] = maker(kind:match("^ *(.-)%??$")) end
  end
  return pick(unions[union])()
end

--- Each function by its name: those of the globals by reflection, and the objects' methods.
local functions, names = {}, {}
for _, module in ipairs { "gfx", "canvas", "input", "algo", "sl", "vec3", "mat4" } do
  for member, body in pairs(_G[module]) do functions[module .. "." .. member] = body end
end
for name in pairs(signatures) do
  local class, member = name:match("^(%u%w+)%.(.*)")
  if class then functions[name] = made[class][1][member] end
end
for name in pairs(functions) do names[#names + 1] = name end

local OPERATORS = {
  function(a, b) return a + b, a - b, -a end,
  function(a, b) return a * b end,
  function(a, b) return a / b, a % b, a ^ b end,
  function(a, b) return a == b, tostring(a), a .. b end,
  function(a, b) a[pick { "x", "position", 4 }] = b end,
}

local function call(name)
  local params = signatures[name]
  local args, count = {}, #params + (chance(0.05) and math.random(-1, 1) or 0)
  for i = 1, count do args[i] = value(params[i] or "number") end
  local ok, result = pcall(functions[name], table.unpack(args, 1, count))
  accepted[name] = accepted[name] or ok
  if ok and made[params.result] and result then table.insert(made[params.result], result) end
end

function call_something()
  call(pick(names))
  if chance(0.5) then call(pick { "gfx.set", "gfx.cube", "gfx.draw", "gfx.triangle", "gfx.line", "gfx.color" }) end
  if chance(0.02) then call("gfx.new_shader") end
  if chance(0.1) then pcall(pick(OPERATORS), value(pick(CLASSES)), value("number|Vector|mat4")) end
end

for _ = 1, 20 do call("gfx.window") end
gfx.window { width = 37, height = 29 }

function draw(t)
  for _ = 1, 8 do
    pcall(gfx.push)
    for _ = 1, 25 do call_something() end
    pcall(gfx.pop)
  end
  if math.floor(t * 60 + 0.5) == 59 then
    for _, name in ipairs(names) do print(name .. " " .. tostring(accepted[name] or false)) end
  end
end
