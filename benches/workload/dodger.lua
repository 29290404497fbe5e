-- A boid that also avoids obstacles, which hide its neighbours.

return agent {
  extends = "boid",
  steer = priority {
    avoid_obstacles(),
    blend { separate { "dodger", radius = 25, weight = 1.5 }, align "dodger", cohere "dodger" },
  },
}
