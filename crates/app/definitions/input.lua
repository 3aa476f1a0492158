---@meta

---The keyboard and the mouse. Without a window nothing is pressed.
input = {}

---@alias Key
---|"a"|"b"|"c"|"d"|"e"|"f"|"g"|"h"|"i"|"j"|"k"|"l"|"m"|"n"|"o"|"p"|"q"|"r"|"s"|"t"|"u"|"v"|"w"|"x"|"y"
---|"z"|"0"|"1"|"2"|"3"|"4"|"5"|"6"|"7"|"8"|"9"|"-"|"="|"["|"]"|"\\"|";"|"'"|","|"."|"/"|"`"|"+"|"*"
---|"left"|"right"|"up"|"down"|"home"|"end"|"page_up"|"page_down"|"space"|"enter"|"tab"|"backspace"
---|"delete"|"insert"|"escape"|"shift"|"ctrl"|"alt"|"super"|"f1"|"f2"|"f3"|"f4"|"f5"|"f6"|"f7"|"f8"|"f9"
---|"f10"|"f11"|"f12"|"mouse_left"|"mouse_middle"|"mouse_right"

---Whether a key or mouse button is held.
---@param key Key
---@return boolean
function input.down(key) end

---True in one frame for each press, however short.
---@param key Key
---@return boolean
function input.pressed(key) end

---Where the mouse is, in the frame's pixels.
---@return number x
---@return number y
function input.mouse() end

---How far the mouse has moved since the last frame.
---@return number dx
---@return number dy
function input.mouse_delta() end

---The wheel's notches since the last frame; away from you is positive.
---@return number
function input.scroll() end
