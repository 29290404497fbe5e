// What a careless host does. Each is an error, and the simulation runs on.

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ethogram.h"

#define FAILS(call, words) ((void)(call), fails(#call, words))

static void fails(const char *call, const char *words) {
    if (!ethogram_last_error() || !strstr(ethogram_last_error(), words)) {
        fprintf(stderr, "%s gave: %s\n", call, ethogram_last_error() ? ethogram_last_error() : "no error");
        exit(1);
    }
}

static EthogramSimulation *simulation;

static void call_back_in(void *context, const EthogramValue *arguments, size_t count) {
    (void)arguments, (void)count;
    FAILS(ethogram_step(simulation), "cannot use the simulation that is calling it");
    if (*(bool *)context) ethogram_free(simulation);
}

static void *step_often(void *unused) {
    if (ethogram_last_error()) exit(2); // Another thread's error is not this one's.
    for (int tick = 0; tick < 200; tick++) ethogram_step(simulation);
    return unused;
}

int main(void) {
    bool frees = false;
    const char *scene = "(agents: [(kind: \"a\")])", *script = "return agent { think = function() game.back() end }";
    EthogramLoader *loader = ethogram_loader_new("s.ron");
    ethogram_loader_file(loader, "s.ron", (const uint8_t *)scene, strlen(scene));
    ethogram_loader_file(loader, "a.lua", (const uint8_t *)script, strlen(script));
    ethogram_loader_function(loader, "back", call_back_in, &frees);
    simulation = ethogram_loader_load(loader);
    EthogramLevel *level = ethogram_level_new(9, 9);

// The test writes this from the header: every function, with each of its handles and texts wrong in each way.
#include "every_function.h"

    EthogramLevel *spare = ethogram_level_new(1, 1);
    FAILS(ethogram_load("no/such.ron"), "no such file");
    const char *cause = ethogram_last_error();
    FAILS(ethogram_level_free(spare), "no such file");
    FAILS(ethogram_level_free(spare), "no such file");
    if (ethogram_last_error() != cause) return 4;
    FAILS(ethogram_free(NULL), "no such file");
    FAILS(ethogram_loader_resume(loader, (const uint8_t *)"junk", 4), "not a saved game");
    FAILS(ethogram_loader_resume(loader, NULL, 4), "NULL");
    FAILS(ethogram_loader_file(loader, "a", (const uint8_t *)"", (size_t)-1), "count");
    FAILS(ethogram_loader_function(loader, "f", NULL, NULL), "NULL");
    const char *paths[] = {"s.ron", NULL};
    const float square[] = {0, 0, 1, 0, 1, 1, 0, 1};
    const uint32_t corners[] = {3, 3};
    FAILS(ethogram_loader_archive(loader, paths, 1, NULL, NULL), "NULL");
    FAILS(ethogram_loader_archive(loader, paths, 2, NULL, NULL), "NULL");
    FAILS(ethogram_level_floor(level, square, 8, corners, 2, 0, true), "add up");
    FAILS(ethogram_level_link(level, "a", NULL, 0, false), "NULL");
    FAILS(ethogram_put(simulation, (const uint8_t *)"junk", 4, NULL), "not a saved agent");
    FAILS(ethogram_take(simulation, 1, NULL), "NULL");
    FAILS(ethogram_path(simulation, 1, NULL), "NULL");
    FAILS(ethogram_poses(simulation, 1, NULL, 9), "NULL");
    FAILS(ethogram_save(simulation, NULL), "NULL");
    FAILS(ethogram_move_body(simulation, NULL), "NULL");
    FAILS(ethogram_agent(simulation, 7), "no agent 7");
    FAILS(ethogram_place(simulation, 1, NAN, 0), "`at`");
    FAILS(ethogram_answer(NULL), "no game's function is running");
    FAILS(ethogram_level_add(level, ETHOGRAM_WALL, NULL, ETHOGRAM_RECT, (float[]){1, 2}, 2), "no shape");
    FAILS(ethogram_level_add(level, 99, NULL, ETHOGRAM_CIRCLE, (float[]){1, 2, 3}, 3), "no part 99");
    FAILS(ethogram_level_tiles(level, 1, 1, (int32_t[]){1}, 1), "pairs");

    EthogramValue loop = {.type = ETHOGRAM_LIST, .count = 1}, doubling[61][2] = {0};
    loop.items = &loop;
    for (int depth = 0; depth < 120; depth++)
        doubling[depth / 2][depth % 2] = (EthogramValue){.type = ETHOGRAM_LIST, .items = doubling[depth / 2 + 1], .count = 2};
    EthogramValue slip = {.key = "nmae", .type = ETHOGRAM_TEXT, .text = "x"}, unnamed = {0};
    FAILS(ethogram_send(simulation, 1, "m", &loop), "64 tables deep");
    FAILS(ethogram_send(simulation, 1, "m", doubling[0]), "100000 others");
    FAILS(ethogram_send(simulation, 1, "m", &(EthogramValue){.type = 99}), "type 99");
    FAILS(ethogram_send(simulation, 1, "m", &(EthogramValue){.type = ETHOGRAM_TEXT}), "NULL");
    FAILS(ethogram_send(simulation, 1, "m", &((EthogramValue){.type = ETHOGRAM_MAP, .items = &unnamed, .count = 1})), "`key`");
    FAILS(ethogram_spawn(simulation, "a", &((EthogramValue){.type = ETHOGRAM_MAP, .items = &slip, .count = 1})), "`name`?");

    pthread_t threads[4];
    for (int nth = 0; nth < 4; nth++) pthread_create(&threads[nth], NULL, step_often, NULL);
    for (int nth = 0; nth < 4; nth++) pthread_join(threads[nth], NULL);
    if (ethogram_tick(simulation) != 800) return 3;
    frees = true;
    ethogram_step(simulation);
    FAILS(ethogram_step(simulation), "freed");
    return 0;
}
