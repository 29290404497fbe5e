// Ethogram as a C library. This file is generated: `ETHOGRAM_BLESS=1 cargo test header`.
//
// - A function that fails returns false, NULL or 0, and `ethogram_last_error` says why. That includes a NULL where
//   there must be something, a handle that has been freed, and text that is not UTF-8.
// - Any other pointer must lead to as much as it is said to. All that is passed in is copied.
// - What a function returns is the library's, and lasts until this thread next calls the same function.
// - Any thread may use any handle. Calls on one handle take turns.
// - Lengths are in world units from the top left, with y pointing down. No agent has the id 0.

#ifndef ETHOGRAM_H
#define ETHOGRAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The `type` of a value: `nil`.
#define ETHOGRAM_NIL 0

// `true`, unless `number` is 0.
#define ETHOGRAM_FLAG 1

// It is in `number`.
#define ETHOGRAM_NUMBER 2

// It is in `text`.
#define ETHOGRAM_TEXT 3

// A `vec`, in `x` and `y`.
#define ETHOGRAM_POINT 4

// Its id is in `agent`.
#define ETHOGRAM_AGENT 5

// A table of `count` `items`, in order.
#define ETHOGRAM_LIST 6

// A table of `count` `items`, each with a `key`.
#define ETHOGRAM_MAP 7

// A `shape`, with its `numbers`: x and y of the centre, and the radius.
#define ETHOGRAM_CIRCLE 1

// x and y of each end.
#define ETHOGRAM_LINE 2

// x and y of the centre, the width and the height.
#define ETHOGRAM_RECT 3

// x and y of each corner.
#define ETHOGRAM_POLYGON 4

// A `part` of a level that stops movement and sight.
#define ETHOGRAM_WALL 1

// It stops only sight.
#define ETHOGRAM_SCREEN 2

// It stops only movement.
#define ETHOGRAM_PIT 3

// It has a name, and starts shut.
#define ETHOGRAM_DOOR 4

// An area with a name.
#define ETHOGRAM_ZONE 5

// The `type` of an event: `agent` is there that was not, and `name` is its kind.
#define ETHOGRAM_SPAWNED 1

// `agent` has gone.
#define ETHOGRAM_REMOVED 2

// `agent` is in the state `name`.
#define ETHOGRAM_ENTERED 3

// The door `name` has opened or shut, and `data` is whether it is open.
#define ETHOGRAM_DOOR_MOVED 4

// `data` is whether the game is won, and `name` is what the script said.
#define ETHOGRAM_ENDED 5

// The scene has started again, and everyone has just been removed.
#define ETHOGRAM_RESTARTED 6

// `agent`, or with 0 the director, has sent the message `name` to "game", with `data`.
#define ETHOGRAM_MESSAGE 7

// `name` is a line that a script has printed, or news such as a reload.
#define ETHOGRAM_PRINTED 8

// `name` is a warning, with its file and line.
#define ETHOGRAM_WARNING 9

// `name` is an error, with its file and line. The rest of the run goes on.
#define ETHOGRAM_ERROR 10

// What a level's file would hold, made from the game's own map. A mistake in one is reported when it is used.
typedef struct EthogramLevel EthogramLevel;

// Where a scene comes from, and what to change about it.
typedef struct EthogramLoader EthogramLoader;

// A running scene.
typedef struct EthogramSimulation EthogramSimulation;

// A moment of one simulation, in memory.
typedef struct EthogramSnapshot EthogramSnapshot;

// Only the fields that its `type` names are read. A NULL in place of one is `nil`.
typedef struct EthogramValue {
  uint32_t type;
  uint32_t agent;
  double number;
  float x;
  float y;
  const char *text;
  const char *key;
  const struct EthogramValue *items;
  size_t count;
} EthogramValue;

// It returns a file's bytes and writes their `length`, or returns NULL if it cannot. They are copied at once. It runs
// on the thread that is calling the loader or the simulation, and must return: no exception or `longjmp` may leave it.
typedef const uint8_t *(*EthogramReader)(void *context, const char *path, size_t *length);

