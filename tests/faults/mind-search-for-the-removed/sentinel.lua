return agent {
  senses = { sight = 200, fov = 100, notice = 1.5, forget = 6, hearing = 300, muffle = 0.5, watches = "wolf" },
  on = { see = function(_, event) if event.from:is "wolf" then return "chase" end end },
  start = "walk",
  states = {
    walk = { steer = stop() },
    chase = {
      senses = { notice = 0 },
      steer = pursue "wolf",
      think = function(me) if not me:nearest "wolf" then return "look" end end,
    },
    look = { steer = search "wolf", think = function(me) if me.arrived then return "walk" end end },
  },
}
