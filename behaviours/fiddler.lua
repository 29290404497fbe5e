-- Plays for up to five dancers.

local sheets = require "lib.sheets"

local floor = {}
for nth = 1, 5 do floor[nth] = vec(34, 0):rotate(nth * 30) end

return agent {
  tags = { "offer" },
  params = { fun = 0.35, seconds = 8 },
  slots = floor,
  body = { max_speed = 0, radius = 6, solid = true },
  look = {
    sprite = sheets.person("folk", { idle = sheets.CHEER }), size = 12, color = "#c792ea",
    particles = { rate = 4, drift = vec(0, 16), spread = 14 },
  },
}