// It runs on the thread that is calling the simulation, and must return: no exception or `longjmp` may leave it. It
// gives `nil`, unless it calls `ethogram_answer` or `ethogram_refuse`.
typedef void (*EthogramFunction)(void *context, const struct EthogramValue *arguments, size_t count);

// Where to draw one agent. Its heading is a unit vector.
typedef struct EthogramPose {
  uint32_t id;
  float x;
  float y;
  float velocity_x;
  float velocity_y;
  float heading_x;
  float heading_y;
} EthogramPose;

// One agent, as it is now.
typedef struct EthogramAgent {
  struct EthogramPose pose;
  // For a body that the game moves, the velocity that its steering asks for.
  float wanted_x;
  float wanted_y;
  float radius;
  // Red, green, blue and opacity.
  uint8_t colour[4];
  const char *kind;
  // This and the rest are NULL if it has none.
  const char *name;
  const char *state;
  const char *speech;
} EthogramAgent;

// A body stays on a link until the game has moved it to the far end. Its wanted velocity is zero until `progress` is
// 1, and then points straight there.
typedef struct EthogramCrossing {
  const char *name;
  float from_x;
  float from_y;
  float to_x;
  float to_y;
  // From 0 to 1, over the link's seconds.
  float progress;
} EthogramCrossing;

// More about one agent. A later release may add fields at the end.
typedef struct EthogramDetails {
  // This and the next two are NULL if it has none.
  const char *label;
  const char *personality;
  // For a body that the game moves, the off-mesh link that it is on.
  const struct EthogramCrossing *link;
  // The middle of its field of view, as a unit vector.
  float gaze_x;
  float gaze_y;
  // From 0 to 1, as the studio's meter shows it.
  float awareness;
} EthogramDetails;

// A thin line. Its colour is red, green, blue and opacity.
typedef struct EthogramLine {
  float from_x;
  float from_y;
  float to_x;
  float to_y;
  uint8_t colour[4];
} EthogramLine;

// Words, centred on a point.
typedef struct EthogramText {
  const char *text;
  float x;
  float y;
  uint8_t colour[4];
} EthogramText;

// What a debug overlay shows, in world units.
typedef struct EthogramOverlay {
  const struct EthogramLine *lines;
  size_t line_count;
  const struct EthogramText *texts;
  size_t text_count;
} EthogramOverlay;

// Something that has happened. Pass over a `type` that you do not know, since there may be more.
typedef struct EthogramEvent {
  uint32_t type;
  uint32_t agent;
  const char *name;
  struct EthogramValue data;
} EthogramEvent;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Why this thread's last call failed, with the file and line if there is one, or NULL if it did not fail. It lasts until
// the next call that is not to free something. Errors in running scripts do not fail a call, and come as events.
const char *ethogram_last_error(void);

// Inside a game's function, says what it gives the script.
bool ethogram_answer(const struct EthogramValue *value);

// Inside a game's function, makes it an error at the script's line.
bool ethogram_refuse(const char *message);

// An empty level of this size.
struct EthogramLevel *ethogram_level_new(float width, float height);

// Says where its top left corner is, if not at (0, 0). It may be negative. Nothing in the level is moved.
bool ethogram_level_origin(struct EthogramLevel *level, float x, float y);

// Adds a wall, a screen, a pit, a door or a zone. Only the last two have a `name`.
bool ethogram_level_add(struct EthogramLevel *level,
                        uint32_t part,
                        const char *name,
                        uint32_t shape,
                        const float *numbers,
                        size_t count);

// Adds walls on a grid of tiles of this size. `cells` has `count` numbers: a column and a row for each wall.
bool ethogram_level_tiles(struct EthogramLevel *level, float width, float height, const int32_t *cells, size_t count);

// Adds a point with a name.
bool ethogram_level_marker(struct EthogramLevel *level, const char *name, float x, float y);

// Adds a path. `numbers` has x and y of each point.
bool ethogram_level_path(struct EthogramLevel *level,
                         const char *name,
                         const float *numbers,
                         size_t count,
                         bool is_looped);

