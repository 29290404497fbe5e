-- Half of it seeks the light and half keeps its distance, which makes a swarm.

local function light() return world.mouse or "lamp" end

return agent {
  body = { max_speed = 130, max_force = 400, radius = 2.5, smooth = 0.1 },
  look = { shape = "circle", color = "#f2cc60" },
  senses = { sight = 30 },
  steer = blend {
    seek { light, weight = 0.5 },
    separate { "gnat", radius = 16, weight = 0.5 },
    wander_noise { frequency = 1.5, weight = 0.3 },
  },
}
