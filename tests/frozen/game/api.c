// A program that uses the whole C library. It must compile and pass, unchanged, with every later release.
// It is given a scene on disk, and prints that scene's hash after 120 ticks.

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ethogram.h"

#define CHECK(holds) \
    ((holds) ? (void)0 : (fprintf(stderr, "line %d: %s\n%s\n", __LINE__, #holds, error()), exit(1)))
#define NUMBER(it) (&(EthogramValue){.type = ETHOGRAM_NUMBER, .number = it})
#define COUNT(array) (sizeof array / sizeof *array)

// Bindings in other languages have these written out.
_Static_assert(sizeof(void *) != 8 || (sizeof(EthogramValue) == 56 && offsetof(EthogramValue, text) == 24), "");
_Static_assert(sizeof(void *) != 8 || (sizeof(EthogramAgent) == 80 && offsetof(EthogramAgent, kind) == 48), "");
_Static_assert(sizeof(void *) != 8 || offsetof(EthogramEvent, data) == 16, "");
_Static_assert(sizeof(EthogramPose) == 28 && ETHOGRAM_NIL == 0 && ETHOGRAM_MAP == 7 && ETHOGRAM_ERROR == 10, "");

static const char *SCENE = "(tick_rate: 50, director: \"rules\", agents: [(kind: \"cat\", name: \"tom\", at: \"mat\")])";
static const char *CAT = "return agent { params = { pace = 10 }, personalities = { quick = { pace = 90 } },\n"
                         "body = { radius = 4 }, look = { color = 'red' }, states = { idle = {} }, on = {\n"
                         "poke = function(me, it) me:say 'mew' me:send('mew', { to = 'game', data = game.echo(it.data) }) end,\n"
                         "fail = function() game.echo() end } }";
static const char *RULES = "return director { start = function() print 'begun' end,\n"
                           "think = function() if world:held 'space' then world:win 'Done' end end,\n"
                           "finish = function() world:record('lean', world.move.x) end }";

static const char *error(void) { return ethogram_last_error() ? ethogram_last_error() : ""; }
static bool is(const char *text, const char *expected) { return text && !strcmp(text, expected); }

static void echo(void *calls, const EthogramValue *arguments, size_t count) {
    ++*(int *)calls;
    CHECK(count ? ethogram_answer(&arguments[0]) : ethogram_refuse("give me something"));
}

static bool add_file(EthogramLoader *loader, const char *path, const char *text) {
    return ethogram_loader_file(loader, path, (const uint8_t *)text, strlen(text));
}

static const EthogramEvent *next(EthogramSimulation *simulation, uint32_t type) {
    const EthogramEvent *event;
    while ((event = ethogram_next_event(simulation)) && event->type != type) {}
    CHECK(event);
    return event;
}

static EthogramLevel *level_of(float width) {
    EthogramLevel *level = ethogram_level_new(width, 300);
    float circle[] = {300, 50, 5}, line[] = {300, 90, 300, 99}, rect[] = {300, 150, 9, 9}, corners[] = {9, 9, 19, 9, 9, 19};
    CHECK(ethogram_level_tiles(level, 10, 10, (int32_t[]){20, 0, 21, 0}, 4));
    CHECK(ethogram_level_add(level, ETHOGRAM_WALL, NULL, ETHOGRAM_CIRCLE, circle, 3));
    CHECK(ethogram_level_add(level, ETHOGRAM_SCREEN, NULL, ETHOGRAM_LINE, line, 4));
    CHECK(ethogram_level_add(level, ETHOGRAM_PIT, NULL, ETHOGRAM_POLYGON, corners, 6));
    CHECK(ethogram_level_add(level, ETHOGRAM_DOOR, "flap", ETHOGRAM_RECT, rect, 4));
    CHECK(ethogram_level_add(level, ETHOGRAM_ZONE, "porch", ETHOGRAM_RECT, rect, 4));
    CHECK(ethogram_level_marker(level, "mat", 100, 100) && ethogram_level_path(level, "round", corners, 6, true));
    return level;
}

static void read_the_start(EthogramSimulation *simulation) {
    float size[2];
    CHECK(ethogram_size(simulation, size) && size[0] == 400 && ethogram_tick_rate(simulation) == 50);
    CHECK(is(next(simulation, ETHOGRAM_SPAWNED)->name, "cat") && is(next(simulation, ETHOGRAM_ENTERED)->name, "idle"));
    CHECK(is(next(simulation, ETHOGRAM_PRINTED)->name, "begun") && !ethogram_next_event(simulation) && !*error());
    const EthogramAgent *tom = ethogram_agent(simulation, ethogram_find(simulation, "tom"));
    CHECK(tom->pose.id == 1 && tom->pose.x == 100 && tom->radius == 4 && tom->colour[0] == 255 && tom->colour[1] == 0);
    CHECK(is(tom->kind, "cat") && is(tom->name, "tom") && is(tom->state, "idle") && !tom->speech);
    CHECK(ethogram_param(simulation, 1, "pace")->number == 20);
    const EthogramValue *obstacles = ethogram_obstacles(simulation), *tiles = obstacles->items[0].items;
    CHECK(obstacles->count == 4 && tiles[0].number == ETHOGRAM_RECT && tiles[1].number == 210 && tiles[3].number == 20);
}

static void talk(EthogramSimulation *simulation) {
    EthogramValue list[] = {{.type = ETHOGRAM_FLAG, .number = 1}, {.type = ETHOGRAM_TEXT, .text = "caf\xc3\xa9"}};
    EthogramValue items[] = {{.key = "at", .type = ETHOGRAM_POINT, .x = 1, .y = 2},
                             {.key = "list", .type = ETHOGRAM_LIST, .items = list, .count = 2},
                             {.key = "who", .type = ETHOGRAM_AGENT, .agent = 1}};
    CHECK(ethogram_send(simulation, 1, "poke", &(EthogramValue){.type = ETHOGRAM_MAP, .items = items, .count = 3}));
    CHECK(ethogram_broadcast(simulation, "cat", "fail", NULL) && ethogram_update(simulation, 0.05) == 2);
    CHECK(ethogram_tick(simulation) == 2 && ethogram_time(simulation) == 0.04 && ethogram_tick_fraction(simulation) == 0.5f);
    const EthogramEvent *mew = next(simulation, ETHOGRAM_MESSAGE);
    CHECK(is(ethogram_agent(simulation, mew->agent)->speech, "mew") && is(mew->name, "mew") && mew->data.count == 3);
    const EthogramValue *got = mew->data.items;
    CHECK(is(got[0].key, "at") && got[0].y == 2 && got[2].type == ETHOGRAM_AGENT && got[2].agent == 1);
    CHECK(got[1].items[0].type == ETHOGRAM_FLAG && is(got[1].items[1].text, "caf\xc3\xa9"));
    const char *failure = next(simulation, ETHOGRAM_ERROR)->name;
    CHECK(strstr(failure, "give me something") && strstr(failure, "cat.lua:4"));
    CHECK(ethogram_broadcast(simulation, "cat", "unheard", NULL) && next(simulation, ETHOGRAM_WARNING));
}

static void change(EthogramSimulation *simulation) {
    EthogramValue options[] = {{.key = "at", .type = ETHOGRAM_POINT, .x = 50, .y = 60},
                               {.key = "personality", .type = ETHOGRAM_TEXT, .text = "quick"}};
    uint32_t kit = ethogram_spawn(simulation, "cat", &(EthogramValue){.type = ETHOGRAM_MAP, .items = options, .count = 2});
    CHECK(kit == 2 && ethogram_agent(simulation, kit)->pose.y == 60);
    CHECK(ethogram_set(simulation, "cat", "pace", NUMBER(30)) && ethogram_set_param(simulation, kit, "pace", NUMBER(40)));
    CHECK(ethogram_param(simulation, 1, "pace")->number == 30 && ethogram_param(simulation, kit, "pace")->number == 40);
    CHECK(ethogram_set_memory(simulation, kit, "lives", NUMBER(9)) && ethogram_memory(simulation, kit, "lives")->number == 9);
    CHECK(ethogram_place(simulation, kit, 50, 50) && ethogram_drive(simulation, kit, 100, 0));
    CHECK(ethogram_move_body(simulation, &(EthogramPose){.id = 1, .x = 7, .y = 80, .velocity_x = 5, .heading_y = -1}));
    CHECK(ethogram_set_obstacle(simulation, "crate", ETHOGRAM_CIRCLE, (float[]){90, 200, 5}, 3));
    CHECK(ethogram_obstacles(simulation)->count == 5 && ethogram_set_obstacle(simulation, "crate", 0, NULL, 0));
    CHECK(ethogram_set_door(simulation, "flap", true) && ethogram_doors(simulation)->items[0].number == 1);
    CHECK(ethogram_set_key(simulation, "space", true) && ethogram_set_stick(simulation, 0.5f, 0));
    CHECK(ethogram_set_mouse(simulation, true, 1, 1));
    ethogram_step(simulation);

    EthogramPose poses[3] = {0};
    CHECK(ethogram_poses(simulation, 0.5f, poses, 1) == 2 && poses[1].id == 0 && poses[0].heading_y == -1);
    CHECK(ethogram_poses(simulation, 0.5f, poses, COUNT(poses)) == 2 && poses[0].x == 7 && poses[1].x == 51);
    CHECK(ethogram_agent(simulation, 1)->wanted_x == 5 && ethogram_release(simulation, 1));
    CHECK(is(next(simulation, ETHOGRAM_DOOR_MOVED)->name, "flap") && next(simulation, ETHOGRAM_ENDED)->data.number == 1);
    CHECK(ethogram_remove(simulation, kit) && next(simulation, ETHOGRAM_REMOVED)->agent == kit);
    CHECK(ethogram_finish(simulation) && ethogram_measures(simulation)->items[0].number == 0.5);
}

int main(int count, char **words) {
    int calls = 0;
    EthogramLevel *level = level_of(400), *wider = level_of(500);
    EthogramLoader *loader = ethogram_loader_new("s.ron");
    CHECK(add_file(loader, "s.ron", SCENE) && add_file(loader, "cat.lua", CAT) && add_file(loader, "rules.lua", RULES));
    CHECK(ethogram_loader_seed(loader, 3) && ethogram_loader_threads(loader, 1) && ethogram_loader_input(loader, NULL, 0));
    CHECK(ethogram_loader_set(loader, "cat", "pace", NUMBER(20)) && ethogram_loader_level(loader, level));
    CHECK(ethogram_loader_function(loader, "echo", echo, &calls));
    ethogram_level_free(level);
    EthogramSimulation *simulation = ethogram_loader_load(loader);
    CHECK(simulation && ethogram_start_recording(simulation));
    read_the_start(simulation);

    size_t length, replay_length;
    uint64_t hash = ethogram_hash(simulation);
    EthogramSnapshot *snapshot = ethogram_snapshot(simulation);
    const uint8_t *save = ethogram_save(simulation, &length);
    talk(simulation);
    change(simulation);
    CHECK(calls == 2 && !memcmp(ethogram_replay(simulation, &replay_length), "ETHOPLAY", 8) && replay_length > length);
    CHECK(ethogram_stop_recording(simulation) && ethogram_hash(simulation) != hash);
    EthogramSimulation *resumed = ethogram_loader_resume(loader, save, length);
    CHECK(ethogram_restore(simulation, snapshot) && ethogram_hash(simulation) == hash && ethogram_hash(resumed) == hash);

    CHECK(!ethogram_poll_reload(simulation) && ethogram_set_file(simulation, "cat.lua", (const uint8_t *)"\n\nif", 4));
    CHECK(ethogram_poll_reload(simulation) && !ethogram_reload(simulation) && strstr(error(), "cat.lua:3"));
    CHECK(ethogram_set_level(simulation, wider) && ethogram_restart(simulation) && next(simulation, ETHOGRAM_RESTARTED));
    ethogram_free(simulation);
    ethogram_free(resumed);
    ethogram_snapshot_free(snapshot);
    ethogram_loader_free(loader);
    ethogram_level_free(wider);

    CHECK(count == 2 && (simulation = ethogram_load(words[1])));
    for (int tick = 0; tick < 120; tick++) ethogram_step(simulation);
    printf("%016" PRIx64 "\n", ethogram_hash(simulation));
    ethogram_free(simulation);
    return 0;
}
