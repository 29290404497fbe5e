-- Follows the goose called "leader", who goes where she likes.

return agent {
  body = { max_speed = 130, max_force = 300, radius = 8 },
  look = { color = "#d8b9a0" },
  think = function(me) return me.name == "leader" and "lead" or "follow" end,

  start = "follow",
  states = {
    lead = { steer = wander { radius = 12, speed = 80 }, look = { color = "#f0655a", trail = 200 } },
    follow = { steer = blend { follow_leader { "leader", behind = 50 }, separate { "goose", radius = 26 } } },
  },
}
