-- A solid body that presses towards the middle of the world, and so into a heap.

return agent {
  body = { radius = 5, max_speed = 120, max_force = 240, solid = true },
  steer = seek(world.size / 2),
}
