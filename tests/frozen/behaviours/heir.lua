-- A kind that extends another.

return agent { extends = "omni", look = { colour = "blue" } }
