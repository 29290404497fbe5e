-- Every key of a director, and everything in `world`, `draw` and `curve`.

return director {
  memory = { seen = 0 },
  apply = { prey = follow_flow { "wind", weight = 0.1 } },
  keys = { n = function(me) me:send("hello") end },
  on = { click = function() end, hello = function(me) me.memory.seen = me.memory.seen + 1 end },
  start = function()
    world:spawn("omni", { at = world:random_point("pen"), velocity = vec(1, 0), name = "extra", personality = "shy" })
    world:spawn("heir", { speed = 5, heading = 45, params = { pace = 30 }, memory = { count = 5 } })
  end,
  think_every = 0.5,
  think = function(me, dt)
    local at, to = world:marker("grass"), world:path("patrol")[1]
    assert(dt == 0.5 and world.time == world.tick / 60 and world.size.x == 1280 and not world.mouse)
    assert(world:find("first") and world:count("omni") == #world:agents("omni") and world:is_free(at, 5))
    assert(world:flow("wind", at) == vec(1, 0) and world:offset(at, at):length() == 0)
    assert(at:unit():limit(1):rotate(90):dot(at) < 0.01 and at:angle() > 0 and noise(1, 2, 3) and map_range(1, 0, 2, 0, 1, true))
    assert(curve.linear(1, 0, 2) + curve.power(1, 0, 2, 1) + curve.logistic(0, 0, 1) + curve.points(0, { vec(0, 0.5) }) == 2)
    draw.line(at, to, { color = "red", width = 2, seconds = 1 })
    draw.arrow(at, to, "blue")
    draw.path({ at, to })
    draw.circle(at, 9)
    draw.disc(at, 3)
    draw.polygon({ at, to, vec(0, 0) }, "#ffffff10")
    draw.text(at, "text", { size = 20 })
    world:send("hello", { to = "heir" })
    world:record("seen", me.memory.seen)
  end,
  finish = function(me) world:expect(world.time < 1 or me.memory.seen > 0, "messages arrive") end,
}
