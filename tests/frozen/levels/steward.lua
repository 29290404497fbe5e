local function note(me, event) me.memory.last = event.data end

return agent {
  body = { radius = 4, max_force = 900, scale = 1 },
  ways = { doors = { "gate" }, links = true, costs = { water = 4 }, opens_doors = true },
  on = { reach_door = note, reach_link = note, leave_link = note },
  think = function(me)
    local length, points = me:way("vault", { doors = true, links = "stairs", costs = {}, nearest = false })
    world:expect(length < 500 and #points >= 2 and me:reachable_point(40), "it has a way")
  end,
  steer = go_to { "vault", doors = "gate", links = { "stairs" }, costs = { water = 9 }, nearest = true },
}
