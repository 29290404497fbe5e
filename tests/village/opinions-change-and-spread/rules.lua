local opinions = require "lib.opinions"

local function thinks(me, other, expected)
  local found = opinions.of(me, other)
  world:expect(math.abs(found - expected) < 1e-6, me.name .. " thinks " .. expected .. ", not " .. found)
end

return director {
  routine = function(me)
    await(wait(0.1))
    local thief, ann, bob = world:find "Thief", world:find "Ann", world:find "Bob"
    local cy, di = world:find "Cy", world:find "Di"
    thinks(ann, thief, 0)
    local witnesses = opinions.witness(thief, -0.8, "person")
    world:expect(#witnesses == 1 and witnesses[1] == ann, "only Ann sees it")
    world:expect(ann.memory.opinions[thief] == -0.8, "the table is keyed by agent")
    world:expect(opinions.change(ann, ann, 1) == 0, "nobody has an opinion of itself")
    world:expect(opinions.change(cy, ann, 5) == 1 and opinions.change(di, ann, -5) == -1, "opinions are clamped")

    world:expect(opinions.news(ann, thief) == nil, "the thief is not told about himself")
    world:expect(opinions.news(bob, ann) == nil, "Bob has nothing to tell")
    for _, listener in ipairs { bob, cy, di } do world:expect(opinions.gossip(ann, listener) == thief, "subject") end
    thinks(bob, thief, -0.4)
    thinks(cy, thief, -0.8)
    thinks(di, thief, 0)
    world:expect(opinions.news(ann, cy) == nil, "what both think is not news")
    world:expect(opinions.news(bob, ann) == nil, "a milder opinion is not news")
    for _ = 1, 50 do
      opinions.gossip(ann, bob, thief)
      opinions.gossip(bob, ann, thief)
      world:expect(opinions.of(ann, thief) >= -0.8 and opinions.of(bob, thief) >= -0.8, "an echo adds nothing")
    end

    opinions.change(thief, di, 0.5)
    opinions.change(thief, bob, -0.5)
    world:expect(opinions.news(thief, cy) == bob, "the lower id wins a tie")
    world:expect(thief:best { among = every "person", opinions.of } == di, "`best` finds the favourite")

    thief:remove()
    await(wait(0.1))
    thinks(ann, thief, 0)
    world:expect(opinions.gossip(ann, di) == nil and opinions.gossip(thief, ann) == nil, "the removed are not news")
    opinions.change(ann, bob, 0.1)
    world:expect(ann.memory.opinions[thief] == nil, "the removed are forgotten")
    me.memory.is_done = true
  end,
  finish = function(me) world:expect(me.memory.is_done, "every step ran") end,
}
