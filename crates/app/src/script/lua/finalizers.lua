-- Lua turns hooks off inside `__gc`, so nothing could stop one. The collector therefore only queues a script's
-- finalizers, and they run as ordinary code: in `collectgarbage`, and after each call into the script.
local host = ...
local collectgarbage, error, pcall, rawget, rawset, setmetatable, tostring =
  collectgarbage, error, pcall, rawget, rawset, setmetatable, tostring

local queue, queued, done = {}, 0, 0
local sentinels = setmetatable({}, { __mode = "k" })

-- A sentinel dies with its object, and is finalized in its place.
local SENTINEL = {
  __gc = function(sentinel)
    queued = queued + 1
    queue[queued] = sentinel
  end,
}

-- `setmetatable` comes here when the metatable has a `__gc`.
function host.setmetatable(object, metatable)
  host.check_type(object, "table", 1, "setmetatable")
  local finalizer = rawget(metatable, "__gc")
  rawset(metatable, "__gc", nil)
  local is_set = pcall(setmetatable, object, metatable)
  rawset(metatable, "__gc", finalizer)
  if not is_set then error("cannot change a protected metatable") end
  sentinels[object] = sentinels[object] or setmetatable({ object = object }, SENTINEL)
  sentinels[object].metatable = metatable
  return object
end

local function finalize()
  while done < queued do
    done = done + 1
    local object, finalizer = queue[done].object, rawget(queue[done].metatable, "__gc")
    queue[done], sentinels[object] = nil, nil
    if finalizer then
      local is_fine, failure = pcall(finalizer, object)
      if not is_fine then host.warn("error in __gc: " .. tostring(failure)) end
    end
  end
end

host.finalize, host.finalizer_queue = finalize, queue

function _G.collectgarbage(...)
  local result = collectgarbage(...)
  finalize()
  return result
end
