-- He swings his pick for as long as the game's animation lasts, and slowly notices the player.

local animate = require "lib.animate"

return agent {
  body = { radius = 9 },
  senses = { sight = 160, fov = 100, notice = 2, watches = "walker" },
  look = { color = "#3566a8" },
  start = "work",
  states = {
    work = {
      routine = function(me)
        await(animate "swing")
        me:send("struck", { to = "game" })
        draw.circle(me.position + vec(24, 0), 8, { color = "#e03030", seconds = 0.3 })
        await(wait(0.5))
      end,
    },
  },
  on = { suspect = function(me) me.label = "Who's there?" end },
}
