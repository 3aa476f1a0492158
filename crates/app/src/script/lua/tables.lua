-- The functions of `table` whose stock versions cannot be stopped, or vary from run to run.
local host = ...
local check_type, check_integer, check = host.check_type, host.check_integer, host.check
local move, ult, min, maxinteger = table.move, math.ult, math.min, math.maxinteger
local select, rawequal = select, rawequal

-- The stock `move` cannot be stopped, so it gets this many elements at a time.
local STRIDE = 65536

local function move_in_strides(source, first, last, to, target)
  local count = last - first + 1
  local is_backward = to > first and to <= last and rawequal(source, target)
  for done = 0, count - 1, STRIDE do
    local size = min(STRIDE, count - done)
    local offset = is_backward and count - done - size or done
    move(source, first + offset, first + offset + size - 1, to + offset, target)
  end
end

function table.move(source, first, last, to, target)
  check_type(source, "table", 1, "move")
  first, last, to = check_integer(first, 2, "move"), check_integer(last, 3, "move"), check_integer(to, 4, "move")
  if target == nil then target = source end
  check_type(target, "table", 5, "move")
  if last >= first then
    check(first > 0 or last < maxinteger + first, 3, "move", "too many elements to move")
    check(to <= maxinteger - (last - first), 4, "move", "destination wrap around")
    move_in_strides(source, first, last, to, target)
  end
  return target
end

-- `insert` and `remove` come here only with a position: at the end of a list, the stock ones have no loop.
function host.insert(list, position, value, ...)
  check_type(list, "table", 1, "insert")
  check(select("#", ...) == 0, 4, "insert", "wrong number of arguments")
  local length = check_integer(#list, 1, "insert")
  position = check_integer(position, 2, "insert")
  check(ult(position - 1, length + 1), 2, "insert", "position out of bounds")
  move_in_strides(list, position, length, position + 1, list)
  list[position] = value
end

function host.remove(list, position)
  check_type(list, "table", 1, "remove")
  local length = check_integer(#list, 1, "remove")
  position = position == nil and length or check_integer(position, 2, "remove")
  check(position == length or not ult(length, position - 1), 2, "remove", "position out of bounds")
  local value = list[position]
  if position < length then
    move_in_strides(list, position + 1, length, position, list)
    position = length
  end
  list[position] = nil
  return value
end

local function ascending(a, b)
  return a < b
end

local function merge(from, to, left, middle, last, less)
  local right = middle + 1
  local a, b = from[left], from[right]
  for index = left, last do
    if left <= middle and (right > last or not less(b, a)) then
      to[index], left = a, left + 1
      a = from[left]
    else
      to[index], right = b, right + 1
      b = from[right]
    end
  end
end

-- A merge sort: it needs no random pivots, and equal elements keep their order.
function table.sort(list, less)
  check_type(list, "table", 1, "sort")
  local length = check_integer(#list, 1, "sort")
  if length < 2 then return end
  check(length < 0x7fffffff, 1, "sort", "array too big")
  if less == nil then less = ascending end
  check_type(less, "function", 2, "sort")
  local from, to, width = {}, {}, 1
  move_in_strides(list, 1, length, 1, from)
  while width < length do
    for left = 1, length, 2 * width do
      local last = left + 2 * width - 1
      if last <= length then
        merge(from, to, left, last - width, last, less)
      else
        merge(from, to, left, min(last - width, length), length, less)
      end
    end
    from, to, width = to, from, 2 * width
  end
  move_in_strides(from, 1, length, 1, list)
end
