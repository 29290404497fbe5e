-- It has no physics body, so the addon sets it on the floor.

return agent {
  body = { scale = 0.05, radius = 0.2, max_speed = 2 },
  senses = { sight = 2 },
  routine = function()
    await(go_to "Dock")
    await(wait(1))
    await(go_to "Store")
  end,
}
