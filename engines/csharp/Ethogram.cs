// Ethogram for Unity, and for any other C#. It needs the C library, ethogram_c. The manual's page is docs/csharp.md.
// A value for a script is null, a bool, a number, a string, a Vector2, an AgentId, or a list or dictionary of those.

using System;
using System.Collections;
using System.Collections.Generic;
using System.Runtime.InteropServices;
using System.Text;
#if UNITY_5_3_OR_NEWER
using AOT;
using Vector2 = UnityEngine.Vector2;
#endif
using static Ethogram.Native;

namespace Ethogram
{
#if !UNITY_5_3_OR_NEWER
    /// <summary>In Unity it is Unity's own.</summary>
    public struct Vector2
    {
        public float x, y;
        public Vector2(float x, float y) { this.x = x; this.y = y; }
    }

    sealed class MonoPInvokeCallbackAttribute : Attribute
    {
        public MonoPInvokeCallbackAttribute(Type type) { }
    }
#endif

    /// <summary>They count from 1.</summary>
    public enum AgentId : uint { None }
    public enum Shape : uint { None, Circle, Line, Rect, Polygon }
    public enum Part : uint { Wall = 1, Screen, Pit, Door, Zone }
    public enum Gravity { Print, Warning, Error }

    /// <summary>Where to draw one agent, with y pointing down the level.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public struct Pose
    {
        public AgentId Id;
        public Vector2 Position, Velocity, Heading;
    }

    /// <summary>One agent, as it was when it was asked for. A text that it lacks is null.</summary>
    public sealed class Agent
    {
        public Pose Pose;
        /// <summary>For a body that the game moves, what its steering asks for.</summary>
        public Vector2 WantedVelocity;
        public float Radius;
        public byte Red, Green, Blue, Alpha;
        public string Kind, Name, State, Speech, Label, Personality;
        /// <summary>The middle of its field of view, as a unit vector.</summary>
        public Vector2 Gaze;
        /// <summary>From 0 to 1, as the studio's meter shows it.</summary>
        public float Awareness;
        /// <summary>For a body that the game moves, the off-mesh link that it is on, or null.</summary>
        public LinkCrossing Link;
    }

    /// <summary>A body stays on an off-mesh link until the game has moved it to the far end.</summary>
    public sealed class LinkCrossing
    {
        public string Name;
        public Vector2 From, To;
        /// <summary>From 0 to 1, over the link's seconds.</summary>
        public float Progress;
        /// <summary>Where a body that goes straight across is now.</summary>
        public Vector2 Position =>
            new Vector2(From.x + (To.x - From.x) * Progress, From.y + (To.y - From.y) * Progress);
    }

    /// <summary>Agents' bodies, paths, view cones, states and labels, and what scripts draw.</summary>
    public sealed class DebugOverlay
    {
        [StructLayout(LayoutKind.Sequential)]
        public struct Line
        {
            public Vector2 From, To;
            public byte Red, Green, Blue, Alpha;
        }

        public struct Text
        {
            public string Words;
            /// <summary>Its middle.</summary>
            public Vector2 At;
            public byte Red, Green, Blue, Alpha;
        }

        public Line[] Lines;
        public Text[] Texts;
    }

    /// <summary>Where the level lies in the game's space. It converts points and velocities alike.</summary>
    public sealed class GroundPlane
    {
        readonly bool isFlat;
        // Units of the level for each of the game's, along the level's x and y.
        readonly float across, down;

        GroundPlane(bool isFlat, float unitsPerMetre, float sign)
        {
            if (!(unitsPerMetre > 0) || float.IsInfinity(unitsPerMetre))
                throw new EthogramException("unitsPerMetre must be a number above 0, and is " + unitsPerMetre);
            this.isFlat = isFlat;
            across = unitsPerMetre;
            down = sign * unitsPerMetre;
        }

        /// <summary>For a 2D game whose y points up. The level's y is the game's -y.</summary>
        public static GroundPlane XY(float unitsPerMetre = 1) => new GroundPlane(false, unitsPerMetre, -1);

        /// <summary>For a 3D game whose y points up. From above, the level looks as it does in the studio.</summary>
        /// <param name="isRightHanded">The level's y is then the game's z. In Unity it is -z.</param>
        public static GroundPlane XZ(float unitsPerMetre = 1, bool isRightHanded = false) =>
            new GroundPlane(true, unitsPerMetre, isRightHanded ? 1 : -1);

        public Vector2 ToLevel(float x, float y, float z) => new Vector2(x * across, (isFlat ? z : y) * down);

        /// <param name="height">The coordinate that the level lacks: y for XZ, and z for XY.</param>
        public void FromLevel(Vector2 vector, out float x, out float y, out float z, float height = 0)
        {
            x = vector.x / across;
            y = isFlat ? height : vector.y / down;
            z = isFlat ? vector.y / down : height;
        }
#if UNITY_5_3_OR_NEWER

        public Vector2 ToLevel(UnityEngine.Vector3 vector) => ToLevel(vector.x, vector.y, vector.z);

