-- Walks up the ramp to the dock, jumps down, and carries a load into the store. It stops to look at a visitor.

return agent {
  params = { pace = { 2.5, min = 0.5, max = 5 }, wary = { 2, min = 0, max = 6 } },
  personalities = { hasty = { pace = 4, wary = 0 } },
  body = { scale = 0.05, radius = 0.4, max_speed = param "pace" },
  senses = { sight = 5, fov = 110 },
  start = "work",
  states = {
    work = {
      routine = function(me)
        await(go_to "Dock")
        await(go_to "Store")
        me:send("delivered", { to = "game" })
      end,
    },
    watch = { enter = function(me) me:say "Lost?" end },
  },
  think = function(me) return me:nearest("visitor", me.params.wary) and "watch" or "work" end,
}
