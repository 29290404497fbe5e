return agent {
  memory = { thoughts = 0 },
  think = function(me)
    assert(world.tick > 0, "too early")
    me.memory.thoughts = me.memory.thoughts + 1
  end,
  tree = sequence {
    action(function(me) me:say "Thirsty" end),
    go_to "well",
    action(function(me) me.memory.drank_from = me:distance "well" end),
    wait(99),
  },
}