        /// <param name="height">The coordinate that the level lacks: y for XZ, and z for XY.</param>
        public UnityEngine.Vector3 FromLevel(Vector2 vector, float height = 0)
        {
            FromLevel(vector, out var x, out var y, out var z, height);
            return new UnityEngine.Vector3(x, y, z);
        }

        /// <summary>Shows an overlay's lines for one frame, wherever Unity shows gizmos.</summary>
        public void DrawLines(DebugOverlay overlay, float height = 0)
        {
            foreach (var line in overlay.Lines)
            {
                var colour = new UnityEngine.Color32(line.Red, line.Green, line.Blue, line.Alpha);
                UnityEngine.Debug.DrawLine(FromLevel(line.From, height), FromLevel(line.To, height), colour, 0, false);
            }
        }
#endif
    }

    /// <summary>Its message has the file and the line, if there are any.</summary>
    public sealed class EthogramException : Exception
    {
        public EthogramException(string message) : base(message) { }
    }

    /// <summary>Something of the library's, which is freed when it is disposed of or collected.</summary>
    public abstract class Owner : IDisposable
    {
        internal readonly IntPtr it;
        Action<IntPtr> free;

        internal Owner(IntPtr handle, Action<IntPtr> free) { it = Check(handle); this.free = free; }
        ~Owner() { Dispose(); }

        public void Dispose()
        {
            System.Threading.Interlocked.Exchange(ref free, null)?.Invoke(it);
            GC.SuppressFinalize(this);
        }

        internal T Done<T>(T result)
        {
            GC.KeepAlive(this);
            return Check(result);
        }
    }

    /// <summary>The game's own map, in place of the scene's level.</summary>
    public sealed class Level : Owner
    {
        public Level(float width, float height) : base(ethogram_level_new(width, height), ethogram_level_free) { }

        Level Chain(byte result) { Done(result); return this; }

        /// <summary>Where its top left corner is, which may be negative. Nothing in the level is moved.</summary>
        public Level Origin(Vector2 at) => Chain(ethogram_level_origin(it, at.x, at.y));
        /// <param name="cells">A column and a row for each wall.</param>
        public Level Tiles(float width, float height, params int[] cells) =>
            Chain(ethogram_level_tiles(it, width, height, cells, Count(cells)));
        /// <param name="name">Of a door or a zone, and otherwise null.</param>
        /// <param name="numbers">A circle's and a rect's start with the centre.</param>
        public Level Add(Part part, string name, Shape shape, params float[] numbers) =>
            Chain(ethogram_level_add(it, (uint)part, Utf8(name), (uint)shape, numbers, Count(numbers)));
        public Level Marker(string name, Vector2 at) => Chain(ethogram_level_marker(it, Utf8(name), at.x, at.y));
        public Level Path(string name, bool isLooped, params float[] numbers) =>
            Chain(ethogram_level_path(it, Utf8(name), numbers, Count(numbers), Flag(isLooped)));
        /// <summary>An off-mesh link, which takes so many seconds to cross.</summary>
        public Level Link(string name, Vector2 from, Vector2 to, float seconds = 0, bool isOneWay = false) =>
            Chain(ethogram_level_link(it, Utf8(name), new[] { from.x, from.y, to.x, to.y }, seconds, Flag(isOneWay)));

        /// <summary>Ground that can be walked on, such as a navmesh. All the rest then stops movement.</summary>
        /// <param name="margin">How far the navmesh keeps from the walls. The floor is grown back by that.</param>
        /// <param name="isWalled">Whether the rest stops sight too.</param>
        public Level Floor(IEnumerable<Vector2[]> polygons, float margin = 0, bool isWalled = false)
        {
            var all = new List<float>();
            var sizes = new List<uint>();
            foreach (var polygon in polygons)
            {
                sizes.Add((uint)polygon.Length);
                foreach (var corner in polygon) { all.Add(corner.x); all.Add(corner.y); }
            }
            return Chain(ethogram_level_floor(
                it, all.ToArray(), (UIntPtr)all.Count, sizes.ToArray(), (UIntPtr)sizes.Count, margin, Flag(isWalled)));
        }
    }

    public sealed class Snapshot : Owner
    {
        internal Snapshot(IntPtr handle) : base(handle, ethogram_snapshot_free) { }
    }

    /// <summary>What to change about a scene as it is loaded.</summary>
    public sealed class Options
    {
        /// <summary>The game's own archive, by relative path. With none, the scene is on disk and reloads.</summary>
        public Dictionary<string, byte[]> Files = new Dictionary<string, byte[]>();
        /// <summary>A large archive's relative paths. ReadFile is called for those that are needed.</summary>
        public IEnumerable<string> Paths;
        /// <summary>Gives one of Paths, or null. It may be called from any call that loads a script.</summary>
        public Func<string, byte[]> ReadFile;
        /// <summary>Scripts call these as game.name(...). An exception is an error at the script's line.</summary>
        public Dictionary<string, Func<object[], object>> Functions = new Dictionary<string, Func<object[], object>>();
        public Level Level;
        /// <summary>From Simulation.Save, to carry on from.</summary>
        public byte[] Save;
        /// <summary>A recording of keys. An empty one silences the scene's own.</summary>
        public byte[] Input;
        public ulong? Seed;
        public uint? Threads;
    }

