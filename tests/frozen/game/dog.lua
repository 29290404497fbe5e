local keenness = game.keenness and game.keenness() or 1

return agent {
  params = { pace = 40 },
  body = { max_speed = param "pace", radius = 3, solid = true },
  senses = { sight = 300 },
  memory = { treats = 0 },
  start = "roam",
  states = { roam = { steer = wander() }, chase = { steer = go_to "player" } },
  on = {
    treat = function(me, it)
      me.memory.treats = me.memory.treats + it.data * keenness
      me:say "woof"
      me:send("thanks", { to = "game", data = me.memory.treats })
    end,
  },
  think = function(me)
    local roll = game.roll and game.roll(me) or 0
    return (world:held "space" or me.memory.treats + roll > 3) and "chase" or "roam"
  end,
}
