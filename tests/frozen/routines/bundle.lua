return agent { think = require("lib.jobs").ride }