    /// <summary>A running scene. Its events are raised at the end of Update and of Step.</summary>
    public sealed class Simulation : Owner
    {
        /// <summary>With its kind.</summary>
        public event Action<AgentId, string> Spawned;
        public event Action<AgentId> Removed;
        public event Action<AgentId, string> StateEntered;
        public event Action<string, bool> DoorMoved;
        /// <summary>Whether it is won, and what the script said.</summary>
        public event Action<bool, string> Ended;
        public event Action Restarted;
        /// <summary>What a script has sent to "game": its name, its data and its sender.</summary>
        public event Action<string, object, AgentId> MessageReceived;
        /// <summary>With no handler, it goes to Unity's console or to standard error.</summary>
        public event Action<string, Gravity> Logged;

        static readonly Callback Dispatcher = Answer;
        static readonly Reader FileReader = ReadFile;
        // The library copies these bytes only after the reader has returned.
        [ThreadStatic] static GCHandle lastRead;
        readonly List<Delegate> functions;

        Simulation(IntPtr handle, List<Delegate> functions, Action<IntPtr> free) : base(handle, free)
        {
            this.functions = functions;
        }

        public static Simulation Load(string scene, Options options = null)
        {
            options = options ?? new Options();
            if ((options.Paths == null) != (options.ReadFile == null))
                throw new EthogramException("an archive needs both Options.Paths and Options.ReadFile");
            var functions = new List<Delegate>();
            var contexts = new List<GCHandle>();
            Func<Delegate, IntPtr> contextFor = function =>
            {
                // Weakly, or a function that refers to its simulation would keep it for ever.
                functions.Add(function);
                contexts.Add(GCHandle.Alloc(function, GCHandleType.Weak));
                return GCHandle.ToIntPtr(contexts[contexts.Count - 1]);
            };
            var loader = Check(ethogram_loader_new(Utf8(scene)));
            try
            {
                foreach (var file in options.Files)
                    Check(ethogram_loader_file(loader, Utf8(file.Key), file.Value, Count(file.Value)));
                if (options.Paths != null) AddArchive(loader, options.Paths, contextFor(options.ReadFile));
                foreach (var named in options.Functions)
                    Check(ethogram_loader_function(loader, Utf8(named.Key), Dispatcher, contextFor(named.Value)));
                if (options.Level != null) options.Level.Done(ethogram_loader_level(loader, options.Level.it));
                if (options.Input != null) ethogram_loader_input(loader, options.Input, Count(options.Input));
                if (options.Seed is ulong seed) ethogram_loader_seed(loader, seed);
                if (options.Threads is uint threads) ethogram_loader_threads(loader, threads);
                var handle = options.Save == null
                    ? ethogram_loader_load(loader)
                    : ethogram_loader_resume(loader, options.Save, Count(options.Save));
                return new Simulation(handle, functions, it => { ethogram_free(it); contexts.ForEach(c => c.Free()); });
            }
            catch { contexts.ForEach(context => context.Free()); throw; }
            finally { ethogram_loader_free(loader); }
        }

        static void AddArchive(IntPtr loader, IEnumerable<string> paths, IntPtr context)
        {
            var pins = new List<GCHandle>();
            try
            {
                var texts = new List<string>(paths).ConvertAll(path => Value.Pin(Utf8(path), pins)).ToArray();
                Check(ethogram_loader_archive(loader, texts, Count(texts), FileReader, context));
            }
            finally { pins.ForEach(pin => pin.Free()); }
        }

        [MonoPInvokeCallback(typeof(Reader))]
        static IntPtr ReadFile(IntPtr context, IntPtr path, IntPtr length)
        {
            try
            {
                var bytes = ((Func<string, byte[]>)GCHandle.FromIntPtr(context).Target)(Text(path));
                if (bytes == null) return IntPtr.Zero;
                if (lastRead.IsAllocated) lastRead.Free();
                lastRead = GCHandle.Alloc(bytes, GCHandleType.Pinned);
                Marshal.WriteIntPtr(length, (IntPtr)bytes.Length);
                return lastRead.AddrOfPinnedObject();
            }
            catch (Exception failure)
            {
                // The library can say only that it cannot read the file.
                Show($"{Text(path)}: {failure.Message}", Gravity.Error);
                return IntPtr.Zero;
            }
        }

        // IL2CPP can call back only to a static method with this attribute.
        [MonoPInvokeCallback(typeof(Callback))]
        static void Answer(IntPtr context, IntPtr arguments, UIntPtr count)
        {
            try
            {
                var function = (Func<object[], object>)GCHandle.FromIntPtr(context).Target;
                var given = (List<object>)new Value { type = Value.List, items = arguments, count = count }.Read();
                Value.Passing(function(given.ToArray()), ethogram_answer);
            }
            catch (Exception failure) { ethogram_refuse(Utf8(failure.Message.Replace('\0', ' '))); }
        }

