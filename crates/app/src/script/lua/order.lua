-- `pairs` and `next` in an order that does not depend on Lua's hash seed, which changes from run to run.
local host = ...
local check_type, stock_sort, stoppable_sort = host.check_type, host.stock_sort, table.sort
local next, pairs, rawget, setmetatable, type = next, pairs, rawget, setmetatable, type

local WEAK_KEYS, WEAK_VALUES = { __mode = "k" }, { __mode = "v" }

-- Keys all differ, so the faster stock sort gives one result whatever its pivots. But it cannot be stopped.
local function sort(keys, count)
  if count > 20000 then
    stoppable_sort(keys)
  elseif count > 1 then
    stock_sort(keys)
  end
end

local function append(keys, count, more)
  for index = 1, #more do
    keys[count + index] = more[index]
  end
  return count + #more
end

-- Numbers, strings, false, true, and then the keys that have nothing but an address to be ordered by.
local function sorted_keys(t)
  local strings, count, numbers, others = {}, 0, nil, nil
  for key in next, t do
    local kind = type(key)
    if kind == "string" then
      count = count + 1
      strings[count] = key
    elseif kind == "number" then
      numbers = numbers or {}
      numbers[#numbers + 1] = key
    else
      others = others or {}
      if kind ~= "boolean" then others[#others + 1] = key end
    end
  end
  sort(strings, count)
  local keys = strings
  if numbers then
    sort(numbers, #numbers)
    keys, count = numbers, append(numbers, #numbers, strings)
  end
  if others then
    if rawget(t, false) ~= nil then count = append(keys, count, { false }) end
    if rawget(t, true) ~= nil then count = append(keys, count, { true }) end
    count = append(keys, count, others)
  end
  return keys, count
end

-- A list needs no copy of its keys.
local function list_length(t)
  local length = 0
  for key in next, t do
    length = length + 1
    if key ~= length then return nil end
  end
  return length
end

function _G.pairs(iterable)
  local iterator, t, start = pairs(iterable)
  if iterator ~= next then return iterator, t, start end
  check_type(t, "table", 1, "pairs")
  local index, count, keys = 0, list_length(t), nil
  if not count then keys, count = sorted_keys(t) end
  return function(_, previous)
    if previous == nil then index = 0 end
    while index < count do
      index = index + 1
      local key = index
      if keys then key = keys[index] end
      local value = rawget(t, key)
      if value ~= nil then return key, value end
    end
    return nil
  end, t, nil
end

local function is_before(a, b)
  if type(a) == type(b) then return a < b end
  return type(a) == "number"
end

-- In a small table of numbers and strings, looks at every key. Gives false for any other table.
local function scan(t, previous)
  local best, seen = nil, 0
  for key in next, t do
    local kind = type(key)
    seen = seen + 1
    if seen > 16 or kind ~= "string" and kind ~= "number" then return false end
    if (previous == nil or is_before(previous, key)) and (best == nil or is_before(key, best)) then best = key end
  end
  return best
end

-- Other tables keep their sorted keys, of which those before `head` are gone. Nothing tells of new keys, and `next(t)`
-- must stay cheap, so it answers from the old ones. New ones are looked for when a traversal goes on from there.
local walks = setmetatable({}, WEAK_KEYS)

-- `first` has been given out as the first key, so it has to stay in front.
local function new_walk(t, first)
  local sorted, count = sorted_keys(t)
  local keys, places, length = setmetatable({}, WEAK_VALUES), setmetatable({}, WEAK_KEYS), 0
  sorted[0] = first
  for index = 0, count do
    local key = sorted[index]
    if key ~= nil and not places[key] then
      length = length + 1
      keys[length], places[key] = key, length
    end
  end
  walks[t] = { keys = keys, places = places, length = length, head = 1, is_complete = true }
  return walks[t]
end

local function completed(t, walk)
  for key in next, t do
    if (walk.places[key] or 0) < walk.head then return new_walk(t, walk.first) end
  end
  walk.is_complete = true
  return walk
end

local function place_from(t, walk, start)
  local keys = walk.keys
  for place = start, walk.length do
    if rawget(t, keys[place]) ~= nil then return place end
  end
end

local function key_after(t, previous)
  local walk = walks[t]
  if not walk then
    local key = scan(t, previous)
    if key ~= false then return key end
    walk = new_walk(t)
  end
  if previous ~= nil then
    if not walk.is_complete then walk = completed(t, walk) end
    return walk.keys[place_from(t, walk, (walk.places[previous] or 0) + 1)]
  end
  local head = place_from(t, walk, walk.head)
  if not head then
    if next(t) == nil then return nil end
    walk, head = new_walk(t), 1
  end
  walk.head, walk.first, walk.is_complete = head, walk.keys[head], false
  return walk.first
end

function _G.next(t, previous)
  check_type(t, "table", 1, "next")
  local key = key_after(t, previous)
  if key == nil then return nil end
  return key, rawget(t, key)
end
