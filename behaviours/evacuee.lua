-- Leaves the room by its one door, and waits its turn.

local sheets = require "lib.sheets"

return agent {
  body = { max_speed = 65, max_force = 400, radius = 6, solid = true },
  look = { sprite = sheets.person "folk", size = 12, color = "#f2cc60" },
  senses = { sight = 40 },
  steer = blend { queue { "evacuee", weight = 0.7 }, go_to "outside" },
  think = function(me)
    if me:distance("outside") < 20 then me:remove() end
  end,
}
