local jobs = require "lib.jobs"
local opinions = require "lib.opinions"
local schedules = require "lib.schedules"
local lines = require "lib.talk"
local talk = lines { greet = { "Hello." } }

local function refuses(words, mistake)
  local is_fine, message = pcall(mistake)
  message = tostring(message)
  local is_clear = message:find(words, 1, true) and message:find("rules", 1, true) and message:find("\n", 1, true)
  world:expect(not is_fine and is_clear, "an error with " .. words .. ", not " .. message)
end

return director {
  finish = function()
    local ann, bob = world:find "Ann", world:find "Bob"
    refuses("takes a table", function() schedules.set_clock(6) end)
    refuses("`hours`", function() schedules.set_clock { hours = 6 } end)
    refuses("`hour`", function() schedules.set_clock { hour = 25 } end)
    refuses("`day_length`", function() schedules.set_clock { day_length = 0 } end)
    refuses("two hours", function() schedules.between("22:00", 6) end)
    refuses("`7 work`", function() schedules.activity(ann) end)
    refuses("`25:00 sleep`", function() schedules.activity(bob) end)
    refuses("opinions.of", function() opinions.of(ann, "Bob") end)
    refuses("opinions.change", function() opinions.change(ann, bob, 0 / 0) end)
    refuses("opinions.witness", function() opinions.witness(ann, -1) end)
    refuses("opinions.gossip", function() opinions:gossip(ann, bob) end)
    refuses("`greet`", function() lines { greet = "Hello." } end)
    refuses("outside its line", function() lines { greet = { "Hello.", mood = "glad" } } end)
    refuses("`moood`", function() lines { greet = { { "Hello.", moood = "glad" } } } end)
    refuses("one text", function() lines { greet = { { "Hello.", "Hi." } } } end)
    refuses("`gret`", function() talk.bark(ann, "gret") end)
    refuses("`gret`", function() talk.converse(ann, bob, { "greet", "gret" }) end)
    refuses("two agents", function() talk.converse(ann, ann, { "greet" }) end)
    refuses("`post`", function() jobs.post { name = "haul" } end)
    refuses("`load`", function() jobs.post("haul", { load = "sack" }) end)
    refuses("named function", function() jobs.work(ann, { "haul" }) end)
    refuses("`carry`", function() jobs.carry(ann, bob) end)
  end,
}
