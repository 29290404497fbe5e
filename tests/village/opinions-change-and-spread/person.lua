return agent { senses = { sight = 100 } }
