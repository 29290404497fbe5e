-- One of two streams that pass through each other.

return agent {
  body = { radius = 5, max_force = 2000 },
  senses = { sight = 60 },
  steer = orca { seek(vec(1e6, 600)), horizon = 1, neighbours = 12 },
}
