-- Stands still and looks dangerous.

return agent {
  body = { max_speed = 0, radius = 12 },
  look = { mouth = true, color = "#f0655a" },
}
