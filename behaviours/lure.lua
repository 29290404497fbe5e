-- Follows the mouse. With no mouse it visits three places, and waits at each.

return agent {
  body = { max_speed = 260, max_force = 900, radius = 5 },
  look = { shape = "circle", color = "white" },
  think = function() return world.mouse and "follow" or "tour" end,

  start = "tour",
  states = {
    follow = { body = { max_speed = 900, max_force = 9000 }, steer = arrive "mouse" },
    tour = {
      tree = sequence { arrive(vec(420, 260)), wait(7), arrive(vec(860, 300)), wait(7), arrive(vec(620, 480)), wait(7) },
    },
  },
}
