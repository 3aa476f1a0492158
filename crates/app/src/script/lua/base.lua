-- The sandbox's versions of the basic functions. Scripts may replace any global, so these keep what they use in locals,
-- under the stock names, which Lua's own messages quote.
local host = ...
local error, getmetatable, load, rawget, select, tonumber, tostring, type, xpcall =
  error, getmetatable, load, rawget, select, tonumber, tostring, type, xpcall
local concat, format, randomseed, sub, tointeger =
  table.concat, string.format, math.randomseed, string.sub, math.tointeger

local function check(is_fine, number, name, cause)
  if not is_fine then error(format("bad argument #%d to '%s' (%s)", number, name, cause)) end
end

local function check_type(value, expected, number, name)
  if type(value) ~= expected then check(false, number, name, expected .. " expected, got " .. type(value)) end
end

local function check_integer(value, number, name)
  local integer = tointeger(value)
  if not integer then
    check_type(value and tonumber(value) or value, "number", number, name)
    check(false, number, name, "number has no integer representation")
  end
  return integer
end

-- Errors from Rust and from these files become what scripts expect: a string that starts with the script's line.
local function plain(failure)
  if type(failure) == "userdata" or type(failure) == "string" and sub(failure, 1, #host.name) == host.name then
    return host.plain(failure)
  end
  return failure
end

host.check, host.check_type, host.check_integer, host.plain_error = check, check_type, check_integer, plain

function host.describe(failure)
  local metatable = getmetatable(failure)
  if type(failure) == "number" or type(metatable) == "table" and rawget(metatable, "__tostring") then
    return tostring(failure)
  elseif type(failure) == "table" and type(rawget(failure, "message")) == "string" then
    return failure.message
  elseif failure == nil or type(failure) == "boolean" then
    return format("error raised with the value %s", failure)
  end
  return format("error raised with a %s value", type(failure))
end

function _G.pcall(action, ...)
  return xpcall(action, plain, ...)
end

function _G.xpcall(action, handler, ...)
  check_type(handler, "function", 2, "xpcall")
  return xpcall(action, function(failure)
    -- The error that stops a script comes from a hook, where no second one could stop its handler.
    if host.is_stopping() then return failure end
    return handler(plain(failure))
  end, ...)
end

function _G.load(chunk, name, _, ...)
  return load(chunk, name, "t", ...)
end

local function joined(separator, ...)
  local texts = { ... }
  for index = 1, select("#", ...) do
    texts[index] = tostring(texts[index])
  end
  return concat(texts, separator)
end

function _G.print(...)
  host.print(joined("\t", ...))
end

function _G.warn(...)
  local text = joined("", ...)
  if sub(text, 1, 1) ~= "@" then host.warn(text) end
end

local modules, loading = {}, {}
local LOADING = { __close = function(entry) loading[entry.name] = nil end }
local setmetatable = setmetatable

function _G.require(name)
  check_type(name, "string", 1, "require")
  if modules[name] ~= nil then return modules[name] end
  if loading[name] then error(format("module '%s' requires itself, directly or through others", name)) end
  local module, path = host.find_module(name)
  local _ <close> = setmetatable({ name = name }, LOADING)
  loading[name] = true
  local value = module(name, path)
  modules[name] = value == nil or value
  return modules[name], path
end

function string.gmatch(subject, pattern, start)
  if type(subject) ~= "number" then check_type(subject, "string", 1, "gmatch") end
  if type(pattern) ~= "number" then check_type(pattern, "string", 2, "gmatch") end
  local previous_end
  local function advance(match_end, ...)
    if match_end then start, previous_end = match_end + 1, match_end end
    return ...
  end
  return function()
    return advance(host.gmatch(subject, pattern, start, previous_end))
  end
end

function math.randomseed(...)
  if select("#", ...) == 0 then return randomseed(0) end
  return randomseed(...)
end

math.randomseed()
