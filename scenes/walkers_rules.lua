-- Measures each style's roughness, which is the mean change in its turn from one tick to the next in degrees,
-- and the radius of its tightest curve.

return director {
  think = function(me, dt)
    if world.time < 1 then return end
    for _, walker in ipairs(world:agents("walker")) do
      local style = walker.params.style
      local it = me.memory[style] or { heading = walker.heading, turn = 0, change = 0, ticks = 0, tightest = 1000 }
      local turn = walker.heading:rotate(-it.heading:angle()):angle()
      local radius = walker.speed * dt / math.max(1e-6, math.rad(math.abs(turn)))
      it.change = it.change + math.abs(turn - it.turn)
      it.ticks = it.ticks + 1
      it.tightest = math.min(it.tightest, radius)
      it.heading = walker.heading
      it.turn = turn
      me.memory[style] = it
      world:record(style .. "_roughness", it.change / it.ticks)
      world:record(style .. "_tightest", it.tightest)
    end
  end,

  finish = function(me)
    if world.time < 60 then return end
    local normal, perlin, wander = me.memory.normal, me.memory.perlin, me.memory.wander
    world:expect(normal.change > 5 * perlin.change, "normal draws are by far the roughest")
    world:expect(perlin.change > wander.change, "the wanderer turns most smoothly")
    world:expect(wander.tightest > 35, "the wanderer makes no tight loops")
    world:expect(perlin.tightest < 15 and normal.tightest < 15, "the other two do")
  end,
}
