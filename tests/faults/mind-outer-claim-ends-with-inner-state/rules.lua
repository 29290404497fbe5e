return director {
  finish = function()
    world:expect(not world:find("rival").memory.got, "the rival claimed the bed that the sleeper lies in")
  end,
}
