-- Shows one basic behaviour, aimed at the lure. The scene's `lesson` param picks the state.

local safe_evade = require "lib.safe_evade"

local room = contain { margin = 90, fade = 50 }
local function excitement(me) return map_range(me:distance("lure"), 400, 0, 70, 260, true) end

return agent {
  body = { max_speed = 150, max_force = 300, mass = param "mass", radius = 11, rest_speed = 5 },
  look = { mouth = true, label = true, trail = 90, color = "#6fd08c" },
  senses = { sight = 2000 },
  params = { lesson = "seek", mass = { 1, min = 0.1, max = 10 } },
  think = function(me) return me.params.lesson end,

  start = "seek",
  states = {
    seek = { steer = seek "lure" },
    excited = {
      steer = seek { "lure", speed = excitement },
      body = { max_speed = 260, max_force = 370 },
      look = { color = "#f2cc60" },
    },
    pursue = { steer = pursue "lure", look = { color = "#c792ea" } },

    arrive = { steer = arrive "lure", look = { color = "#62b0f5" } },
    slow = { steer = arrive { "lure", deceleration = "slow", tolerance = 70 }, look = { color = "#5ad4d0" } },
    ramp = { steer = arrive { "lure", slow_radius = 200, tolerance = 110 }, look = { color = "#a9b1c6" } },

    flee = { steer = priority { room, flee { "lure", within = 260 }, stop() }, look = { color = "#f0655a" } },
    evade = { steer = priority { room, evade { "lure", within = 260 }, stop() }, look = { color = "#f59e5b" } },
    safe = { steer = priority { room, safe_evade("lure", 75) }, look = { color = "#f48fb1" } },
  },
}