// Adds an off-mesh link, which takes `seconds` to cross. `ends` is four numbers: x and y of each end.
bool ethogram_level_link(struct EthogramLevel *level,
                         const char *name,
                         const float *ends,
                         float seconds,
                         bool is_one_way);

// Adds ground that can be walked on, such as a navmesh. All the rest of the level then stops movement, and sight too
// if `is_walled`. `numbers` has x and y of each corner of each polygon, and `corners` says how many corners each
// polygon has. `margin` is how far the navmesh keeps from the walls, and the floor is grown back by that.
bool ethogram_level_floor(struct EthogramLevel *level,
                          const float *numbers,
                          size_t count,
                          const uint32_t *corners,
                          size_t polygon_count,
                          float margin,
                          bool is_walled);

// Whatever it was given to keeps a copy.
void ethogram_level_free(struct EthogramLevel *level);

// Loads a scene file and the scripts that it names. A loader has more choices.
struct EthogramSimulation *ethogram_load(const char *scene_path);

// Ends a simulation.
void ethogram_free(struct EthogramSimulation *simulation);

// A loader for a scene on disk or, once it has been given any file, among those.
struct EthogramLoader *ethogram_loader_new(const char *scene_path);

// Gives it a file from the game's own archive, by a relative path such as "behaviours/guard.lua".
bool ethogram_loader_file(struct EthogramLoader *loader, const char *path, const uint8_t *bytes, size_t length);

// Gives it the game's whole archive: `count` relative `paths`, and a `reader` that is passed `context`. Only the files
// that are needed are read, from inside any call that loads a script, reloads or records, for as long as the loader or
// any of its simulations lasts.
bool ethogram_loader_archive(struct EthogramLoader *loader,
                             const char *const *paths,
                             size_t count,
                             EthogramReader reader,
                             void *context);

// Overrides the scene's seed.
bool ethogram_loader_seed(struct EthogramLoader *loader, uint64_t seed);

// How many threads steer a large scene; one for each core if not set. The run is the same with any number.
bool ethogram_loader_threads(struct EthogramLoader *loader, uint32_t threads);

// Overrides a param for every agent of a kind.
bool ethogram_loader_set(struct EthogramLoader *loader,
                         const char *kind,
                         const char *param,
                         const struct EthogramValue *value);

// Gives scripts a function, which they call as `game.name(...)`. It is passed `context`.
bool ethogram_loader_function(struct EthogramLoader *loader,
                              const char *name,
                              EthogramFunction function,
                              void *context);

// Plays a recording of keys in place of the scene's `input`. An empty one leaves the controls to the game.
bool ethogram_loader_input(struct EthogramLoader *loader, const uint8_t *bytes, size_t length);

// Uses the game's level in place of the scene's.
bool ethogram_loader_level(struct EthogramLoader *loader, const struct EthogramLevel *level);

// Starts a simulation. A loader may start any number.
struct EthogramSimulation *ethogram_loader_load(const struct EthogramLoader *loader);

// Carries on from what `ethogram_save` gave, under the files as they are now.
struct EthogramSimulation *ethogram_loader_resume(const struct EthogramLoader *loader,
                                                  const uint8_t *bytes,
                                                  size_t length);

// What it has started goes on.
void ethogram_loader_free(struct EthogramLoader *loader);

// Writes every agent's pose in id order, as far as there is `room`, and returns how many agents there are. `fraction`
// is the share of the way through the latest tick: 1 is where they are now.
size_t ethogram_poses(const struct EthogramSimulation *simulation,
                      float fraction,
                      struct EthogramPose *poses,
                      size_t room);

// One agent. It is an error if it has been removed.
const struct EthogramAgent *ethogram_agent(const struct EthogramSimulation *simulation, uint32_t id);

// The rest of what can be read of one. It is an error if it has been removed.
const struct EthogramDetails *ethogram_details(const struct EthogramSimulation *simulation, uint32_t id);

// The id of the agent with this name, or 0 if there is none.
uint32_t ethogram_find(const struct EthogramSimulation *simulation, const char *name);

