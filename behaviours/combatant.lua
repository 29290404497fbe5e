-- What everyone in the arena shares: a blow with a wind-up, wounds, knock-back and a fall.
-- A kind that extends this gives its `fight` state something to do, and goes to "attack" to strike.

local sheets = require "lib.sheets"

local function after(seconds, state) return sequence { wait(seconds), action(function() return state end) } end

local function strike(me)
  for _, victim in ipairs(me:visible(me.params.foe)) do
    me:send("hit", { to = victim, data = { damage = me.params.damage, knock = me.params.knock } })
  end
end

local function suffer(me, blow)
  me.memory.wounds = me.memory.wounds + blow.data.damage
  me.bar = 1 - me.memory.wounds / me.params.hp
  me:push(-me:offset(blow.position):unit() * blow.data.knock / me.params.weight)
  if me.memory.wounds >= me.params.hp then return "down", "it was hit once too often" end
  if me.params.flinches then return "reel", "it was hit" end
end

return agent {
  body = { max_speed = param "pace", max_force = 900, radius = 7, solid = true, smooth = 0.18, rest_speed = 8 },
  look = { sprite = sheets.person("folk", { wind_up = sheets.CHEER, down = sheets.LIE }), size = 16 },
  senses = { sight = 900 },
  params = {
    hp = { 6, min = 1, max = 100 }, pace = { 85, min = 20, max = 200 }, weight = { 1, min = 0.2, max = 10 },
    reach = { 38, min = 15, max = 150 }, arc = { 110, min = 20, max = 360 }, damage = { 1, min = 0, max = 20 },
    knock = { 170, min = 0, max = 700 }, wind_up = { 0.45, min = 0, max = 2 }, recovery = { 0.6, min = 0, max = 2 },
    foe = "hero", flinches = true,
  },
  memory = { wounds = 0 },
  on = { hit = suffer },

  start = "fight",
  states = {
    fight = {},
    attack = {
      senses = { sight = param "reach", fov = param "arc" }, -- it hits whoever is in this cone
      steer = stop(),
      start = "wind_up",
      states = {
        wind_up = { look = { cone = true }, tree = after(param "wind_up", "follow_through") },
        follow_through = { enter = strike, tree = after(param "recovery", "fight") },
      },
    },
    reel = { body = { solid = false }, look = { color = "#ffffff" }, steer = stop(), tree = after(0.35, "fight") },
    down = {
      body = { solid = false },
      look = { layer = -1 },
      steer = stop(),
      enter = function(me) me.bar = nil; me:untag "enemy" end,
      think = function(me) if me.state_time > 1 then me:remove() end end,
    },
  },
}
