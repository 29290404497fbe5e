-- The place at the bar where ale is poured, for one at a time. The rest queue.

local line = { line = true }
for nth = 1, 8 do line[nth] = vec(0, nth * 15 - 5) end

return agent {
  tags = { "offer" },
  params = { thirst = 0.6, seconds = { 2.5, min = 0.5, max = 10 }, serves = 1 },
  slots = line,
  body = { max_speed = 0, radius = 0 },
  look = { sprite = { "sprites/landlord.svg", upright = true }, size = 38 }, -- he stands behind it
}
