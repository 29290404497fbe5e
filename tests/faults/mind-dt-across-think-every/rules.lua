return director {
  finish = function()
    local npc = world:find "npc"
    world:expect(math.abs(npc.memory.hunger - npc.age) <= 1.1,
      "in " .. npc.age .. " s, `dt` added up to " .. npc.memory.hunger)
  end,
}
