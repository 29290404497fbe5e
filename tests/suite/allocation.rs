//! A steady tick does not allocate.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::support::*;

struct Counting;

thread_local! {
    static ALLOCATIONS: Cell<u64> = const { Cell::new(0) };
}

/// By all threads, Lua's heap included.
pub static BYTES_HELD: AtomicUsize = AtomicUsize::new(0);

// SAFETY: it passes every request on unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        BYTES_HELD.fetch_add(layout.size(), Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        BYTES_HELD.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn a_steady_tick_does_not_allocate() {
    let script = r#"senses = { sight = 50, fov = 270, recall = 1 }, memory = { n = 0 }, params = { far = 30 }, states = { only = {} },
        think = function(me) me.memory.n = me.memory.n + me:distance("a") me:nearest("a", me.params.far) return "only", "why not" end,
        steer = priority { avoid_obstacles(), blend { separate "a", align "a", cohere "a", wander(), seek(function(me) return me.position end) } }"#;
    let scene = r#"(obstacles: [Rect(at: (300, 300), size: (90, 90))], agents: [(kind: "a", count: 2000, speed: 50)])"#;
    let watcher = "senses = { sight = 30, notice = 0.1 }, steer = gaze(), think = function(me) me:awareness 'a' end";
    for (scene, script) in [(scene, script), (r#"(agents: [(kind: "a", count: 2000)])"#, watcher)] {
        let mut simulation = loader(scene, &[("a", script)]).threads(1).load().unwrap();
        ticks(&mut simulation, 5);
        let before = ALLOCATIONS.get();
        (0..20).for_each(|_| simulation.step());
        assert_eq!(ALLOCATIONS.get(), before);
    }
}
