return director {
  start = function()
    world:open "gate"
    world:shut "gate"
    world:set_obstacle("urn", nil)
    world:set_obstacle("chest", { at = vec(56, 22), size = vec(6, 6), blocks = "movement" })
    world:set_link("rope", { from = vec(150, 24), to = vec(150, 56), seconds = 3, one_way = false })
    world:set_cost("spill", 2, { points = { vec(100, 18), vec(120, 18), vec(110, 30) } })
  end,
  think = function()
    world:expect(world:is_free(vec(110, 24)) and not world:is_free(vec(56, 22)), "the changes hold")
    world:expect(world:ray(vec(24, 22), vec(60, 22)) == 29 and world:can_see(vec(24, 22), vec(60, 22)), "it is low")
    world:expect(world:is_open "hatch" and #world:markers "vault" == 1, "the scene is as it was")
  end,
}
