-- Marches to the flag, and stands as near to it as there is room for. `crowd` does all the rest.

local sheets = require "lib.sheets"

return agent {
  body = {
    max_speed = param "pace", max_force = 400, radius = param "girth", solid = true, smooth = 0.2, rest_speed = 8,
  },
  look = { sprite = sheets.person "guard", size = 12, color = "#62b0f5" },
  params = { pace = { 55, min = 20, max = 120 }, girth = { 5.5, min = 3, max = 14 }, rank = { 0, min = 0, max = 5 } },
  personalities = {
    spear = {},
    scout = { pace = 80, girth = 4.5, with = {
      look = { sprite = sheets.person "thief", size = 10, color = "#6fd08c" },
    } },
    ox = { pace = 40, girth = 11, rank = 1, with = {
      body = { mass = 2 },
      look = { sprite = sheets.upright("ox", 3), size = 17, color = "#e6d8b8" },
    } },
  },

  on = { march = function(me, order) me.memory.flag = order.data end },

  crowd = { priority = param "rank" },
  steer = go_to(function(me) return me.memory.flag or me.position end),
}