// Adds an agent, and returns its id. `options` is NULL, or a map with any of "at" and "velocity", which are points;
// "name" and "personality", which are texts; and "params", which is a map.
uint32_t ethogram_spawn(struct EthogramSimulation *simulation, const char *kind, const struct EthogramValue *options);

// Removes an agent, and runs its `exit` functions.
bool ethogram_remove(struct EthogramSimulation *simulation, uint32_t id);

// Puts an agent somewhere else, or as near as obstacles allow.
bool ethogram_place(struct EthogramSimulation *simulation, uint32_t id, float x, float y);

// Takes over an agent's steering, and sets its velocity. It still slides along obstacles.
bool ethogram_drive(struct EthogramSimulation *simulation, uint32_t id, float velocity_x, float velocity_y);

// Says where the game's own physics has a body. From then on no tick moves it, and its steering is only a wish. With
// a heading of zero it turns as usual.
bool ethogram_move_body(struct EthogramSimulation *simulation, const struct EthogramPose *pose);

// Gives an agent back to its script, after either of those.
bool ethogram_release(struct EthogramSimulation *simulation, uint32_t id);

// The value that a param has for an agent.
const struct EthogramValue *ethogram_param(const struct EthogramSimulation *simulation, uint32_t id, const char *name);

// Overrides a param for one agent. It is cheap.
bool ethogram_set_param(struct EthogramSimulation *simulation,
                        uint32_t id,
                        const char *name,
                        const struct EthogramValue *value);

// Overrides a param for every agent of a kind. It is not for every frame.
bool ethogram_set(struct EthogramSimulation *simulation,
                  const char *kind,
                  const char *param,
                  const struct EthogramValue *value);

// One entry of an agent's `memory`, down to three tables deep.
const struct EthogramValue *ethogram_memory(const struct EthogramSimulation *simulation, uint32_t id, const char *key);

// Sets one.
bool ethogram_set_memory(struct EthogramSimulation *simulation,
                         uint32_t id,
                         const char *key,
                         const struct EthogramValue *value);

// The mind of one agent, or with 0 of the first 200: each one's body, path, view cone, state and label, and all
// that scripts have drawn with `draw`.
const struct EthogramOverlay *ethogram_overlay(struct EthogramSimulation *simulation, uint32_t id);

// Why an agent is doing what it is doing, as several lines of text. The wording may change.
const char *ethogram_explain(struct EthogramSimulation *simulation, uint32_t id);

// x and y of each corner of the path that an agent is following, from where it is to its goal. It writes the `count`
// of numbers, which is 0 if there is no path.
const float *ethogram_path(struct EthogramSimulation *simulation, uint32_t id, size_t *count);

// The next event, or NULL if there is none. The first ones tell of every living agent, its state, and each open door.
const struct EthogramEvent *ethogram_next_event(struct EthogramSimulation *simulation);

// Sends a message to one agent's `on` handlers. It arrives in the next tick.
bool ethogram_send(struct EthogramSimulation *simulation,
                   uint32_t id,
                   const char *name,
                   const struct EthogramValue *value);

// Sends one to a kind, a tag, a name or "director".
bool ethogram_broadcast(struct EthogramSimulation *simulation,
                        const char *to,
                        const char *name,
                        const struct EthogramValue *value);

// Advances by one tick.
void ethogram_step(struct EthogramSimulation *simulation);

// Lets a frame's seconds pass, and returns how many ticks that ran. After a stall it catches up by a quarter of a
// second at most.
uint32_t ethogram_update(struct EthogramSimulation *simulation, double seconds);

// The share of a tick that `ethogram_update` has left over, to give to `ethogram_poses`.
float ethogram_tick_fraction(const struct EthogramSimulation *simulation);

// A digest of the tick and of every agent. The command line prints the same one, in hexadecimal.
uint64_t ethogram_hash(const struct EthogramSimulation *simulation);

// Ticks finished.
uint64_t ethogram_tick(const struct EthogramSimulation *simulation);

// Seconds since the start.
double ethogram_time(const struct EthogramSimulation *simulation);

