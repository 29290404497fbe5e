-- The yard in LÖVE: `love engines/love`. The arrows walk, and F5 writes the run out for the studio.
-- Edit ../npc/behaviours/goose.lua while it runs.

local ethogram = require "ethogram"
ethogram.libraryFolders = { "../../lib", "../../target/release", "../../target/debug" }

local TILE, SPEED = 40, 150
local MAP = {
  "####################",
  "#.........#........#",
  "#.........#........#",
  "#..##.....#...##...#",
  "#..................#",
  "#..................#",
  "#...##....#........#",
  "#...##....#...#....#",
  "#.........#...#....#",
  "#.........#........#",
  "#.........#........#",
  "####################",
}

---@type ethogram.World
local yard
local player, cells, news = { x = 80, y = 400 }, {}, ""

---@param x number
---@param y number
---@return boolean
local function isFree(x, y)
  local column, row = math.floor(x / TILE) + 1, math.floor(y / TILE) + 1
  return MAP[row]:sub(column, column) ~= "#"
end

---@param less love.KeyConstant
---@param more love.KeyConstant
---@return number
local function axis(less, more)
  return (love.keyboard.isDown(more) and 1 or 0) - (love.keyboard.isDown(less) and 1 or 0)
end

function love.load()
  love.window.setMode(800, 480)
  for row, line in ipairs(MAP) do
    for column in line:gmatch "()#" do cells[#cells + 1], cells[#cells + 2] = column - 1, row - 1 end
  end
  local level = ethogram.newLevel(800, 480):addTiles(TILE, TILE, cells)
  yard = ethogram.newWorld("../npc/scenes/yard.ron", { level = level })
  yard:startRecording()
  function yard.message(name)
    if name == "caught" then player.x, player.y, news = 80, 400, "Caught!" end
  end
end

function love.update(dt)
  dt = math.min(dt, 0.1)
  local vx, vy = SPEED * axis("left", "right"), SPEED * axis("up", "down")
  if isFree(player.x + vx * dt + 10 * vx / SPEED, player.y) then player.x = player.x + vx * dt end
  if isFree(player.x, player.y + vy * dt + 10 * vy / SPEED) then player.y = player.y + vy * dt end
  yard:moveBody(assert(yard:find "you"), player.x, player.y, vx, vy)
  yard:update(dt)
end

function love.keypressed(key)
  if key == "f5" then
    assert(love.filesystem.write("yard.replay", yard:getReplay()))
    news = "ethogram " .. love.filesystem.getSaveDirectory() .. "/yard.replay"
  end
end

function love.draw()
  love.graphics.clear(0.13, 0.17, 0.14)
  love.graphics.setColor(0.32, 0.3, 0.28)
  for nth = 1, #cells, 2 do love.graphics.rectangle("fill", cells[nth] * TILE, cells[nth + 1] * TILE, TILE, TILE) end
  local poses, count = yard:getPoses()
  for nth = 1, count do
    local pose = poses[nth]
    local agent = assert(yard:getAgent(pose.id))
    love.graphics.setColor(agent.color)
    love.graphics.circle("fill", pose.x, pose.y, agent.radius)
    local reach = 2 * agent.radius
    love.graphics.line(pose.x, pose.y, pose.x + reach * pose.heading_x, pose.y + reach * pose.heading_y)
    love.graphics.print(agent.speech or "", pose.x + 12, pose.y - 24)
  end
  love.graphics.setColor(1, 1, 1)
  love.graphics.print(news, 12, 12)
end
