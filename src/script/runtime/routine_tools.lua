-- What compiled routines call. It is given the table of fast paths, and the numbers of its slots.
local given = ...
local tools, slots = given[1], given[2]

tools[slots.PACK] = table.pack
tools[slots.UNPACK] = table.unpack

tools[slots.AWAITED] = function(frame)
  local all = frame[slots.RESULTS]
  if all then return table.unpack(all, 1, all.n) end
  return frame[slots.RESULT]
end

tools[slots.READ_LATE] = function(box, operand)
  tools[slots.OPERAND] = operand
  return box[1]
end

-- A `for` loop's state is a list of plain values, so that it can be saved: its mode, and then what that needs.
local CALLS, INDICES, KEYS, ROWS = 1, 2, 3, 4
local of_pairs, of_ipairs = pairs({}), (ipairs({}))

-- The keys are listed beforehand, since other scripts may change the table while the loop waits.
local function keys_of(subject)
  local keys, is_a_list = {}, true
  for key in next, subject do
    keys[#keys + 1] = key
    is_a_list = is_a_list and key == #keys
  end
  return { KEYS, subject, 0, keys, is_a_list }
end

tools[slots.ITERATE] = function(is_over_a_text, step, subject, control)
  local metatable = getmetatable(step)
  metatable = type(metatable) == "table" and metatable or {}
  if type(step) ~= "function" and rawget(metatable, "__iter") then
    step, subject, control = metatable.__iter(step)
  elseif type(step) == "table" and not rawget(metatable, "__call") then
    return keys_of(step)
  elseif type(step) ~= "function" and type(step) ~= "table" then
    error("attempt to iterate over a " .. type(step) .. " value", 2)
  end
  if step == of_ipairs then return { INDICES, subject, control } end
  if step == of_pairs then step = next end
  if step == next and control == nil and type(subject) == "table" then return keys_of(subject) end
  if not is_over_a_text then return { CALLS, subject, control, step } end
  local rows = {}
  repeat
    local row = table.pack(step(subject, control))
    rows[#rows + 1], control = row, row[1]
  until control == nil
  return { ROWS, rows, 0 }
end

local function note_control(state, control, ...)
  state[3] = control
  return control, ...
end

tools[slots.NEXT] = function(state)
  local mode, subject = state[1], state[2]
  if mode == CALLS then return note_control(state, state[4](subject, state[3])) end
  while true do
    local nth = state[3] + 1
    state[3] = nth
    if mode == ROWS then return table.unpack(subject[nth], 1, subject[nth].n) end
    local listed = mode == KEYS and nth <= #state[4]
    -- What is added to the end of a list is visited too.
    if not listed and mode == KEYS and not state[5] then return nil end
    local key = nth
    if listed then key = state[4][nth] end
    local value = rawget(subject, key)
    if value ~= nil then return key, value end
    if not listed then return nil end
  end
end