        /// <summary>Reloads saved files, and runs the ticks that fall due.</summary>
        public void Update(double seconds)
        {
            ethogram_poll_reload(it);
            Done(ethogram_update(it, seconds));
            RaiseEvents();
        }

        /// <summary>Runs one tick.</summary>
        public void Step()
        {
            ethogram_step(it);
            Done(0);
            RaiseEvents();
        }

        void RaiseEvents()
        {
            GC.KeepAlive(functions);
            for (IntPtr next; (next = ethogram_next_event(it)) != IntPtr.Zero;)
            {
                var raw = Marshal.PtrToStructure<RawEvent>(next);
                var name = Text(raw.name);
                switch (raw.type)
                {
                    case 1: Spawned?.Invoke(raw.agent, name); break;
                    case 2: Removed?.Invoke(raw.agent); break;
                    case 3: StateEntered?.Invoke(raw.agent, name); break;
                    case 4: DoorMoved?.Invoke(name, raw.data.number != 0); break;
                    case 5: Ended?.Invoke(raw.data.number != 0, name); break;
                    case 6: Restarted?.Invoke(); break;
                    case 7: MessageReceived?.Invoke(name, raw.data.Read(), raw.agent); break;
                    case 8: case 9: case 10: (Logged ?? Show)(name, (Gravity)(raw.type - 8)); break;
                }
            }
        }

        static void Show(string text, Gravity gravity)
        {
#if UNITY_5_3_OR_NEWER
            if (gravity == Gravity.Error) UnityEngine.Debug.LogError(text);
            else if (gravity == Gravity.Warning) UnityEngine.Debug.LogWarning(text);
            else UnityEngine.Debug.Log(text);
#else
            Console.Error.WriteLine(text);
#endif
        }

        /// <summary>Fills the array with everyone in id order, growing it if need be, and returns how many.</summary>
        /// <param name="fraction">Of the way through the latest tick; what Update left over if not given.</param>
        public int GetPoses(ref Pose[] poses, float? fraction = null)
        {
            // Given the array itself, Mono would copy it item by item, which takes as long as the tick.
            var pin = GCHandle.Alloc(poses = poses ?? new Pose[0], GCHandleType.Pinned);
            var share = fraction ?? ethogram_tick_fraction(it);
            var count = (int)ethogram_poses(it, share, pin.AddrOfPinnedObject(), Count(poses));
            pin.Free();
            if (Done(count) <= poses.Length) return count;
            poses = new Pose[2 * count];
            return GetPoses(ref poses, fraction);
        }

        /// <summary>Null for one that has gone.</summary>
        public Agent GetAgent(AgentId id)
        {
            var found = ethogram_agent(it, (uint)id);
            if (found == IntPtr.Zero)
            {
                // This fails too if the fault is the simulation's: it is disposed of, or is calling a game's function.
                Done(ethogram_tick(it));
                return null;
            }
            var raw = Marshal.PtrToStructure<RawAgent>(found);
            var details = Marshal.PtrToStructure<RawDetails>(Done(ethogram_details(it, (uint)id)));
            return new Agent
            {
                Pose = raw.pose, WantedVelocity = raw.wanted, Radius = raw.radius,
                Red = raw.red, Green = raw.green, Blue = raw.blue, Alpha = raw.alpha,
                Kind = Text(raw.kind), Name = Text(raw.name), State = Text(raw.state), Speech = Text(raw.speech),
                Label = Text(details.label), Personality = Text(details.personality),
                Gaze = details.gaze, Awareness = details.awareness, Link = CrossingAt(details.link),
            };
        }

        static LinkCrossing CrossingAt(IntPtr link)
        {
            if (link == IntPtr.Zero) return null;
            var raw = Marshal.PtrToStructure<RawCrossing>(link);
            return new LinkCrossing { Name = Text(raw.name), From = raw.from, To = raw.to, Progress = raw.progress };
        }

        /// <summary>The corners of the path that an agent is following, from where it is. It may be empty.</summary>
        public Vector2[] GetPath(AgentId id) =>
            Items<Vector2>(Done(ethogram_path(it, (uint)id, out var count)), (int)count / 2);

        /// <summary>Why an agent is doing what it is doing, as several lines. The wording may change.</summary>
        public string Explain(AgentId id) => Text(Done(ethogram_explain(it, (uint)id)));

        /// <summary>The mind of one agent, or with None of the first 200, in the level's coordinates.</summary>
        public DebugOverlay GetOverlay(AgentId id = AgentId.None)
        {
            var raw = Marshal.PtrToStructure<RawOverlay>(Done(ethogram_overlay(it, (uint)id)));
            var texts = Array.ConvertAll(Items<RawText>(raw.texts, (int)raw.textCount), text => new DebugOverlay.Text
            {
                Words = Text(text.words), At = text.at,
                Red = text.red, Green = text.green, Blue = text.blue, Alpha = text.alpha,
            });
            return new DebugOverlay { Lines = Items<DebugOverlay.Line>(raw.lines, (int)raw.lineCount), Texts = texts };
        }

