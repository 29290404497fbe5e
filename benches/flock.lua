-- The benchmark's flock by hand, for LuaJIT: `luajit flock.lua`. Prints nanoseconds an agent-tick, and mean neighbours.

local N, TICKS, WORLD, DT = 10000, 300, 2558, 1 / 60
local RANGE, ROOM, TOP_SPEED, TOP_FORCE, GAIN = 50, 25, 120, 240, 2
local ACROSS = math.floor(WORLD / RANGE)
local sqrt, floor = math.sqrt, math.floor

local flock, bins, sizes = {}, {}, {}
math.randomseed(7)
for i = 1, N do
  local bearing = 2 * math.pi * math.random()
  local x, y = WORLD * math.random(), WORLD * math.random()
  flock[i] = { x = x, y = y, vx = TOP_SPEED * math.cos(bearing), vy = TOP_SPEED * math.sin(bearing), ax = 0, ay = 0 }
end
for bin = 1, ACROSS * ACROSS do bins[bin] = {} end

local function clamped(x, y, longest)
  local size = sqrt(x * x + y * y)
  if size <= longest then return x, y end
  return x * longest / size, y * longest / size
end

local function towards(bird, x, y)
  local size = sqrt(x * x + y * y)
  if size == 0 then return 0, 0 end
  return clamped(GAIN * (x * TOP_SPEED / size - bird.vx), GAIN * (y * TOP_SPEED / size - bird.vy), TOP_FORCE)
end

local function think(bird)
  local count, push_x, push_y, flow_x, flow_y, pull_x, pull_y = 0, 0, 0, 0, 0, 0, 0
  local own_column, own_row = floor(bird.x / WORLD * ACROSS), floor(bird.y / WORLD * ACROSS)
  for row = own_row - 1, own_row + 1 do
    local y = bird.y - WORLD * floor(row / ACROSS)
    for column = own_column - 1, own_column + 1 do
      local x, bin = bird.x - WORLD * floor(column / ACROSS), row % ACROSS * ACROSS + column % ACROSS + 1
      local members = bins[bin]
      for k = 1, sizes[bin] do
        local near = members[k]
        local dx, dy = near.x - x, near.y - y
        local squared = dx * dx + dy * dy
        if squared < RANGE * RANGE and squared > 0 then
          count = count + 1
          flow_x, flow_y, pull_x, pull_y = flow_x + near.vx, flow_y + near.vy, pull_x + dx, pull_y + dy
          if squared < ROOM * ROOM then push_x, push_y = push_x - dx / squared, push_y - dy / squared end
        end
      end
    end
  end
  push_x, push_y = towards(bird, push_x, push_y)
  flow_x, flow_y = towards(bird, flow_x, flow_y)
  pull_x, pull_y = towards(bird, pull_x, pull_y)
  bird.ax, bird.ay = clamped(1.5 * push_x + flow_x + pull_x, 1.5 * push_y + flow_y + pull_y, TOP_FORCE)
  return count
end

local began, met = os.clock(), 0
for _ = 1, TICKS do
  for bin = 1, ACROSS * ACROSS do sizes[bin] = 0 end
  for i = 1, N do
    local bird = flock[i]
    local bin = floor(bird.y / WORLD * ACROSS) % ACROSS * ACROSS + floor(bird.x / WORLD * ACROSS) % ACROSS + 1
    sizes[bin] = sizes[bin] + 1
    bins[bin][sizes[bin]] = bird
  end
  for i = 1, N do met = met + think(flock[i]) end
  for i = 1, N do
    local bird = flock[i]
    bird.vx, bird.vy = clamped(bird.vx + bird.ax * DT, bird.vy + bird.ay * DT, TOP_SPEED)
    bird.x, bird.y = (bird.x + bird.vx * DT) % WORLD, (bird.y + bird.vy * DT) % WORLD
  end
end
print((os.clock() - began) * 1e9 / (N * TICKS), met / (N * TICKS))
