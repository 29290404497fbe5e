return director {
  think = function() if world.tick == 120 then world:find("near"):remove() end end,
  finish = function()
    local pig = world:find "pig"
    world:expect(pig:distance "far" < 20,
      "it should be at the other trough, but is in `" .. pig.state .. "` at " .. tostring(pig.position)
      .. " with hunger " .. pig.memory.hunger)
  end,
}
