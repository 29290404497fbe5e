-- Measures the share of the floor's tiles that an animat of each style has stood on, on average.

local TILE = 40

-- Counts the tile that an animat is on, the first time that it gets there.
local function visit(memory, animat)
  local column = math.floor(animat.position.x / TILE)
  local row = math.floor(animat.position.y / TILE)
  local tile = animat.id .. " " .. column .. " " .. row
  if not memory.visited[tile] then
    local style = animat.params.style
    memory.visited[tile] = true
    memory.tiles[style] = (memory.tiles[style] or 0) + 1
  end
end

return director {
  memory = { visited = {}, tiles = {}, coverage = {} },

  think_every = 0.1,
  think = function(me)
    local team_sizes, captains = {}, {}
    for _, animat in ipairs(world:agents("animat")) do
      local style = animat.params.style
      visit(me.memory, animat)
      if not team_sizes[style] then table.insert(captains, animat) end
      team_sizes[style] = (team_sizes[style] or 0) + 1
    end

    local all_tiles = world.size.x * world.size.y / TILE / TILE
    for i, captain in ipairs(captains) do
      local style = captain.params.style
      local coverage = (me.memory.tiles[style] or 0) / team_sizes[style] / all_tiles
      me.memory.coverage[style] = coverage
      world:record(style .. "_coverage", coverage)
      draw.text(vec(385 + 102 * i, 24), ("%s %d%%"):format(style, 100 * coverage), captain.color)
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
