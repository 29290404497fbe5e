return agent {
  memory = { hunger = 0 },
  think = function(me, dt) me.memory.hunger = me.memory.hunger + dt end,
  start = "idle",
  states = {
    idle = { think_every = 1, think = function() return "busy" end },
    busy = { think = function(me) if me.state_time > 0.8 then return "idle" end end },
  },
}
