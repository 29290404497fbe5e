// A host that loads the library by name, uses it, and unloads it while the watcher's thread may still be ending.

#include <assert.h>
#include <dlfcn.h>
#include <poll.h>
#include <pthread.h>

#include "ethogram.h"

#define CALL(name) ((__typeof__(name) *)dlsym(library, #name))

static void *library;

static void *use(void *scene) {
  EthogramSimulation *simulation = CALL(ethogram_load)(scene);
  assert(simulation);
  CALL(ethogram_poll_reload)(simulation);
  CALL(ethogram_free)(simulation);
  return NULL;
}

int main(int count, char **words) {
  assert(count == 2);
  library = dlopen("libethogram_c.so", RTLD_NOW);
  assert(library);
  // glibc keeps a library for as long as a thread that has used it lives, which would hide the fault.
  pthread_t thread;
  assert(pthread_create(&thread, NULL, use, words[1]) == 0 && pthread_join(thread, NULL) == 0);
  // The watcher's thread may be one, so this tries for a while.
  for (int tries = 0; tries < 20 && library; tries++) {
    assert(dlclose(library) == 0);
    poll(NULL, 0, 5);
    library = dlopen("libethogram_c.so", RTLD_NOW | RTLD_NOLOAD);
  }
  assert(library);
}
