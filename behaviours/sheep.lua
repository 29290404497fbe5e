-- Grazes with the herd. One that strays stays out until it is driven home.

local sheets = require "lib.sheets"

local elbow_room = separate { "sheep", radius = 30, fade = 12, speed = 16 }
local function far_field(me) return me.memory.far_field end
local function is_eating(me) return (me.age + me.id * 2.3) % 8 < 5.5 end

return agent {
  body = { max_speed = 30, max_force = 200, radius = 8, gain = 4, solid = true, smooth = 0.2, rest_speed = 4 },
  look = {
    sprite = sheets.upright("sheep", 6, { walk = { speed = 25 }, idle = { row = 4, fps = 3 } }),
    size = 19, color = "#fff6e0",
  },
  crowd = { avoid = "sheep" },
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
    graze = {
      steer = priority {
        contain { "pasture", fade = 15 },
        when { is_eating, stop() },
        elbow_room,
        wander { speed = 12, radius = 12, frame = "world" },
      },
    },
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
      steer = priority { avoid_obstacles(), flee { "cowboy", within = param "wariness", fade = 20 }, stop() },
      think = function(me)
        if me:distance("pasture") < 130 then return "graze", "it is back with the herd" end
      end,
    },
  },
}
