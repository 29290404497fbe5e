-- A game clock, and timetables. docs/village.md has an example.
--
-- The clock is in `world.memory.clock`. An agent's timetable is its `timetable` param, such as
-- "7:00 work, 12:30 eat, 22:00 sleep", so each personality can have its own.

local schedules = {}

-- At world time `since`, `hours` had passed since the first midnight.
local DEFAULT = table.freeze { since = 0, hours = 6, day_length = 240 }
local EXAMPLE = 'write it as params = { timetable = "7:00 work, 22:00 sleep" }'

local function is_hour(value) return type(value) == "number" and value >= 0 and value <= 24 end

local function hours()
  local clock = world.memory.clock or DEFAULT
  return clock.hours + (world.time - clock.since) * 24 / clock.day_length
end

-- Sets the `hour` of the present day, the `day_length` in seconds, or both. `math.huge` seconds stops the clock.
function schedules.set_clock(options)
  local hint = "\nwrite schedules.set_clock { hour = 6, day_length = 240 }"
  if type(options) ~= "table" then error("`set_clock` takes a table" .. hint, 2) end
  for key in pairs(options) do
    if key ~= "hour" and key ~= "day_length" then error("`" .. tostring(key) .. "` is not a setting" .. hint, 2) end
  end
  local hour, length = options.hour, options.day_length or (world.memory.clock or DEFAULT).day_length
  if hour ~= nil and not is_hour(hour) then error("`hour` must be a number from 0 to 24" .. hint, 2) end
  local is_length = type(length) == "number" and length > 0
  if not is_length then error("`day_length` must be a number of seconds above 0" .. hint, 2) end
  local now = hour and (schedules.day() - 1) * 24 + hour or hours()
  world.memory.clock = { since = world.time, hours = now, day_length = length }
end

-- The time of day, from 0 up to 24.
function schedules.hour() return hours() % 24 end

-- The day, counting from 1.
function schedules.day() return math.floor(hours() / 24) + 1 end

-- The time of day as text, such as "07:30".
function schedules.text()
  -- The small addition stops rounding from showing 7:20 as 7:19.
  local minutes = math.floor(hours() * 60 + 1e-6) % 1440
  return string.format("%02d:%02d", math.floor(minutes / 60), minutes % 60)
end

-- Whether it is at least `from` and not yet `to`. The span may cross midnight.
function schedules.between(from, to)
  if not (is_hour(from) and is_hour(to)) then
    error("`between` takes two hours from 0 to 24\nwrite schedules.between(22, 6.5)", 2)
  end
  local hour = schedules.hour()
  if from <= to then return hour >= from and hour < to end
  return hour >= from or hour < to
end

-- The activity that began most recently, which may have been yesterday, and its entry in the timetable.
local function look_up(me)
  if type(me) ~= "userdata" then error("a timetable belongs to an agent\npass `me`", 3) end
  local timetable = rawget(me.params, "timetable")
  if type(timetable) ~= "string" then error("`" .. me.kind .. "` has no timetable\n" .. EXAMPLE, 3) end
  local now, least, due, due_entry = schedules.hour(), math.huge, nil, nil
  for entry in string.gmatch(timetable .. ",", "%s*(.-)%s*,") do
    local hour, minute, activity = string.match(entry, "^(%d%d?):([0-5]%d)%s+(%S+)$")
    hour = hour and tonumber(hour) + tonumber(minute) / 60
    if not is_hour(hour) then
      error("`" .. entry .. "` in the timetable of `" .. me.kind .. "` is not a time and an activity\n" .. EXAMPLE, 3)
    end
    local ago = (now - hour) % 24
    if ago <= least then least, due, due_entry = ago, activity, entry end
  end
  return due, due_entry
end

-- What the agent's timetable says that it should be doing now.
function schedules.activity(me) return (look_up(me)) end

-- A `think` that goes to the state named by the timetable. It lets a cue or a conversation finish first.
function schedules.follow(me)
  local activity, entry = look_up(me)
  if not (me.cued or me.memory.talking_to) then return activity, "its timetable says " .. entry end
end

return schedules
