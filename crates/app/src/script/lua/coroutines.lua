-- Coroutines that a stop can reach. Each call into a script runs in a coroutine too, `host.root`, which these hide.
local host = ...
local check_type, plain, resume, close = host.check_type, host.plain_error, host.resume, host.close
local create, isyieldable, running, status =
  coroutine.create, coroutine.isyieldable, coroutine.running, coroutine.status
local error, rawequal = error, rawequal

local function results(is_fine, ...)
  if is_fine then return true, ... end
  return false, plain((...))
end

function coroutine.resume(thread, ...)
  return results(resume(thread, ...))
end

function coroutine.close(thread)
  return results(close(thread))
end

-- Keeps the calls that an error left behind in `thread`, and in those it was resuming, for the traceback.
local function note_death(thread, failure)
  local inner = host.resumer == thread and rawequal(host.failure, failure) and host.calls or ""
  host.resumer, host.failure, host.calls = running(), failure, inner .. host.traceback(thread) .. "\n"
end

local function results_or_raise(thread, is_fine, ...)
  if is_fine then return ... end
  local failure = ...
  if status(thread) == "dead" then
    note_death(thread, failure)
    local is_closed, last_failure = close(thread)
    if not is_closed then failure = last_failure end
  end
  error(failure, 0)
end

function coroutine.wrap(body)
  check_type(body, "function", 1, "wrap")
  local thread = create(body)
  return function(...)
    return results_or_raise(thread, resume(thread, ...))
  end
end

function coroutine.running()
  return running(), running() == host.root
end

function coroutine.isyieldable(thread)
  thread = thread or running()
  return thread ~= host.root and isyieldable(thread)
end
