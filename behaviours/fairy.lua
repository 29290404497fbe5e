-- Wanders, and sheds dust. The sprite reloads too: open sprites/fairy.svg and change a colour.

return agent {
  body = { max_speed = 100, max_force = 1000, gain = param "gain", radius = 8 },
  look = {
    sprite = { "sprites/fairy.svg", columns = 4 },
    size = 22,
    color = "#f48fb1",
    trail = 400,
    particles = { rate = 60, lifetime = 2, drift = vec(0, 15), color = "#f2cc60", size = 1.2 },
  },
  params = {
    radius = { 25, min = 5, max = 60 },
    distance = { 60, min = 20, max = 200 },
    jitter = { 21, min = 0, max = 200 },
    gain = { 10, min = 1, max = 60 },
  },
  personalities = { shy = { jitter = 4 }, playful = { radius = 50, gain = 30, jitter = 110 } },
  steer = wander { radius = param "radius", distance = param "distance", jitter = param "jitter", frame = "world" },
}
