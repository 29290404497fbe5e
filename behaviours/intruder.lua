-- Makes for the vault, forces it noisily, and hides when a guard comes.

local sheets = require "lib.sheets"

local force_the_lock = sequence { action(function(me) me:emit("noise", 2) end), wait(1.5) }
local function is_watched(me) return me:nearest("guard") end

return agent {
  body = { max_speed = 85, max_force = 900, radius = 7, smooth = 0.12 },
  look = { sprite = sheets.person "thief", size = 18, color = "#c792ea", trail = 200 },
  senses = { sight = 240, recall = 5 },
  params = { nerve = { 110, min = 30, max = 240 } }, -- how close it lets a guard come

  think = function(me)
    if me:nearest("guard", me.params.nerve) then return "hide", "a guard is close" end
  end,

  start = "sneak",
  states = {
    sneak = { tree = sequence { go_to "vault", repeated { force_the_lock } } },
    hide = {
      body = { max_speed = 175 },
      look = { color = "#7c859c" },
      steer = priority { when { is_watched, context { flee "guard", avoid_obstacles() } }, hide "guard" },
      think = function(me)
        if not me:recall("guard") then return "sneak", "the guards have gone" end
      end,
    },
  },
}
