//! The sandbox's own versions of library functions, against stock Lua's.

use mlua::{Function, IntoLuaMulti, Lua, LuaString};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::load;

/// `show(pcall(...))` is a call's results as text, or the cause of its error.
const SHOW: &str = r#"
    local function show(ok, ...)
      local texts = table.pack(...)
      if not ok then return "error: " .. texts[1]:gsub("^.-:%d+: ", ""):gsub("'%l+%.", "'") end
      for i = 1, texts.n do texts[i] = ("%q"):format(texts[i]) end
      return table.concat(texts, ",")
    end"#;

/// Asserts that the function which `code` returns gives the same text in the sandbox as in stock Lua.
fn agree<A: IntoLuaMulti + Clone + std::fmt::Debug>(code: &str, cases: u32, arguments: impl Strategy<Value = A>) {
    let (script, stock) = (load("", None), Lua::new());
    let [ours, theirs] =
        [script.lua(), &stock].map(|lua| lua.load(format!("{SHOW} {code}")).eval::<Function>().unwrap());
    let config = Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let check = |arguments: A| {
        let [ours, theirs] =
            [&ours, &theirs].map(|it| it.call::<LuaString>(arguments.clone()).unwrap().to_string_lossy());
        prop_assert_eq!(ours, theirs);
        Ok(())
    };
    TestRunner::new(config).run(&arguments, check).unwrap();
}

fn text_of(pieces: &'static str, most: usize) -> impl Strategy<Value = String> {
    vec(select(pieces.split('|').collect::<Vec<_>>()), 0..most).prop_map(|pieces| pieces.concat())
}

#[test]
fn patterns_match_as_in_stock_lua() {
    let code = r#"return function(subject, pattern, template, start)
          local function all()
            local found = {}
            for a, b in subject:gmatch(pattern, start) do found[#found + 1] = show(true, a, b) end
            return table.concat(found, ";")
          end
          return table.concat({
            show(pcall(string.find, subject, pattern, start)),
            show(pcall(string.find, subject, pattern, start, true)),
            show(pcall(string.match, subject, pattern, start)),
            show(pcall(all)),
            show(pcall(string.gsub, subject, pattern, template, start)),
            show(pcall(string.gsub, subject, pattern, { a = "A", b = false, [1] = 1.5, ["1"] = {} })),
            show(pcall(string.gsub, subject, pattern, function(a, b) return b or a ~= "a" and "<" .. a .. ">" end)),
          }, "\n")
        end"#;
    let subject = || text_of("a|a|a|b|b|B|1| |\x0B|\0|(|)|]|-|^|%|é", 10);
    let rest = || (text_of("x|x|%0|%1|%2|%%|%", 3), proptest::option::of(-12..12_i64));
    let sensible = "a|b|.|.|%a|%S|%d|[ab]|[^a]|[a-z1]|*|+|-|?|(.)|(a*)|(%w-)|((.)b?)|()|%1|%b()|%baa|%f[%w]|%f[^a]|^|$";
    let wild = "a|b|z|f|p|g|c|x|u|l|S|0|1|.|%|%|[|[|]|]|^|-|-|*|?|(|)|$|\0";
    for pieces in [sensible, wild] {
        let arguments = (subject(), text_of(pieces, 7), rest());
        agree(
            code,
            4000,
            arguments.prop_map(|(subject, pattern, (template, start))| (subject, pattern, template, start)),
        );
    }
}

#[test]
fn lists_change_as_in_stock_lua() {
    let code = r#"return function(length, a, b, c)
          local function on_list(action)
            local list = {}
            for i = 1, length do list[i] = i * 7 % 5 end
            return show(pcall(action, list)) .. " " .. show(true, table.unpack(list, -4, 16))
          end
          return table.concat({
            on_list(function(list) table.insert(list, a, "new") end),
            on_list(function(list) table.insert(list, "new") end),
            on_list(function(list) return table.remove(list, a) end),
            on_list(function(list) return table.move(list, a, b, c) == list end),
            on_list(function(list) return table.unpack(table.move(list, a, b, c, {}), -4, 16) end),
            on_list(table.sort),
            on_list(function(list) table.sort(list, function(x, y) return x > y end) end),
            show(pcall(string.rep, ("ab"):sub(1, length), a, ("--"):sub(1, b))),
          }, "\n")
        end"#;
    agree(code, 1000, (0..12, -2..9, -2..9, -2..9));
}

#[test]
fn long_lists_and_strings_come_out_as_in_stock_lua() {
    let code = r#"return function(length)
          local list, sum = {}, 0
          for i = 1, length do list[i] = i * 7919 % 10007 end
          table.insert(list, 2, -1)
          table.remove(list, 1)
          table.move(list, 1, length - 9, 9)
          for i = 1, #list do sum = sum * 31 + list[i] end
          local text = ("abc"):rep(length * 5, "--")
          return show(true, sum, #text, text:find("abc--abc", -9, true), text:byte(5000001, 5000005))
        end"#;
    agree(code, 1, Just(250_000));
}

#[test]
fn wrong_arguments_are_worded_as_in_stock_lua() {
    let code = r#"return function()
          return table.concat({
            show(pcall(table.insert, nil, 1, 2)), show(pcall(table.insert, {}, 1.5, 2)),
            show(pcall(table.remove, {}, "x")), show(pcall(table.sort, { 1, 2 }, 3)),
            show(pcall(table.move, {}, 1, math.maxinteger, 2)), show(pcall(table.move, {}, -1, math.maxinteger, 2)),
            show(pcall(string.find, nil, "a")), show(pcall(string.rep, "a", 1.5)), show(pcall(string.gsub, "a", "a", true)),
            show(pcall(string.match, ("a"):rep(300), ("a?"):rep(300))), show(pcall(string.find, "a", ("()"):rep(33))),
            show(pcall(string.find, 123, 2)), show(pcall(next, 1)), show(pcall(setmetatable, 1, { __gc = true })),
            show(pcall(math.sin, "x")), show(pcall(math.floor, "2.5")), show(pcall(math.log, 8, 2)),
            show(pcall(math.atan, 0, -1)), show(pcall(math.max, 1, 2.0)), show(pcall(coroutine.wrap, 1)),
          }, "\n")
        end"#;
    agree(code, 1, Just(()));
}

/// Between traversals keys come and go, and during one they go, while other traversals start and end.
#[test]
fn next_and_pairs_visit_each_key_once() {
    load(
        r#"local keys = { true, false, {}, print, 0.5 }
           for i = 1, 30 do keys[#keys + 1], keys[#keys + 2] = i, "k" .. i end
           local function traverse(t, depth, iterate)
             local seen = {}
             for key, value in iterate(t) do
               assert(t[key] == value and not seen[key])
               seen[key] = true
               local choice = math.random(16)
               if choice < 3 then t[key] = nil end
               if choice == 3 then t[keys[math.random(#keys)]] = nil end
               if choice % 2 == 0 then next(t) end
               if choice == 1 and depth < 2 then traverse(t, depth + 1, iterate) end
             end
             for _, key in ipairs(keys) do assert(t[key] == nil or seen[key]) end
           end
           for round = 1, 150 do
             local t = {}
             for _ = 1, 8 do
               for _ = 1, math.random(0, round % 40) do t[keys[math.random(1 + round % 2 * 5, #keys)]] = round end
               if math.random(2) == 1 then next(t) end
               traverse(t, 1, math.random(3) == 1 and pairs or function() return next, t end)
             end
           end"#,
        None,
    );
}
