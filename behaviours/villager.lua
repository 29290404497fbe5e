-- Does whatever it needs most. Each need grows with time, and is met in one place.

local sheets = require "lib.sheets"

local GROWTH = { work = 0.014, eat = 0.01, chat = 0.012, sleep = 0.01 }

local function spot(me) return me.memory.spot end

-- `liking` names the param that scales this need. It moves to a new spot after standing for `patience` seconds.
local function activity(need, place, liking, colour, patience, pose)
  local function move_on(me) me.memory.spot, me.memory.stood = me:reachable_point(place), 0 end
  local function pace(me) return me.memory.is_there and 45 or me.max_speed end
  return {
    look = { color = colour, sprite = sheets.person("folk", { walk = { speed = 70 }, idle = pose }) },
    min_time = 3,
    score = function(me) return curve.power(me.memory[need], 0, 1, 1.5) * me.params[liking] end,
    steer = go_to { spot, within = 6, speed = pace },
    enter = move_on,
    exit = function(me) me.memory.is_there = false end,
    think = function(me, dt)
      local relief = 0.1 / math.pow(me.params[liking], 2) -- it lingers over what it likes
      if not me.memory.spot or (me.memory.stood or 0) > patience then move_on(me) end
      if me.arrived then me.memory.is_there, me.memory.stood = true, me.memory.stood + dt end
      if me.memory.is_there then me.memory[need] = math.max(0, me.memory[need] - relief * dt) end
    end,
  }
end

return agent {
  look = { size = 17 },
  body = { max_speed = 150, max_force = 700, radius = 7, smooth = 0.15 },
  crowd = true,
  senses = { sight = 60 },
  params = {
    diligence = { 1, min = 0.2, max = 3 },
    appetite = { 1, min = 0.2, max = 3 },
    warmth = { 1, min = 0.2, max = 3 },
    sloth = { 1, min = 0.2, max = 3 },
  },
  personalities = { worker = { diligence = 1.8 }, gossip = { warmth = 1.8 }, idler = { sloth = 1.8 } },

  enter = function(me)
    me.label = me.personality
    for _, need in ipairs { "work", "eat", "chat", "sleep" } do me.memory[need] = math.random() end
  end,

  think_every = 0.2,
  think = function(me, dt)
    for need, growth in pairs(GROWTH) do me.memory[need] = math.min(1, me.memory[need] + growth * dt) end
  end,

  bonus = 0.3, -- it finishes what it has started
  states = {
    work = activity("work", "fields", "diligence", "#6fd08c", 2.5, sheets.CHEER),
    eat = activity("eat", "inn", "appetite", "#f59e5b", math.huge),
    chat = activity("chat", "square", "warmth", "#f48fb1", 4),
    sleep = activity("sleep", "houses", "sloth", "#62b0f5", math.huge, sheets.LIE),
  },
}
