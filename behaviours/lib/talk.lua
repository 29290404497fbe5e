-- Lines as data, barks and conversations. docs/village.md has an example.
--
-- A line is text, or a table of text and conditions: { "Off with you, {other}!", personality = "grump" }.
-- It reads `mood` and `knows` in the speaker's memory, and writes `said` and `talking_to`.

local REPEAT_AFTER = 20 -- seconds
local PATIENCE = 10 -- seconds that a conversation allows for meeting
local CONDITIONS = { personality = "string", mood = "string", knows = "string", when = "function" }
local EXAMPLE = '\nwrite greet = { "Hello.", { "Go away.", mood = "angry" } }'

local function is_agent(value) return type(value) == "userdata" end
local function fact(me, name) return me.memory.knows and me.memory.knows[name] end

-- How many conditions the line has, or nil if one of them fails. Each word of a `personality` or `knows` is one.
local function specificity(line, me, other)
  local count = (line.mood and 1 or 0) + (line.when and 1 or 0)
  for word in string.gmatch(line.personality or "", "%S+") do
    if not string.find(" " .. (me.personality or "") .. " ", " " .. word .. " ", 1, true) then return nil end
    count = count + 1
  end
  for word in string.gmatch(line.knows or "", "%S+") do
    if not fact(me, word) then return nil end
    count = count + 1
  end
  if line.mood and line.mood ~= me.memory.mood or line.when and not line.when(me, other) then return nil end
  return count
end

local function fill(text, me, other)
  return (string.gsub(text, "{([%w_]+)}", function(key)
    local value = key == "me" and me or key == "other" and other or fact(me, key)
    if is_agent(value) then return value.alive and (value.name or value.kind) or "someone" end
    return value and tostring(value) or "someone"
  end))
end

-- The most specific line that the speaker has not said lately. Equals take turns among all speakers, so that two in a
-- row do not say the same. With `must_speak`, the line that it said longest ago is better than none.
local function choose(lines, me, other, repeat_after, must_speak)
  local mine, anyones = me.memory.said or {}, world.memory.said or {}
  local chosen, highest, oldest = nil, -math.huge, math.huge
  for _, entry in ipairs(lines) do
    local line = type(entry) == "string" and { entry } or entry
    local rank, ago = specificity(line, me, other), world.time - (mine[line[1]] or -math.huge)
    if rank and ago < repeat_after then rank = must_speak and ago - repeat_after end
    local last = anyones[line[1]] or -1 - math.random()
    if rank and (rank > highest or rank == highest and last < oldest) then
      chosen, highest, oldest = line[1], rank, last
    end
  end
  if not chosen then return nil end
  mine[chosen], anyones[chosen] = world.time, world.time
  me.memory.said, world.memory.said = mine, anyones
  return fill(chosen, me, other)
end

local function reading_time(text) return 1 + #text / 20 end

-- Side by side if there is room, so that neither's bubble hides the other.
local function approach(me, other)
  local gap = (me.radius + other.radius) * 2
  local side = vec(me:offset(other).x > 0 and -gap or gap, 0)
  local spot = other.position + side
  local has_room = world:is_free(spot, me.radius) and not select(2, world:ray(other.position, spot))
  local anywhere = go_to { other, within = gap * 1.25 }
  if me.max_speed == 0 or not has_room then return anywhere end
  local function beside() return other.alive and other.position + side or nil end
  return selector { go_to { beside, within = gap / 4 }, anywhere, commit = true }
end

local function check_lines(topics)
  if type(topics) ~= "table" then error("`lib.talk` takes a table of topics" .. EXAMPLE, 3) end
  for topic, lines in pairs(topics) do
    local where = "`" .. tostring(topic) .. "`"
    if type(topic) ~= "string" or type(lines) ~= "table" then error(where .. " is not a topic" .. EXAMPLE, 3) end
    for index, entry in pairs(lines) do
      if type(index) ~= "number" then error("a condition of " .. where .. " is outside its line" .. EXAMPLE, 3) end
      local line = type(entry) == "table" and entry or { entry }
      if type(line[1]) ~= "string" or line[2] then error("each line of " .. where .. " has one text" .. EXAMPLE, 3) end
      for key, value in pairs(line) do
        if key ~= 1 and type(value) ~= CONDITIONS[key] then
          error("`" .. tostring(key) .. "` in a line of " .. where .. " is not a condition, or has the wrong type\n"
            .. "`personality`, `mood` and `knows` take text, and `when` takes a function", 3)
        end
      end
    end
  end
