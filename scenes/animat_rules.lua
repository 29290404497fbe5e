-- Measures the share of the floor's tiles that an animat of each style has stood on, on average.

local TILE = 40

return director {
  memory = { visited = {}, tiles = {}, coverage = {} },

  think_every = 0.1,
  think = function(me)
    local memory, teams, order = me.memory, {}, {}
    for _, animat in ipairs(world:agents("animat")) do
      local style = animat.params.style
      local tile = animat.id * 1e6 + math.floor(animat.position.y / TILE) * 1e3 + math.floor(animat.position.x / TILE)
      memory.tiles[style] = (memory.tiles[style] or 0) + (memory.visited[tile] and 0 or 1)
      memory.visited[tile] = true
      if not teams[style] then table.insert(order, animat) end
      teams[style] = (teams[style] or 0) + 1
    end
    for i, animat in ipairs(order) do
      local style = animat.params.style
      memory.coverage[style] = memory.tiles[style] / teams[style] / (world.size.x * world.size.y / TILE / TILE)
      world:record(style .. "_coverage", memory.coverage[style])
      draw.text(vec(385 + 102 * i, 24), ("%s %d%%"):format(style, 100 * memory.coverage[style]), animat.color)
    end
  end,

  finish = function(me)
    if world.time < 90 then return end
    local coverage = me.memory.coverage
    world:expect(coverage.explore > coverage.normals, "exploring covers more floor than plain wandering")
    world:expect(coverage.throw > coverage.normals, "so does throwing targets")
    world:expect(coverage.normals > 0.1 and coverage.feelers > 0.1, "nobody stays stuck")
  end,
}
