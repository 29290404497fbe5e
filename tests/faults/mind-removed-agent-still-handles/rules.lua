return director {
  memory = { paid = 0 },
  on = { paid = function(me) me.memory.paid = me.memory.paid + 1 end },
  finish = function(me)
    world:expect(me.memory.paid == 1, "it should pay once, but paid " .. me.memory.paid .. " times")
  end,
}
