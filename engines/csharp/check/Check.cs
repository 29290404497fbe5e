// For engines/check.py, which runs it beside the projects npc and quarry.
// It is compiled as plain C#, and with StandIn.cs as Unity's.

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

    static bool IsNear(double found, double expected, double margin = 1e-3) => Math.Abs(found - expected) <= margin;
    static bool IsAt(Vector2 found, float x, float y) => IsNear(found.x, x) && IsNear(found.y, y);

    static void CheckThePlanes()
    {
        Holds(IsAt(GroundPlane.XY(10).ToLevel(1, 2, 3), 10, -20) && IsAt(GroundPlane.XZ(10).ToLevel(1, 2, 3), 10, -30));
        Holds(IsAt(GroundPlane.XZ(10, isRightHanded: true).ToLevel(1, 2, 3), 10, 30));
        GroundPlane.XY(10).FromLevel(new Vector2(10, -20), out var x, out var y, out var z, 3);
        Holds(x == 1 && y == 2 && z == 3);
        GroundPlane.XZ(10).FromLevel(new Vector2(10, -30), out x, out y, out z, 2);
        Holds(x == 1 && y == 2 && z == 3);
        Fails("above 0", () => GroundPlane.XZ(0));
        Fails("above 0", () => GroundPlane.XY(float.NaN));
    }

    static readonly HashSet<string> FilesRead = new HashSet<string>();

    /// <summary>One of the quarry's scenes, from an archive. A swing of the pick takes 0.8 seconds.</summary>
    static Simulation LoadTheQuarry(string place, Level level = null, byte[] save = null)
    {
        var paths = Directory.GetFiles("quarry", "*.*", SearchOption.AllDirectories);
        var options = new Options { Level = level, Save = save, Paths = paths };
        options.ReadFile = path => { FilesRead.Add(Path.GetFileName(path)); return File.ReadAllBytes(paths.First(path.Equals)); };
        options.Functions["animate"] = given => (double)given[2] >= 0.8;
        var world = Simulation.Load($"quarry/ai/scenes/{place}.ron", options);
        world.Logged += (text, gravity) => { throw new Exception(text); };
        return world;
    }

    static Vector2[] Bank(float west, float east) =>
        new[] { new Vector2(west, -200), new Vector2(east, -200), new Vector2(east, 200), new Vector2(west, 200) };

    /// <summary>The game moves the goat, in metres, between two banks that only a link joins.</summary>
    static void CheckTheQuarry()
    {
        var level = new Level(600, 400).Origin(new Vector2(-300, -200)).Floor(new[] { Bank(-300, -90), Bank(-30, 300) })
            .Link("leap", new Vector2(-110, -20), new Vector2(-10, -20), 0.5f);
        var surface = LoadTheQuarry("surface", level);
        for (var tick = 0; tick < 25; tick++) surface.Step();
        surface = LoadTheQuarry("surface", level, surface.Save());
        ulong struckAt = 0;
        surface.MessageReceived += (name, data, from) => struckAt = struckAt > 0 ? struckAt : surface.Tick;

        AgentId goat = surface.Find("goat"), mason = surface.Find("mason");
        surface.MoveBody(mason, new Vector2(100, 0), new Vector2(), new Vector2(0, 1));
        surface.Place(surface.Find("you"), new Vector2(100, 80));
        surface.Broadcast("goat", "whistle");
        var ground = GroundPlane.XZ(20);
        float x = -12.5f, z = 6, ticksOnTheLink = 0;
        for (var tick = 1; tick <= 400; tick++)
        {
            var agent = surface.GetAgent(goat);
            ground.FromLevel(agent.WantedVelocity, out var east, out var up, out var north);
            x += east / 60;
            z += north / 60;
            if (agent.Link != null) ground.FromLevel(agent.Link.Position, out x, out up, out z);
            if (agent.Link?.Name == "leap" && IsAt(agent.Link.From, -110, -20)) ticksOnTheLink++;
            surface.MoveBody(goat, ground.ToLevel(x, 9, z), agent.WantedVelocity);
            surface.Step();
            if (tick != 30) continue;
            // Half a second of the two that he takes, at half his range.
            Holds(IsNear(surface.GetAgent(mason).Awareness, 0.25, 0.02) && IsAt(surface.GetAgent(mason).Gaze, 0, 1));
            Holds(IsAt(surface.GetPath(goat).First(), 20 * x, -20 * z) && IsAt(surface.GetPath(goat).Last(), 100, 80));
        }
        Holds(IsNear(ticksOnTheLink, 30, 2) && IsNear(x, 5, 0.5) && IsNear(z, -4, 0.5) && IsNear(struckAt, 48 + 2, 1));
        Holds(surface.GetAgent(goat).Label == "jumps: 1" && surface.Explain(goat).Contains("whistle"));
        var overlay = surface.GetOverlay(mason);
        Holds(overlay.Lines.Any(line => IsAt(line.From, 100, 0) && IsAt(line.To, 100, 9) && IsNear(line.Alpha, 0.7 * 255, 1)));
        Holds(overlay.Texts.Any(text => text.Words == "work" && text.At.x == 100 && text.Alpha == 255));
        Holds(surface.GetOverlay().Texts.Any(text => text.Words == "follow") && surface.GetPath(mason).Length == 0);

        // The reader must outlive the options, for the goat's script is read only now.
        var mine = LoadTheQuarry("mine");
        GC.Collect();
        var arrival = mine.GetAgent(mine.Put(surface.Take(goat), new Vector2(60, 60)));
        Holds(arrival.State == "follow" && arrival.Personality == "eager" && IsAt(arrival.Pose.Position, 60, 60));
        Holds(mine.GetMemory(arrival.Pose.Id, "jumps").Equals(1.0) && surface.GetAgent(goat) == null);
        Holds(FilesRead.Contains("mine.tmx") && !FilesRead.Contains("main.lua"));

        Fails("no agent", () => surface.Take(goat));
        Fails("both", () => Simulation.Load("a.ron", new Options { Paths = new[] { "a.ron" } }));
        Fails("cannot read", () => Simulation.Load("a.ron", new Options { Paths = new[] { "a.ron" }, ReadFile = _ => null }));
        mine.Dispose();
        Fails("freed", () => mine.GetAgent(goat));
    }

    static void CheckReadingInsideAFunction()
    {
        Simulation world = null;
        var options = new Options();
        options.Functions["animate"] = given => world.GetAgent((AgentId)given[0]);
        world = Simulation.Load("quarry/ai/scenes/mine.ron", options);
        var said = "";
        world.Logged += (text, gravity) => said += text;
        world.Update(0.1);
        Holds(said.Contains("a game's function cannot use the simulation"));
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
        // The line of the player's heading starts where the player is.
        var isDrawn = false;
        UnityEngine.Debug.Drawn = (start, end) => isDrawn |= IsNear(start.x, example.player.transform.position.x) && start.z == -5;
        example.showsMinds = true;
        example.Call("Update");
        Holds(isDrawn);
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
        else
        {
            CheckTheApi();
            CheckThePlanes();
            CheckTheQuarry();
            CheckReadingInsideAFunction();
        }
#if UNITY_5_3_OR_NEWER
        if (words[0] == "play") Play(words[1]);
#endif
    }
}
