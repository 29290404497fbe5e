return director {
  finish = function()
    world:expect(world.time < 1 or world:find("keeper").memory.has_read, "the letter arrives")
  end,
}
