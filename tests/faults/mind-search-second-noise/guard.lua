return agent {
  senses = { sight = 0, hearing = 600 },
  on = { cough = function() end },
  steer = search { "thief", spots = 2 },
}
