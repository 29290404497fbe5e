return director {
  finish = function()
    local npc = world:find "npc"
    world:expect(npc:distance(vec(430, 300)) < 10, "it should sit at (430, 300), but is at " .. tostring(npc.position))
  end,
}
