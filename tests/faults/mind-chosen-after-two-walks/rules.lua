return director {
  finish = function()
    local log = world:find("npc").memory.log
    world:expect(log == "mine store mine store ", "expected `mine store mine store `, got `" .. log .. "`")
  end,
}
