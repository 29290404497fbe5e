-- Cruises until it is hungry, and then takes the nearest fish.

local sheets = require "lib.sheets"

return agent {
  body = { max_speed = 55, max_force = 260, radius = 18, gain = 3, smooth = 0.15 },
  look = { sprite = sheets.flat("shark", 4, 4), size = 46, color = "#a9b1c6" },
  senses = { sight = 400 },
  params = { digestion = { 4, min = 0, max = 20 } },

  start = "cruise",
  states = {
    cruise = {
      steer = wander(),
      think = function(me)
        if me.state_time > me.params.digestion then return "hunt", "it is hungry" end
      end,
    },
    hunt = {
      body = { max_speed = 135 },
      look = { trail = 60 },
      steer = priority { pursue "fish", wander() },
      think = function(me)
        local fish = me:nearest("fish", 24)
        if not fish then return end
        fish:remove()
        me:send("eaten", { to = "director" })
        return "cruise", "it has eaten"
      end,
    },
  },
}
