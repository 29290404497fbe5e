-- The player. Running is loud, and sneaking is silent and hard to see.

local sheets = require "lib.sheets"

local function is_sneaking() return world:held "shift" or world:held "pad_east" end

local function throw_a_coin(me, at)
  if me.memory.coins > 0 and at then
    local way = me:offset(at)
    local reach = math.min(me.params.throw, world:ray(me.position, at) - 4)
    world:spawn("coin", { at = me.position + way:unit() * reach })
    me.memory.coins = me.memory.coins - 1
  end
end

return agent {
  body = { max_speed = param "run", max_force = 1400, gain = 25, radius = 5 },
  look = { sprite = sheets.person "thief", size = 11, color = "#c792ea" },
  params = {
    run = { 80, min = 30, max = 150 }, sneak = { 42, min = 10, max = 80 }, throw = { 170, min = 0, max = 400 },
  },
  memory = { coins = 3 },

  on = {
    press = function(me, key)
      if key.data == "space" or key.data == "pad_south" then me:emit("noise", 1.5) end
      if key.data == "mouse_left" then throw_a_coin(me, key.position) end
      if key.data == "pad_west" then throw_a_coin(me, me.position + me.heading * me.params.throw) end
    end,
  },

  think = function(me)
    if world.outcome then return "done", "the heist is over" end
    me.visibility = is_sneaking() and 0.6 or 1
    return is_sneaking() and "sneaking" or "running"
  end,

  start = "running",
  states = {
    running = {
      steer = controlled(),
      think = function(me)
        if me.speed > me.params.sneak and world.tick % 20 == 0 then
          me:emit("noise", 0.5)
          draw.circle(me.position, 12, { color = "#c792ea80", seconds = 0.2 })
        end
      end,
    },
    sneaking = { steer = controlled { speed = param "sneak" }, look = { color = "#7c859c" } },
    done = { steer = stop() },
  },
}
