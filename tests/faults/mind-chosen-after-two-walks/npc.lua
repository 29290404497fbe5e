local note = action(function(me) me.memory.log = me.memory.log .. me:chosen().kind .. " " end)
return agent {
  memory = { log = "" },
  tree = sequence {
    repeated { 2, sequence {
      go_to(best { among = every "mine", claim = true }), note,
      go_to(best { among = every "store", claim = true }), note,
    } },
    wait(99),
  },
}
