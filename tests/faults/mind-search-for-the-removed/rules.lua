return director {
  finish = function()
    local guard = world:find "guard"
    world:expect(guard.state == "walk",
      "it should be back in `walk`, but is in `" .. guard.state .. "` at " .. tostring(guard.position))
  end,
}
