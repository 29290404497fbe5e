return director {
  finish = function()
    world:expect(world:find("Ann").memory.is_done, "Ann finishes before she goes to bed")
    world:expect(world:find("Cy").memory.is_done, "Cy talks from where he stands")
    world:expect(world:find("Eve").memory.reason == "no_way", "Eve cannot get there")
    for _, it in ipairs(world:agents "person") do world:expect(it.state == "sleep", it.name .. " goes to bed") end
  end,
}
