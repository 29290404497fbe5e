local animate = require "lib.animate"

return agent {
  params = { pace = { 40, min = 10, max = 80 } },
  personalities = { keen = { pace = 60 } },
  body = { radius = 3, max_speed = param "pace" },
  memory = { bones = {} },
  start = "dig",
  states = {
    dig = {
      routine = function(me)
        await(animate { "dig", seconds = 0.2 })
        table.insert(me.memory.bones, world.origin)
        me.memory.owner, me.label = world:find "you", "Rex"
        me:tag "muddy"
        return "home"
      end,
    },
    home = { steer = go_to "kennel" },
  },
}