        public ulong Hash => Done(ethogram_hash(it));
        public ulong Tick => Done(ethogram_tick(it));
        public double Time => Done(ethogram_time(it));
        public double TickRate => Done(ethogram_tick_rate(it));
        public Dictionary<string, object> Measures => (Dictionary<string, object>)Read(ethogram_measures(it));
        public Dictionary<string, object> Doors => (Dictionary<string, object>)Read(ethogram_doors(it));
        /// <summary>Each is a list of its Shape, as a number, and then its numbers.</summary>
        public List<object> Obstacles => (List<object>)Read(ethogram_obstacles(it));

        public Vector2 Size
        {
            get { var size = new float[2]; Done(ethogram_size(it, size)); return new Vector2(size[0], size[1]); }
        }

        /// <summary>None if nobody has this name.</summary>
        public AgentId Find(string name) => (AgentId)Done(ethogram_find(it, Utf8(name)));

        public AgentId Spawn(string kind, Vector2? at = null, string name = null, string personality = null,
            Vector2? velocity = null, IDictionary parameters = null)
        {
            var options = SpawnOptions(at, name, personality, velocity, parameters);
            return (AgentId)Pass(options, value => ethogram_spawn(it, Utf8(kind), value));
        }

        /// <summary>Removes an agent, and returns it with its memory, state and personality, for Put.</summary>
        public byte[] Take(AgentId id) => Bytes(Done(ethogram_take(it, (uint)id, out var length)), length);

        /// <summary>Adds an agent that was taken from this scene or another.</summary>
        public AgentId Put(byte[] taken, Vector2? at = null, string name = null, string personality = null,
            Vector2? velocity = null, IDictionary parameters = null)
        {
            var options = SpawnOptions(at, name, personality, velocity, parameters);
            return (AgentId)Pass(options, value => ethogram_put(it, taken, Count(taken), value));
        }

        static object SpawnOptions(Vector2? at, string name, string personality, Vector2? velocity,
            IDictionary parameters)
        {
            var options = new Dictionary<string, object> { ["params"] = parameters };
            if (at != null) options["at"] = at;
            if (name != null) options["name"] = name;
            if (personality != null) options["personality"] = personality;
            if (velocity != null) options["velocity"] = velocity;
            return options;
        }

        /// <summary>Says where the game's own physics has a body. With no heading it turns as usual.</summary>
        public void MoveBody(AgentId id, Vector2 at, Vector2 velocity, Vector2 heading = default(Vector2))
        {
            var pose = new Pose { Id = id, Position = at, Velocity = velocity, Heading = heading };
            Done(ethogram_move_body(it, ref pose));
        }

        public void Remove(AgentId id) => Done(ethogram_remove(it, (uint)id));
        public void Place(AgentId id, Vector2 at) => Done(ethogram_place(it, (uint)id, at.x, at.y));
        public void Drive(AgentId id, Vector2 velocity) => Done(ethogram_drive(it, (uint)id, velocity.x, velocity.y));
        public void Release(AgentId id) => Done(ethogram_release(it, (uint)id));

        public object GetParam(AgentId id, string name) => Read(ethogram_param(it, (uint)id, Utf8(name)));
        public object GetMemory(AgentId id, string key) => Read(ethogram_memory(it, (uint)id, Utf8(key)));
        public void SetParam(AgentId id, string name, object value) =>
            Pass(value, given => ethogram_set_param(it, (uint)id, Utf8(name), given));
        public void SetParam(string kind, string name, object value) =>
            Pass(value, given => ethogram_set(it, Utf8(kind), Utf8(name), given));
        public void SetMemory(AgentId id, string key, object value) =>
            Pass(value, given => ethogram_set_memory(it, (uint)id, Utf8(key), given));
        public void Send(AgentId to, string name, object data = null) =>
            Pass(data, given => ethogram_send(it, (uint)to, Utf8(name), given));
        public void Broadcast(string to, string name, object data = null) =>
            Pass(data, given => ethogram_broadcast(it, Utf8(to), Utf8(name), given));

        public void SetKey(string name, bool isHeld) => Done(ethogram_set_key(it, Utf8(name), Flag(isHeld)));
        public void SetStick(Vector2 stick) => Done(ethogram_set_stick(it, stick.x, stick.y));
        public void SetMouse(Vector2? at) => Done(ethogram_set_mouse(it, Flag(at != null), at?.x ?? 0, at?.y ?? 0));
        public void SetDoor(string name, bool isOpen) => Done(ethogram_set_door(it, Utf8(name), Flag(isOpen)));
        public void SetLevel(Level level) => Done(level.Done(ethogram_set_level(it, level.it)));
        /// <summary>Adds or moves one, such as a crate. Shape.None takes it away.</summary>
        public void SetObstacle(string name, Shape shape, params float[] numbers) =>
            Done(ethogram_set_obstacle(it, Utf8(name), (uint)shape, numbers, Count(numbers)));

