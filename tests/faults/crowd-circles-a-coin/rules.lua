return director { finish = function()
  local n = world:find "n"
  world:expect(n.memory.arrived,
    ("it should reach or touch the coin; it is %.1f away, at speed %.0f"):format(n:distance "c", n.speed))
end }