end

-- `topics` has a list of lines for each topic. A speaker does not repeat a line for `repeat_after` seconds.
return function(topics, repeat_after)
  check_lines(topics)
  repeat_after = repeat_after or REPEAT_AFTER
  if type(repeat_after) ~= "number" then
    error('the time between repeats must be a number\nwrite require "lib.talk" (lines, 20)', 2)
  end
  local talk = {}

  local function check(name, me, topic, other)
    if not is_agent(me) or other ~= nil and not is_agent(other) then
      error("`" .. name .. "` takes an agent, a topic, and any listener\nwrite talk." .. name .. '(me, "greet")', 3)
    end
    if not topics[topic] then error("there is no topic `" .. tostring(topic) .. "`\nadd it to the lines", 3) end
  end

  -- Shows a line in a bubble, without waiting, and returns it. It stays silent if every line that fits is a repeat.
  function talk.bark(me, topic, other)
    check("bark", me, topic, other)
    local text = me.alive and choose(topics[topic], me, other and other.alive and other or nil, repeat_after, false)
    if text then me:say(text, reading_time(text)) end
    return text or nil
  end

  local function turn(me, topic, other)
    if not me.alive or other and not other.alive then return false, "removed" end
    local text = choose(topics[topic], me, other, repeat_after, true)
    if not text then return true end
    local speech = cue(me, say { text, seconds = reading_time(text) })
    if other then speech = parallel { cue(me, face(other)), cue(other, face(me)), speech, needs = "any" } end
    local is_done, reason = await(speech)
    return is_done and text, reason
  end

  -- A node: the agent says one line, while it and the listener face each other. Both are cued.
  function talk.turn(me, topic, other)
    check("turn", me, topic, other)
    return turn(me, topic, other)
  end

  -- Whether the agent could be talked to now.
  function talk.is_free(other)
    if not is_agent(other) then error("`is_free` takes an agent\nwrite talk.is_free(other)", 2) end
    return other.alive and not other.cued and not other.memory.talking_to
  end

  local function take_turns(speaker, listener, turns)
    local meet = parallel { cue(listener, face(speaker)), cue(speaker, approach(speaker, listener)), needs = "any" }
    local is_done, reason = await(timeout { PATIENCE, meet })
    for _, topic in ipairs(turns) do
      if not (speaker.alive and listener.alive) then return false, "removed" end
      if not is_done then break end
      if type(topic) == "function" then topic = topic(speaker, listener) end
      if topic then is_done, reason = await(talk.turn(speaker, topic, listener)) end
      speaker, listener = listener, speaker
    end
    return is_done and true, reason
  end

  -- A node: `me` walks up to `other`, and they take turns, `me` first. A turn is a topic, or a function of the speaker
  -- and the listener that returns a topic, or nil to pass. It fails with "held" if `other` is not free.
  function talk.converse(me, other, turns)
    if not (is_agent(me) and is_agent(other) and type(turns) == "table") or me == other then
      error('`converse` takes two agents and a list of turns\nwrite talk.converse(me, other, { "greet", "greet" })', 2)
    end
    for _, topic in ipairs(turns) do
      if type(topic) ~= "function" then check("converse", me, topic) end
    end
    local function part()
      if me.alive and me.memory.talking_to == other then me.memory.talking_to = nil end
    end
    -- A routine of its own, so that whoever it cues is given back as soon as they part.
    return routine(function()
      if not (me.alive and other.alive) then return false, "removed" end
      -- A cue succeeds if it is the caller that holds the other.
      if other.memory.talking_to or not await(cue(other, wait(0))) then return false, "held" end
      me.memory.talking_to = other
      return await(ensure { take_turns(me, other, turns), part })
    end)
  end

  return talk
end
