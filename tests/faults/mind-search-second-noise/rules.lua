return director {
  finish = function()
    world:expect(not world:find("g").arrived, "it heard a noise a second ago, and still stands with its search done")
  end,
}
