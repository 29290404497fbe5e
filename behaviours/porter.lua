-- Runs errands all over the keep. It has the keys, shuts doors behind it, and keeps out of the mud.

local sheets = require "lib.sheets"

local PLACES = { "larder", "kitchen", "hall", "stable", "meadow" }

return agent {
  body = { max_speed = 65, max_force = 700, radius = 5, solid = true },
  crowd = true,
  look = { sprite = sheets.person "folk", size = 11, color = "#f2cc60", label = true },
  params = { mud = { 6, min = 1, max = 20 } },
  ways = { doors = true, links = false, costs = { mud = param "mud" } },
  memory = { errands = 0 },
  on = {
    reach_door = function(me, door) me:send("gone_through", { to = me, data = door.data, delay = 1.5 }) end,
    gone_through = function(_, door) world:shut(door.data) end,
  },
  routine = function(me)
    me.memory.errands = me.memory.errands + 1
    local goal = me:reachable_point(PLACES[(me.id + me.memory.errands) % #PLACES + 1])
    if goal and await(go_to(goal)) then await(wait(1)) end
  end,
}
