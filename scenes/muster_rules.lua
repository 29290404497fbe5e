-- Plants the flag, passes the order on, and checks that everyone gets there and stands still.

local function march(me, to)
  me.memory.flag, me.memory.since = to, world.time
  me:send("march", { to = "trooper", data = to })
end

local function count(test)
  local sum = 0
  for _, trooper in ipairs(world:agents "trooper") do sum = sum + (test(trooper) and 1 or 0) end
  return sum
end

return director {
  start = function(me) march(me, vec(590, 150)) end,
  on = { click = function(me, click) march(me, click.position) end },

  think = function(me)
    local flag = me.memory.flag
    draw.line(flag, flag + vec(0, -26), { color = "#fff6e0", width = 1.5 })
    draw.line(flag + vec(0, -22), flag + vec(11, -22), { color = "#f2cc60", width = 8 })
    world:record("arrived", count(function(it) return it.arrived end))
  end,

  finish = function(me)
    if world.time < me.memory.since + 35 then return end
    local all, captain, cat = world:count "trooper", world:agents("captain")[1], world:agents("mascot")[1]
    world:expect(count(function(it) return it:distance(me.memory.flag) < 160 end) == all, "all are by the flag")
    world:expect(count(function(it) return it.arrived and it.speed < 1 end) == all, "all have stopped")
    world:expect(captain.position.x < 300, "the captain gets out of the lane, and over the bridge")
    world:expect(captain:distance(cat) < 50, "the cat is at heel")
  end,
}
