// For engines/check.py, which runs it beside the project npc. It is compiled as plain C#, and with StandIn.cs as Unity's.

using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.IO;
using System.Linq;
using System.Runtime.CompilerServices;
using System.Text;
using Ethogram;
#if UNITY_5_3_OR_NEWER
using Vector2 = UnityEngine.Vector2;
#endif

static class Check
{
    const string Echo = @"return agent { on = {
        poke = function(me, it) me:send('echo', { to = 'game', data = game.twice(it.data) }) end,
        fail = function() game.twice() end } }";

    static void Holds(bool holds, [CallerLineNumber] int line = 0)
    {
        if (!holds) throw new Exception("it does not hold at line " + line);
    }

    static void Fails(string words, Action call, [CallerLineNumber] int line = 0)
    {
        try { call(); }
        catch (EthogramException failure) { Holds(failure.Message.Contains(words), line); return; }
        Holds(false, line);
    }

    static void Measure(string scene, int ticks)
    {
        var simulation = Simulation.Load(scene, new Options { Threads = 1 });
        Pose[] poses = null;
        for (var tick = 0; tick < ticks; tick++)
        {
            var watch = Stopwatch.StartNew();
            simulation.Update(1 / simulation.TickRate);
            simulation.GetPoses(ref poses, 0.5f);
            Console.WriteLine(FormattableString.Invariant($"frame {watch.Elapsed.TotalSeconds}"));
        }
        Console.WriteLine($"hash {simulation.Hash:x16}");
    }

    static void CheckTheApi()
    {
        var options = new Options
        {
            Level = new Level(800, 480).Tiles(40, 40, 1, 2, 2, 2).Add(Part.Door, "flap", Shape.Rect, 9, 9, 4, 4)
                .Marker("nest", new Vector2(5, 5)).Path("lap", true, 0, 0, 9, 9),
            Files = Directory.GetFiles("npc", "*.*", SearchOption.AllDirectories).ToDictionary(it => it, File.ReadAllBytes),
        };
        var calls = 0;
        options.Functions["twice"] = given => { calls++; return new[] { given[0], given[0] }; };
        var world = Simulation.Load("npc/scenes/yard.ron", options);
        options.Functions.Clear();
        GC.Collect();
        var heard = new Dictionary<string, object>();
        world.Spawned += (agent, kind) => heard[kind] = agent;
        world.MessageReceived += (name, data, from) => heard[name] = data;
        world.DoorMoved += (name, isOpen) => heard[name] = isOpen;
        world.Restarted += () => heard["restart"] = true;
        world.Logged += (text, gravity) => heard[gravity.ToString()] = text;
        Holds(string.Join(" ", (List<object>)world.Obstacles[0]) == "3 80 100 80 40" && world.Size.y == 480);

        world.SetFile("npc/behaviours/echo.lua", Encoding.UTF8.GetBytes(Echo));
        world.Reload();
        var id = world.Spawn("echo", new Vector2(300, 400), name: "écho");
        var list = new object[] { true, "é", 3, new Vector2(1, 2), id };
        world.Send(id, "poke", new Dictionary<string, object> { ["list"] = list });
        world.Broadcast("écho", "fail");
        world.SetDoor("flap", true);
        world.Update(2.5 / 60);
        var echoed = (List<object>)((Dictionary<string, object>)((List<object>)heard["echo"])[1])["list"];
        Holds(echoed.SequenceEqual(new object[] { true, "é", 3.0, new Vector2(1, 2), id }) && calls == 2);
        Holds((bool)heard["flap"] && (bool)world.Doors["flap"] && ((string)heard["Error"]).Contains("echo.lua:3"));

        var goose = (AgentId)heard["goose"];
        world.SetParam("goose", "fear", 10);
        world.SetParam(goose, "fear", 20);
        world.SetMemory(goose, "eggs", 2);
        Holds(world.GetParam(goose, "fear").Equals(20.0) && world.GetParam(goose - 1, "fear").Equals(10.0));
        Holds(world.GetMemory(goose, "eggs").Equals(2.0) && world.GetAgent(goose).Red == 0xf0);
        var before = world.TakeSnapshot();
        options.Save = world.Save();
        world.Drive(id, new Vector2(60, 0));
        world.Step();
        Pose[] poses = null;
        Holds(world.GetPoses(ref poses, 0.5f) == 27 && poses[26].Position.x == 300.5f && world.GetAgent(id).Name == "écho");
        world.Restore(before);
        options.Files["npc/behaviours/echo.lua"] = Encoding.UTF8.GetBytes(Echo);
        Holds(Simulation.Load("npc/scenes/yard.ron", options).Hash == world.Hash);
        world.Restart();
        world.Step();
        Holds(heard.ContainsKey("restart") && world.GetAgent(id) == null && world.Find("écho") == AgentId.None);

        list[0] = list;
        Fails("hold itself", () => world.Send(goose, "m", list));
        Fails("did you mean `fear`", () => world.SetParam(goose, "feer", 1));
        Fails("cannot read this file", () => Simulation.Load("none.ron"));
        Fails("NULL", () => world.Find(null));
        world.Dispose();
        world.Dispose();
        Fails("freed", world.Step);
        GC.Collect();
        GC.WaitForPendingFinalizers();
    }

#if UNITY_5_3_OR_NEWER
    /// <summary>Walks the example's player through the geese until it is caught.</summary>
    static void Play(string replay)
    {
        var example = new Yard { player = new UnityEngine.CharacterController() };
        example.Call("OnEnable");
        for (var frame = 0; frame < 6000 && UnityEngine.Debug.Last != "caught"; frame++)
        {
            UnityEngine.Input.Right = example.player.transform.position.x < 8.25 ? 1 : 0;
            example.Call("Update");
        }
        Holds(UnityEngine.Debug.Last == "caught" && Yard.Living == 25);
        var flags = System.Reflection.BindingFlags.Instance | System.Reflection.BindingFlags.NonPublic;
        Console.WriteLine($"hash {((Simulation)typeof(Yard).GetField("yard", flags).GetValue(example)).Hash:x16}");
        example.Call("OnDisable");
        Holds(Yard.Living == 0);
        File.Move("yard.replay", replay);
    }
#endif

    static void Main(string[] words)
    {
        if (words[0] == "measure") Measure(words[1], int.Parse(words[2]));
        else CheckTheApi();
#if UNITY_5_3_OR_NEWER
        if (words[0] == "play") Play(words[1]);
#endif
    }
}
