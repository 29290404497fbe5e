return agent {
  body = { solid = true, radius = 8 },
  tree = sequence { go_to "chest", action(function(me) me.memory.opened = true end), wait(100) },
}
