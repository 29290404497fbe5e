-- Four seats, for a rest and a talk.

local SEATS = { vec(-19, 0), vec(19, 0), vec(0, -19), vec(0, 19) }

return agent {
  tags = { "offer" },
  params = { company = 0.35, rest = 0.2, seconds = 9 },
  slots = SEATS,
  body = { max_speed = 0, radius = 10, solid = true },
  look = { sprite = { "sprites/table.svg", upright = true }, size = 12 },
}
