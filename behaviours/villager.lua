-- Does whatever it needs most. Each need grows with time, and is met in one place.

local sheets = require "lib.sheets"

local GROWTH = { work = 0.03, eat = 0.02, chat = 0.025, sleep = 0.02 }

-- `liking` names the param that scales this need.
local function activity(need, place, liking, colour)
  return {
    look = { color = colour },
    min_time = 3,
    score = function(me) return curve.power(me.memory[need], 0, 1, 1.5) * me.params[liking] end,
    steer = priority {
      when { function(me) return not me:inside(place) end, go_to(place) },
      blend { contain { place, speed = 30 }, wander { speed = 15 }, separate { "villager", speed = 30 } },
    },
    think = function(me, dt)
      local relief = 0.3 / math.pow(me.params[liking], 2) -- it lingers over what it likes
      if me:inside(place) then me.memory[need] = math.max(0, me.memory[need] - relief * dt) end
    end,
  }
end

return agent {
  look = { sprite = sheets.person "folk", size = 17 },
  body = { max_speed = 150, max_force = 700, radius = 7 },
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
    work = activity("work", "fields", "diligence", "#6fd08c"),
    eat = activity("eat", "inn", "appetite", "#f59e5b"),
    chat = activity("chat", "square", "warmth", "#f48fb1"),
    sleep = activity("sleep", "houses", "sloth", "#62b0f5"),
  },
}
