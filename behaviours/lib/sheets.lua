-- The gallery's sprite sheets. Each has four frames in a row, and its greys take the agent's colour.

local sheets = {}

-- Seen from the side, the front and the back. Each animation has three rows, and walking has the first three.
function sheets.upright(name, rows, animations)
  return {
    "sprites/" .. name .. ".svg", columns = 4, rows = rows, tint = true,
    directions = { "right", "down", "up" }, animations = animations,
  }
end

-- `name` is "folk", "guard" or "thief". A state may be given `sheets.CHEER` or `sheets.LIE`.
function sheets.person(name, animations) return sheets.upright(name, 9, animations) end
sheets.CHEER, sheets.LIE = { row = 4, fps = 6 }, { row = 7, fps = 2 }

-- Seen from above, and turned to its heading.
function sheets.flat(name, columns, fps)
  return { "sprites/" .. name .. ".svg", columns = columns, tint = true, animations = { walk = { fps = fps } } }
end

return sheets
