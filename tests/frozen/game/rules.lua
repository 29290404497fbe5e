return director {
  think = function() if world.tick == 70 then world:win "Home" end end,
  finish = function() world:record("treats", world:find("rex").memory.treats) end,
}
