-- A node that plays one of the game's animations, and waits for it to finish. docs/embedding.md has the game's half.
-- Use: local animate = require "lib.animate", then animate "attack" in a tree or an await.
-- With no game, or no such animation, it lasts for `seconds`: animate { "attack", seconds = 0.5 }.

-- The game is told on every tick what to show, and how far in. So it needs to remember nothing across a save.
local function play(me, name, seconds)
  local started = world.time
  while true do
    local now, has_finished = world.time, nil
    local elapsed = now - started
    if game.animate then has_finished = game.animate(me, name, elapsed) end
    if has_finished == nil then has_finished = elapsed > seconds - 1e-6 end
    if has_finished then return end
    repeat await(wait(0)) until world.time > now
  end
end

local function stop(me)
  if game.animate then game.animate(me, "", 0) end
end

return function(options)
  if type(options) ~= "table" then options = { options } end
  local name, seconds = options[1], options.seconds or 1
  for key in pairs(options) do
    if key ~= 1 and key ~= "seconds" then name = nil end
  end
  if type(name) ~= "string" or name == "" or type(seconds) ~= "number" then
    error('`animate` takes a name, and perhaps `seconds`\nwrite animate { "attack", seconds = 0.5 }', 2)
  end
  return ensure { routine(function(me) await(play(me, name, seconds)) end), stop }
end
