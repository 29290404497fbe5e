-- It dozes until it is called, and then follows the player. It is too wide for the plank, so it jumps the chasm.

return agent {
  params = { pace = { 70, min = 20, max = 200 } },
  personalities = { eager = { pace = 110 } },
  body = { max_speed = param "pace", max_force = 700, radius = 11 },
  look = { color = "#a0683c" },
  memory = { jumps = 0 },
  start = "doze",
  states = { doze = { steer = stop() }, follow = { steer = go_to "you" } },
  on = {
    whistle = function() return "follow" end,
    reach_link = function(me) me.memory.jumps = me.memory.jumps + 1 end,
  },
  think = function(me) me.label = "jumps: " .. me.memory.jumps end,
}