// Ticks a second.
double ethogram_tick_rate(const struct EthogramSimulation *simulation);

// Writes two numbers: the world's width and height.
bool ethogram_size(const struct EthogramSimulation *simulation, float *size);

// Starts again from tick 0.
bool ethogram_restart(struct EthogramSimulation *simulation);

// Runs the director's `finish`.
bool ethogram_finish(struct EthogramSimulation *simulation);

// A map of what scripts have recorded with `world:record`.
const struct EthogramValue *ethogram_measures(const struct EthogramSimulation *simulation);

// Presses a key or lets it go, by a name such as "w", "space" or "mouse_left". It may be called on every frame.
bool ethogram_set_key(struct EthogramSimulation *simulation, const char *name, bool is_held);

// Sets a gamepad's stick, which adds to `world.move`. Each part is from -1 to 1.
bool ethogram_set_stick(struct EthogramSimulation *simulation, float x, float y);

// Sets where the target "mouse" is, or that it is nowhere.
bool ethogram_set_mouse(struct EthogramSimulation *simulation, bool is_there, float x, float y);

// Changes the level under the living agents.
bool ethogram_set_level(struct EthogramSimulation *simulation, const struct EthogramLevel *level);

// Adds or moves one obstacle, such as a crate. A `shape` of 0 takes it away.
bool ethogram_set_obstacle(struct EthogramSimulation *simulation,
                           const char *name,
                           uint32_t shape,
                           const float *numbers,
                           size_t count);

// A list of the obstacles, without the doors. Each is a list of its `shape` and then its `numbers`.
const struct EthogramValue *ethogram_obstacles(const struct EthogramSimulation *simulation);

// Opens or shuts a door.
bool ethogram_set_door(struct EthogramSimulation *simulation, const char *name, bool is_open);

// A map from each door's name to whether it is open.
const struct EthogramValue *ethogram_doors(const struct EthogramSimulation *simulation);

// Reloads if a file has changed, and says whether one has. It is cheap enough for every frame. A broken file leaves
// the last good version running, and comes as an event.
bool ethogram_poll_reload(struct EthogramSimulation *simulation);

// Reads the files again now.
bool ethogram_reload(struct EthogramSimulation *simulation);

// Replaces one of the files that the loader was given, for the next reload. With `bytes` NULL it removes it.
bool ethogram_set_file(struct EthogramSimulation *simulation, const char *path, const uint8_t *bytes, size_t length);

// The present moment as bytes, for `ethogram_loader_resume`. It writes their `length`.
const uint8_t *ethogram_save(struct EthogramSimulation *simulation, size_t *length);

// Removes an agent, and returns it as bytes for `ethogram_put`: its kind, name, personality, own params, state, tags
// and memory. It writes their `length`. The agent's `exit` functions do not run.
const uint8_t *ethogram_take(struct EthogramSimulation *simulation, uint32_t id, size_t *length);

// Adds an agent that was taken from this scene or another, and returns its id. `options` are as for `ethogram_spawn`.
uint32_t ethogram_put(struct EthogramSimulation *simulation,
                      const uint8_t *bytes,
                      size_t length,
                      const struct EthogramValue *options);

// Copies the present moment, more quickly than a save.
struct EthogramSnapshot *ethogram_snapshot(struct EthogramSimulation *simulation);

// Goes back to one.
bool ethogram_restore(struct EthogramSimulation *simulation, const struct EthogramSnapshot *snapshot);

// It may outlast its simulation.
void ethogram_snapshot_free(struct EthogramSnapshot *snapshot);

// Starts to record all that the game does, and drops any earlier recording.
bool ethogram_start_recording(struct EthogramSimulation *simulation);

// Stops, and drops what there is.
bool ethogram_stop_recording(struct EthogramSimulation *simulation);

// What has been recorded so far. Write it as NAME.replay, and `ethogram NAME.replay` opens it in the studio.
const uint8_t *ethogram_replay(const struct EthogramSimulation *simulation, size_t *length);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* ETHOGRAM_H */
