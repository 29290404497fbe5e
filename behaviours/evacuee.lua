-- Leaves the room by its one door, and waits its turn.

local sheets = require "lib.sheets"

return agent {
  body = { max_speed = 65, max_force = 400, radius = 6, solid = true, smooth = 0.2, rest_speed = 6 },
  look = { sprite = sheets.person "folk", size = 12, color = "#f2cc60" },
  senses = { sight = 40 },
  steer = blend {
    priority { queue "evacuee", go_to "outside", hold = 0.3 },
    separate { "evacuee", radius = 18, fade = 6, speed = 25 },
  },
  think = function(me)
    if me:distance("outside") < 20 then me:remove() end
  end,
}
