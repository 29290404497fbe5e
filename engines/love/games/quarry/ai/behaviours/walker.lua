-- The player, who is narrow enough for the plank.

return agent {
  body = { max_speed = 120, radius = 6 },
  look = { color = "#2f7d4f", shape = "circle" },
  steer = controlled(),
}
