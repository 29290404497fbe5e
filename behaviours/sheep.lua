-- Grazes with the herd. One that strays stays out until it is driven home.

local sheets = require "lib.sheets"

local elbow_room = separate { "sheep", radius = 28 }
local function far_field(me) return me.memory.far_field end

return agent {
  body = { max_speed = 30, max_force = 200, radius = 8, gain = 4, solid = true },
  look = { sprite = sheets.upright("sheep", 6, { graze = { row = 4, fps = 3 } }), size = 19, color = "#fff6e0" },
  senses = { sight = 150 },
  params = { wariness = { 95, min = 30, max = 150 } },

  on = {
    wanderlust = function(me, message)
      me.memory.far_field = message.data
      return "stray", "the grass looks greener"
    end,
  },

  start = "graze",
  states = {
    graze = { steer = blend { contain { "pasture", weight = 2 }, elbow_room, wander { speed = 10 } } },
    stray = {
      body = { max_speed = 75 },
      look = { color = "#f48fb1", trail = 500 },
      steer = go_to(far_field),
      think = function(me)
        if me.arrived or me.no_way then return "lost", "it has wandered far enough" end
      end,
    },
    lost = {
      body = { max_speed = 70 },
      look = { color = "#f48fb1", trail = 500 },
      steer = priority { avoid_obstacles(), flee { "cowboy", within = param "wariness" }, stop() },
      think = function(me)
        if me:distance("pasture") < 110 then return "graze", "it is back with the herd" end
      end,
    },
  },
}
