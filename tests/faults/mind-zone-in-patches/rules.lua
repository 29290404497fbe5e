return director {
  finish = function()
    local npc = world:find "npc"
    world:expect(npc:inside "shade" and npc:distance(vec(64, 64)) < 30,
      "it should be in the patch at (64, 64), but is at " .. tostring(npc.position)
      .. " and has chosen " .. tostring((npc:chosen())))
  end,
}
