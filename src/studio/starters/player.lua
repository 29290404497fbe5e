-- The player. Press Enter to play: WASD or the arrow keys
-- move, and Shift runs. Esc gives the keys back.

return agent {
  tags = { "player" }, -- guards and followers look for this

  params = {
    pace = { 95, min = 20, max = 250 },
    run = { 165, min = 20, max = 400 },
  },

  body = {
    max_speed = param "pace", max_force = 1400, gain = 20,
    radius = 9, solid = true,
  },
  look = {
    sprite = {
      "sprites/folk.svg", columns = 4, rows = 9,
      tint = true, directions = { "right", "down", "up" },
    },
    size = 20, color = "#f2cc60",
  },
  steer = controlled(),

  think = function()
    if world.move:length() == 0 then
      return "stand", "no key is held"
    elseif world:held "shift" then
      return "run", "Shift is held"
    end
    return "walk", "a key is held"
  end,

  start = "stand",
  states = {
    stand = {},
    walk = {},
    run = { body = { max_speed = param "run" } },
  },
}
