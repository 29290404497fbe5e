return agent {
  look = {
    layer = 1,
    sprite = {
      "cells.svg", columns = 2, rows = 4, directions = { "right", "down" }, tint = true,
      animations = { walk = { fps = 4 }, idle = { frames = 1 }, shout = { row = 3, first = 2, loop = false } },
    },
  },
  steer = seek "stall",
  on = { cry = function(me) me:say("Roll up!", 5) end },
  think = function(me)
    if me.state_time < 0.2 then return end
    me:send("cry", { to = me })
    return me.state == "shout" and "breathe" or "shout"
  end,
  start = "shout",
  states = { shout = {}, breathe = {}, sleep = { enter = function(me) me:say() end } },
}
