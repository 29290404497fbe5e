-- Plays for up to five dancers.

local floor = {}
for nth = 1, 5 do floor[nth] = vec(34, 0):rotate(nth * 30) end

return agent {
  tags = { "offer" },
  params = { fun = 0.35, seconds = 8 },
  slots = floor,
  body = { max_speed = 0, radius = 6, solid = true },
  look = { shape = "circle", color = "#c58af9", particles = { rate = 4, drift = vec(0, 16), spread = 14 } },
}
