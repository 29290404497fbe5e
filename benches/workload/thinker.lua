-- The same flock, with one decision, one write to memory and one sense query in Lua on every tick.

return agent {
  extends = "boid",
  memory = { effort = 0 },
  steer = blend {
    separate { "thinker", radius = 25, weight = 1.5 },
    align "thinker",
    cohere "thinker",
  },

  think = function(me, dt)
    me.memory.effort = me.memory.effort + me.speed / 120 * dt
    return me:nearest("hawk", 40) and "scatter" or "flock"
  end,

  start = "flock",
  states = { flock = {}, scatter = { steer = flee "hawk" } },
}
