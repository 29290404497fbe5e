return agent { body = { max_speed = 0, radius = 3 }, senses = { sight = 0 }, think = require("lib.jobs").ride }
