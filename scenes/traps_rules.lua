-- Measures how far each runner is from its goal, and how close it has come to a threat.

return director {
  memory = { left = {}, closest = {} },

  think = function(me)
    for _, runner in ipairs(world:agents("runner")) do
      local name = runner.name or "runner"
      me.memory.left[name] = math.min(500, runner:distance(runner.memory.goal))
      me.memory.closest[name] = math.min(me.memory.closest[name] or 500, runner:distance("threat"))
      world:record(name, me.memory.left[name])
    end
  end,

  finish = function(me)
    if world.time < 14 then return end
    local left, closest = me.memory.left, me.memory.closest
    world:expect(left.trap_blend > 100 and left.trap_go_to < 2, "go_to escapes the trap that holds blend")
    world:expect(left.threat_blend > 100, "blend stalls in front of the threat")
    world:expect(left.threat_context < 2 and closest.threat_context > 50, "context gets there, and keeps its distance")
    world:expect(left.threat_go_to < 2 and closest.threat_go_to < 20, "go_to gets there, but not safely")
  end,
}
