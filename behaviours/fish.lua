-- Schools, grows, breeds and dies. It knows nothing of the tank or the current: the director adds those.

local sheets = require "lib.sheets"

return agent {
  body = { max_speed = 75, max_force = 320, radius = 5, gain = 4, smooth = 0.2, lifespan = param "lifespan" },
  look = { sprite = sheets.flat("fish", 4, 9) },
  senses = { sight = 120 },
  params = {
    lifespan = { 30, min = 5, max = 120 },
    fertility = { 0.12, min = 0, max = 1 }, -- fry a second, once it is grown
  },

  think_every = 0.25,
  think = function(me, dt)
    me.size = map_range(me.age, 0, 12, 5, 12, true)
    if me.age > 5 and math.random() < me.params.fertility * dt then
      world:spawn("fish", { at = me.position, speed = 30, params = { lifespan = 20 + 20 * math.random() } })
    end
  end,

  steer = priority {
    evade { "shark", within = 100, fade = 30 },
    blend {
      separate { "fish", radius = 26, fade = 14, weight = 3 }, align "fish", cohere { "fish", weight = 0.5 }, wander(),
    },
  },
}
