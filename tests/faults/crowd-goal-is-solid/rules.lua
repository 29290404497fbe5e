return director { finish = function()
  local n = world:find "n"
  world:expect(n.memory.opened,
    ("`go_to` should succeed once it is against the chest; it is %.1f away"):format(n:distance "chest"))
end }
