-- Passes keys on to the pilgrims, and counts the waypoints that each has reached in order.

local function mode(name)
  return function(me)
    me.memory.mode = name
    me:send("mode", { to = "pilgrim", data = name })
  end
end

return director {
  memory = { mode = "waypoints", reached = {} },

  keys = {
    ["1"] = mode("waypoints"),
    ["2"] = mode("corridor"),
    ["3"] = mode("exact"),
    r = function(me)
      me.memory.reached = {}
      me:send("new_route", { to = "pilgrim" })
    end,
  },

  think = function(me)
    draw.text(vec(world.size.x / 2, 30), "mode: " .. me.memory.mode .. "   (1, 2, 3; R for new paths)", "#ffffff90")
    local total = 0
    for _, pilgrim in ipairs(world:agents("pilgrim")) do
      local reached = me.memory.reached[pilgrim.id] or 0
      local route = pilgrim.memory.route or {}
      while pilgrim:distance(route[reached + 1]) <= pilgrim.params.reach + 1 do
        reached = reached + 1
      end
      me.memory.reached[pilgrim.id] = reached
      total = total + reached
    end
    world:record("reached", total)
  end,

  finish = function(me)
    if world.time < 45 then return end
    for _, pilgrim in ipairs(world:agents("pilgrim")) do
      world:expect(me.memory.reached[pilgrim.id] == 5, "every waypoint is reached, in order")
      world:expect(pilgrim:distance(pilgrim.memory.route[5]) < 1 and pilgrim.speed < 1, "it stops on the last")
    end
  end,
}
