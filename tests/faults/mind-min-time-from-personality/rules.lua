return director {
  finish = function()
    local npc = world:find "npc"
    world:expect(npc.state == "rage", "it should still be in `rage`, but is in `" .. npc.state .. "`")
  end,
}
