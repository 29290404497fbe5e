-- Follows the mouse. With no mouse it visits three places, and waits at each.

local function visit(x, y) return sequence { arrive(vec(x, y)), wait(7) } end

return agent {
  body = { max_speed = 260, max_force = 900, radius = 5 },
  look = { shape = "circle", color = "white" },
  think = function() return world.mouse and "follow" or "tour" end,

  start = "tour",
  states = {
    follow = { body = { max_speed = 900, max_force = 9000 }, steer = arrive "mouse" },
    tour = { tree = sequence { visit(420, 260), visit(860, 300), visit(620, 480) } },
  },
}
