local talk = require "lib.talk" ({
  greet = {
    "plain",
    { "grump", personality = "grump" },
    { "angry grump", personality = "grump", mood = "angry" },
    { "angry old grump who knows", personality = "grump old", mood = "angry", knows = "thief" },
    { "to Cy", when = function(_, other) return other and other.name == "Cy" end },
  },
  cough = { "a", "b", "c" },
  blame = { { "{me} tells {other} that {thief} took {coins}", knows = "thief coins" } },
}, 5)

local function says(speaker, topic, other, expected)
  local text = talk.bark(speaker, topic, other)
  world:expect(text == expected, speaker.name .. " says " .. tostring(expected) .. ", not " .. tostring(text))
end

return director {
  routine = function(me)
    local ann, bob, cy = world:find "Ann", world:find "Bob", world:find "Cy"
    says(cy, "greet", ann, "plain") -- "grumpy" is not "grump"
    says(ann, "greet", cy, "to Cy")
    says(bob, "greet", ann, "grump")
    await(wait(5.1))
    bob.memory.mood, bob.memory.knows = "angry", { thief = cy }
    for _, text in ipairs { "angry old grump who knows", "angry grump", "grump", "plain" } do
      says(bob, "greet", ann, text)
      await(wait(0.5))
    end
    says(bob, "greet", ann, nil)
    await(wait(2.8))
    says(bob, "greet", ann, nil) -- 4.8 s after the first
    await(wait(0.3))
    says(bob, "greet", ann, "angry old grump who knows")

    local a, b, c = talk.bark(ann, "cough"), talk.bark(bob, "cough"), talk.bark(cy, "cough")
    world:expect(a ~= b and b ~= c and a ~= c, "speakers share out equal lines")

    says(bob, "blame", ann, nil)
    bob.memory.knows.coins = 3
    says(bob, "blame", ann, "Bob tells Ann that Cy took 3")
    cy:remove()
    world:expect(await(talk.turn(bob, "blame")) == "Bob tells someone that someone took 3", "a turn may repeat a line")
    me.memory.is_done = true
  end,
  finish = function(me) world:expect(me.memory.is_done, "every step ran") end,
}
