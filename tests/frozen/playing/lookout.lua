local function note(me, event) me.memory[event.name] = true end

return agent {
  body = { max_speed = 20 },
  look = { cone = true },
  senses = { sight = 200, fov = 120, notice = 0.5, forget = 6, hearing = 400, muffle = 0.5, watches = { "raider" } },
  on = {
    suspect = note,
    whistle = note,
    told = note,
    see = function(me) me:share("raider", { to = "lookout", within = 900, delay = 2 }) end,
  },
  steer = blend {
    gaze { "raider", sweep = 10, period = 2, turn_rate = 200 },
    search { "raider", radius = 50, spots = 2, pause = 0.5, speed = 5 },
  },
}
