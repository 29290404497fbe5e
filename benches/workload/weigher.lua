-- The flock's three rules under `context`, which weighs 24 directions for each agent on each tick.

return agent {
  extends = "boid",
  steer = context {
    separate { "weigher", radius = 25, weight = 1.5 },
    align "weigher",
    cohere "weigher",
  },
}
