return director {
  start = function() world.memory.turns = {} end,
  finish = function()
    local ann, bob, cy, turns = world:find "Ann", world:find "Bob", world:find "Cy", world.memory.turns
    world:expect(ann.memory.is_done == true, "Ann's conversation succeeds")
    world:expect(cy.memory.is_done == false and cy.memory.reason == "held", "Cy is refused")
    world:expect(#turns >= 3 and turns[1].name == "Ann" and turns[2].name == "Bob" and turns[3].name == "Ann", "turns")
    for index = 2, #turns do
      world:expect(turns[index].time - turns[index - 1].time > 1.45, "nobody speaks over another")
    end
    world:expect(ann:distance(vec(200, -100)) < 10 and bob:distance(vec(400, -100)) < 10, "they part")
  end,
}