        /// <summary>Replaces one of Options.Files for the next Update, or with null removes it.</summary>
        public void SetFile(string path, byte[] bytes) => Done(ethogram_set_file(it, Utf8(path), bytes, Count(bytes)));
        public void Reload() => Done(ethogram_reload(it));
        public void Restart() => Done(ethogram_restart(it));
        public void Finish() => Done(ethogram_finish(it));
        public byte[] Save() => Bytes(Done(ethogram_save(it, out var length)), length);
        public Snapshot TakeSnapshot() => new Snapshot(Done(ethogram_snapshot(it)));
        public void Restore(Snapshot snapshot) => Done(snapshot.Done(ethogram_restore(it, snapshot.it)));
        public void StartRecording() => Done(ethogram_start_recording(it));
        public void StopRecording() => Done(ethogram_stop_recording(it));
        /// <summary>Write it as NAME.replay, and `ethogram NAME.replay` opens it in the studio.</summary>
        public byte[] GetReplay() => Bytes(Done(ethogram_replay(it, out var length)), length);

        object Read(IntPtr value) => Marshal.PtrToStructure<Value>(Done(value)).Read();
        T Pass<T>(object value, Func<IntPtr, T> call) => Done(Value.Passing(value, call));
    }

    [StructLayout(LayoutKind.Sequential)]
    struct Value
    {
        public const uint Nil = 0, Flag = 1, Number = 2, Text = 3, Point = 4, Agent = 5, List = 6, Map = 7;
        static readonly int Size = Marshal.SizeOf<Value>();

        public uint type;
        public AgentId agent;
        public double number;
        public Vector2 point;
        public IntPtr text, key, items;
        public UIntPtr count;

        public object Read()
        {
            var all = new List<Value>();
            for (var nth = 0; nth < (int)count; nth++) all.Add(Marshal.PtrToStructure<Value>(items + nth * Size));
            switch (type)
            {
                case Flag: return number != 0;
                case Number: return number;
                case Text: return Native.Text(text);
                case Point: return point;
                case Agent: return agent;
                case List: return all.ConvertAll(item => item.Read());
                case Map:
                    var map = new Dictionary<string, object>();
                    all.ForEach(item => map[Native.Text(item.key)] = item.Read());
                    return map;
                default: return null;
            }
        }

        public static T Passing<T>(object value, Func<IntPtr, T> call)
        {
            var pins = new List<GCHandle>();
            try { return call(Pin(new[] { Of(value, pins, 0) }, pins)); }
            finally { pins.ForEach(pin => pin.Free()); }
        }

        public static IntPtr Pin(Array array, List<GCHandle> pins)
        {
            pins.Add(GCHandle.Alloc(array, GCHandleType.Pinned));
            return pins[pins.Count - 1].AddrOfPinnedObject();
        }

        static Value Of(object value, List<GCHandle> pins, int depth)
        {
            if (depth > 64 || pins.Count > 200000)
                throw new EthogramException("this value is too deep or too large; does it hold itself?");
            if (value == null) return new Value();
            if (value is bool flag) return new Value { type = Flag, number = flag ? 1 : 0 };
            if (value is string text) return new Value { type = Text, text = Pin(Utf8(text), pins) };
            if (value is Vector2 point) return new Value { type = Point, point = point };
            if (value is AgentId agent) return new Value { type = Agent, agent = agent };
            if (value is IConvertible) return new Value { type = Number, number = Convert.ToDouble(value) };
            var items = new List<Value>();
            if (value is IDictionary map)
                foreach (DictionaryEntry entry in map)
                {
                    var item = Of(entry.Value, pins, depth + 1);
                    item.key = Pin(Utf8(entry.Key.ToString()), pins);
                    items.Add(item);
                }
            else if (value is IEnumerable list)
                foreach (var item in list) items.Add(Of(item, pins, depth + 1));
            else throw new EthogramException("a script cannot be given a " + value.GetType());
            var type = value is IDictionary ? Map : List;
            return new Value { type = type, items = Pin(items.ToArray(), pins), count = (UIntPtr)items.Count };
        }
    }

    static class Native
    {
        const string Name = "ethogram_c";

        [StructLayout(LayoutKind.Sequential)]
        public struct RawEvent
        {
            public uint type;
            public AgentId agent;
            public IntPtr name;
            public Value data;
        }

        [StructLayout(LayoutKind.Sequential)]
        public struct RawAgent
        {
            public Pose pose;
            public Vector2 wanted;
            public float radius;
            public byte red, green, blue, alpha;
            public IntPtr kind, name, state, speech;
        }

        [StructLayout(LayoutKind.Sequential)]
        public struct RawDetails
        {
            public IntPtr label, personality, link;
            public Vector2 gaze;
            public float awareness;
        }

        [StructLayout(LayoutKind.Sequential)]
        public struct RawCrossing
        {
            public IntPtr name;
            public Vector2 from, to;
            public float progress;
        }

        [StructLayout(LayoutKind.Sequential)]
        public struct RawText
        {
            public IntPtr words;
            public Vector2 at;
            public byte red, green, blue, alpha;
        }

