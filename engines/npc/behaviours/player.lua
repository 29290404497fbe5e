-- In a game, the game moves it. In the studio, WASD does.

return agent {
  body = { max_speed = 150, max_force = 900, radius = 10, solid = true },
  look = { color = "#6fd08c", shape = "circle" },
  steer = controlled(),
}
