return agent {
  tags = { "offer" },
  params = { thirst = 0.5, seconds = 1, serves = 1 },
  slots = { vec(0, 15), vec(0, 30), line = true },
}