        [StructLayout(LayoutKind.Sequential)]
        public struct RawOverlay
        {
            public IntPtr lines;
            public UIntPtr lineCount;
            public IntPtr texts;
            public UIntPtr textCount;
        }

        [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
        public delegate void Callback(IntPtr context, IntPtr arguments, UIntPtr count);
        [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
        public delegate IntPtr Reader(IntPtr context, IntPtr path, IntPtr length);

        public static byte Flag(bool flag) => (byte)(flag ? 1 : 0);
        public static UIntPtr Count(Array array) => (UIntPtr)(array?.Length ?? 0);

        public static T Check<T>(T result)
        {
            var failure = Text(ethogram_last_error());
            if (failure != null) throw new EthogramException(failure);
            return result;
        }

        public static byte[] Utf8(string text)
        {
            if (text?.IndexOf('\0') >= 0) throw new EthogramException("a text for a script cannot hold a NUL");
            return text == null ? null : Encoding.UTF8.GetBytes(text + '\0');
        }

        public static string Text(IntPtr text)
        {
            if (text == IntPtr.Zero) return null;
            var length = 0;
            while (Marshal.ReadByte(text, length) != 0) length++;
            return Encoding.UTF8.GetString(Bytes(text, (UIntPtr)length));
        }

        public static T[] Items<T>(IntPtr start, int count)
        {
            var items = new T[count];
            var size = Marshal.SizeOf<T>();
            for (var nth = 0; nth < count; nth++) items[nth] = Marshal.PtrToStructure<T>(start + nth * size);
            return items;
        }

        public static byte[] Bytes(IntPtr start, UIntPtr length)
        {
            var bytes = new byte[(int)length];
            Marshal.Copy(start, bytes, 0, bytes.Length);
            return bytes;
        }

        [DllImport(Name)] public static extern IntPtr ethogram_last_error();
        [DllImport(Name)] public static extern byte ethogram_answer(IntPtr value);
        [DllImport(Name)] public static extern byte ethogram_refuse(byte[] message);
        [DllImport(Name)] public static extern IntPtr ethogram_level_new(float width, float height);
        [DllImport(Name)] public static extern byte ethogram_level_add(
            IntPtr level, uint part, byte[] name, uint shape, float[] numbers, UIntPtr count);
        [DllImport(Name)] public static extern byte ethogram_level_tiles(
            IntPtr level, float width, float height, int[] cells, UIntPtr count);
        [DllImport(Name)] public static extern byte ethogram_level_marker(IntPtr level, byte[] name, float x, float y);
        [DllImport(Name)] public static extern byte ethogram_level_path(
            IntPtr level, byte[] name, float[] numbers, UIntPtr count, byte isLooped);
        [DllImport(Name)] public static extern byte ethogram_level_origin(IntPtr level, float x, float y);
        [DllImport(Name)] public static extern byte ethogram_level_link(
            IntPtr level, byte[] name, float[] ends, float seconds, byte isOneWay);
        [DllImport(Name)] public static extern byte ethogram_level_floor(
            IntPtr level, float[] numbers, UIntPtr count, uint[] corners, UIntPtr polygonCount,
            float margin, byte isWalled);
        [DllImport(Name)] public static extern void ethogram_level_free(IntPtr level);
        [DllImport(Name)] public static extern void ethogram_free(IntPtr it);
        [DllImport(Name)] public static extern IntPtr ethogram_loader_new(byte[] scenePath);
        [DllImport(Name)] public static extern byte ethogram_loader_file(
            IntPtr loader, byte[] path, byte[] bytes, UIntPtr length);
        [DllImport(Name)] public static extern byte ethogram_loader_archive(
            IntPtr loader, IntPtr[] paths, UIntPtr count, Reader reader, IntPtr context);
        [DllImport(Name)] public static extern byte ethogram_loader_seed(IntPtr loader, ulong seed);
        [DllImport(Name)] public static extern byte ethogram_loader_threads(IntPtr loader, uint threads);
        [DllImport(Name)] public static extern byte ethogram_loader_function(
            IntPtr loader, byte[] name, Callback function, IntPtr context);
        [DllImport(Name)] public static extern byte ethogram_loader_input(IntPtr loader, byte[] bytes, UIntPtr length);
        [DllImport(Name)] public static extern byte ethogram_loader_level(IntPtr loader, IntPtr level);
        [DllImport(Name)] public static extern IntPtr ethogram_loader_load(IntPtr loader);
        [DllImport(Name)] public static extern IntPtr ethogram_loader_resume(
            IntPtr loader, byte[] bytes, UIntPtr length);
        [DllImport(Name)] public static extern void ethogram_loader_free(IntPtr loader);
        [DllImport(Name)] public static extern UIntPtr ethogram_poses(
            IntPtr it, float fraction, IntPtr poses, UIntPtr room);
        [DllImport(Name)] public static extern IntPtr ethogram_agent(IntPtr it, uint id);
        [DllImport(Name)] public static extern IntPtr ethogram_details(IntPtr it, uint id);
        [DllImport(Name)] public static extern IntPtr ethogram_overlay(IntPtr it, uint id);
        [DllImport(Name)] public static extern IntPtr ethogram_explain(IntPtr it, uint id);
        [DllImport(Name)] public static extern IntPtr ethogram_path(IntPtr it, uint id, out UIntPtr count);
        [DllImport(Name)] public static extern uint ethogram_find(IntPtr it, byte[] name);
        [DllImport(Name)] public static extern uint ethogram_spawn(IntPtr it, byte[] kind, IntPtr options);
        [DllImport(Name)] public static extern byte ethogram_remove(IntPtr it, uint id);
        [DllImport(Name)] public static extern byte ethogram_place(IntPtr it, uint id, float x, float y);
        [DllImport(Name)] public static extern byte ethogram_drive(
            IntPtr it, uint id, float velocityX, float velocityY);
        [DllImport(Name)] public static extern byte ethogram_move_body(IntPtr it, ref Pose pose);
        [DllImport(Name)] public static extern byte ethogram_release(IntPtr it, uint id);
        [DllImport(Name)] public static extern IntPtr ethogram_param(IntPtr it, uint id, byte[] name);
        [DllImport(Name)] public static extern byte ethogram_set_param(IntPtr it, uint id, byte[] name, IntPtr value);
        [DllImport(Name)] public static extern byte ethogram_set(IntPtr it, byte[] kind, byte[] param, IntPtr value);
        [DllImport(Name)] public static extern IntPtr ethogram_memory(IntPtr it, uint id, byte[] key);
        [DllImport(Name)] public static extern byte ethogram_set_memory(IntPtr it, uint id, byte[] key, IntPtr value);
        [DllImport(Name)] public static extern IntPtr ethogram_next_event(IntPtr it);
        [DllImport(Name)] public static extern byte ethogram_send(IntPtr it, uint id, byte[] name, IntPtr value);
        [DllImport(Name)] public static extern byte ethogram_broadcast(IntPtr it, byte[] to, byte[] name, IntPtr value);
        [DllImport(Name)] public static extern void ethogram_step(IntPtr it);
        [DllImport(Name)] public static extern uint ethogram_update(IntPtr it, double seconds);
        [DllImport(Name)] public static extern float ethogram_tick_fraction(IntPtr it);
        [DllImport(Name)] public static extern ulong ethogram_hash(IntPtr it);
        [DllImport(Name)] public static extern ulong ethogram_tick(IntPtr it);
        [DllImport(Name)] public static extern double ethogram_time(IntPtr it);
        [DllImport(Name)] public static extern double ethogram_tick_rate(IntPtr it);
        [DllImport(Name)] public static extern byte ethogram_size(IntPtr it, [Out] float[] size);
        [DllImport(Name)] public static extern byte ethogram_restart(IntPtr it);
        [DllImport(Name)] public static extern byte ethogram_finish(IntPtr it);
        [DllImport(Name)] public static extern IntPtr ethogram_measures(IntPtr it);
        [DllImport(Name)] public static extern byte ethogram_set_key(IntPtr it, byte[] name, byte isHeld);
        [DllImport(Name)] public static extern byte ethogram_set_stick(IntPtr it, float x, float y);
        [DllImport(Name)] public static extern byte ethogram_set_mouse(IntPtr it, byte isThere, float x, float y);
        [DllImport(Name)] public static extern byte ethogram_set_level(IntPtr it, IntPtr level);
        [DllImport(Name)] public static extern byte ethogram_set_obstacle(
            IntPtr it, byte[] name, uint shape, float[] numbers, UIntPtr count);
        [DllImport(Name)] public static extern IntPtr ethogram_obstacles(IntPtr it);
        [DllImport(Name)] public static extern byte ethogram_set_door(IntPtr it, byte[] name, byte isOpen);
        [DllImport(Name)] public static extern IntPtr ethogram_doors(IntPtr it);
        [DllImport(Name)] public static extern byte ethogram_poll_reload(IntPtr it);
        [DllImport(Name)] public static extern byte ethogram_reload(IntPtr it);
        [DllImport(Name)] public static extern byte ethogram_set_file(
            IntPtr it, byte[] path, byte[] bytes, UIntPtr length);
        [DllImport(Name)] public static extern IntPtr ethogram_save(IntPtr it, out UIntPtr length);
        [DllImport(Name)] public static extern IntPtr ethogram_take(IntPtr it, uint id, out UIntPtr length);
        [DllImport(Name)] public static extern uint ethogram_put(
            IntPtr it, byte[] bytes, UIntPtr length, IntPtr options);
        [DllImport(Name)] public static extern IntPtr ethogram_snapshot(IntPtr it);
        [DllImport(Name)] public static extern byte ethogram_restore(IntPtr it, IntPtr snapshot);
        [DllImport(Name)] public static extern void ethogram_snapshot_free(IntPtr snapshot);
        [DllImport(Name)] public static extern byte ethogram_start_recording(IntPtr it);
        [DllImport(Name)] public static extern byte ethogram_stop_recording(IntPtr it);
        [DllImport(Name)] public static extern IntPtr ethogram_replay(IntPtr it, out UIntPtr length);
    }
}
