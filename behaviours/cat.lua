-- Has no keys, but knows the tunnel from the meadow to the larder.

local sheets = require "lib.sheets"

return agent {
  body = { max_speed = 90, max_force = 900, radius = 3 },
  look = { sprite = sheets.upright("cat", 3), size = 10, color = "#f59e5b", label = true, trail = 90 },
  ways = { costs = { mud = math.huge } },
  memory = { tunnels = 0 },
  on = { leave_link = function(me) me.memory.tunnels = me.memory.tunnels + 1 end },
  tree = sequence { go_to "larder", wait(3), go_to "meadow", wait(3) },
}
