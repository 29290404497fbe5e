-- The best rest in the house, for one.

return agent {
  tags = { "offer" },
  params = { rest = 0.4, seconds = 12 },
  slots = { vec(0, 7) },
  body = { max_speed = 0, radius = 0 },
  look = { shape = "none" },
}
