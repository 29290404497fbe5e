-- The flock that every program in the comparison runs.

return agent {
  body = { radius = 2, max_speed = 120, max_force = 240, gain = 2 },
  senses = { sight = 50 },
  steer = blend {
    separate { "boid", radius = 25, weight = 1.5 },
    align "boid",
    cohere "boid",
  },
}
