return director {
  finish = function()
    local pace, is_free = world:find("ann").memory.pace, world:is_free(vec(40, 40))
    world:expect(pace == 55 and not is_free, "pace is " .. pace .. ", and is_free is " .. tostring(is_free))
  end,
}
