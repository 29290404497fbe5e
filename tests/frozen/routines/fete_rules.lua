return director {
  start = function()
    require("lib.jobs").post("haul", { load = world:find "bundle", to = vec(400, 400) })
    require("lib.opinions").change(world:find "cat", world:find "dan", 0.5)
    world.memory.prize = "goose"
  end,
  routine = function(me)
    await(wait(0.2))
    me:send("news", { to = "bob", data = "rain" })
    print("director", await(cue("bob", say { "Oyez!", seconds = 2 })), world.memory.prize)
  end,
}
