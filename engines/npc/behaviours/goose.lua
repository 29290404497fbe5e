-- It scatters from the player, and its honking brings the watchman.

return agent {
  params = { fear = { 90, min = 0, max = 300 } },
  body = { max_speed = 120, max_force = 500, radius = 5 },
  senses = { sight = 300 },
  look = { color = "#f0ead6" },
  start = "graze",
  states = {
    graze = {
      body = { max_speed = 25 },
      steer = priority { avoid_obstacles(), blend { wander(), separate { "goose", radius = 18 } } },
    },
    scatter = {
      min_time = 1,
      look = { color = "#f2cc60" },
      enter = function(me) me:send("honk", { to = "watchman" }) end,
      steer = priority { avoid_obstacles(), flee "player" },
    },
  },
  think = function(me) return me:distance("player") < me.params.fear and "scatter" or "graze" end,
}
