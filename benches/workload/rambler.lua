-- Under `context` among rocks, so that each of its 24 directions may need a ray.

return agent {
  extends = "boid",
  steer = context { wander(), separate { "rambler", radius = 25 }, avoid_obstacles() },
}
