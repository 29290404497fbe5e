return agent { body = { max_speed = 0, radius = 3 }, think = require("lib.jobs").ride }
