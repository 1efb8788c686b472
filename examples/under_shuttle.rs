//! The monitor under shuttle: shuttle chooses the schedules, and the design is the assertion.
//!
//! The code is a lock-free semaphore. With its bug, no thread panics or hangs, and the count is right
//! again at the end. Only the monitor sees that two threads took the last permit.

use std::sync::{Arc, OnceLock};

use cl::run::{Design, Owed};
use design::{Event, PERMITS, Workers};
use shuttle::sync::atomic::{AtomicU16, Ordering::SeqCst};
use shuttle::thread;

/// With a seed, every run of the test tries the same schedules.
const SEED: u64 = 0;
const SCHEDULES: usize = 500;

cl::cl! {
    mod design;

    const PERMITS = 2;

    component Semaphore {
        var free: 0..=PERMITS = PERMITS;
        on acquire if free > 0 { free -= 1 }
        on refuse if free == 0;
        on release if free < PERMITS { free += 1 }
    }
    component Worker {
        states idle, working;
        may idle -start-> working;
        may idle -give_up-> idle;
        working -stop-> idle;
    }
    interaction Acquire(any Worker.start, any Semaphore.acquire);
    interaction Refuse(any Worker.give_up, any Semaphore.refuse);
    interaction Release(any Worker.stop, any Semaphore.release);

    rule Workers() <- Semaphore(_) * repeat 1.. { Worker@idle(_) };

    prove bounded: Workers() never repeat PERMITS + 1 { Worker@working(_) };
}

/// The code under test. Real code would import shuttle's atomics only under `#[cfg(test)]`.
struct Semaphore {
    taken: AtomicU16,
    /// The planted bug: it looks and then takes, in two steps.
    is_racy: bool,
}

impl Semaphore {
    fn try_acquire(&self) -> bool {
        loop {
            let taken = self.taken.load(SeqCst);
            if taken >= PERMITS {
                return false;
            } else if self.is_racy {
                self.taken.fetch_add(1, SeqCst);
                return true;
            } else if self.taken.compare_exchange(taken, taken + 1, SeqCst, SeqCst).is_ok() {
                return true;
            }
        }
    }

    fn release(&self) {
        self.taken.fetch_sub(1, SeqCst);
    }
}

/// Four workers each try for a permit twice, in the schedule that shuttle has chosen.
fn one_schedule(design: &Design<Event>, is_racy: bool) -> Result<(), Owed<Event>> {
    let (id, monitor) = (design.ids()[0], &design.monitor().shared());
    let semaphore = &Semaphore { taken: AtomicU16::new(0), is_racy };
    let work = move |worker| {
        let operation = monitor.begin();
        if !semaphore.try_acquire() {
            return operation.end(Event::Refuse(worker, id));
        }
        operation.end(Event::Acquire(worker, id));
        thread::yield_now();
        let operation = monitor.begin();
        semaphore.release();
        operation.end(Event::Release(worker, id));
    };
    thread::scope(|scope| {
        for worker in design.ids() {
            scope.spawn(move || (0..2).for_each(|_| work(worker)));
        }
    });
    // This fails on a refusal too.
    monitor.at_rest()
}

/// If the monitor did object, the panic would make shuttle print the schedule, to replay.
fn pass_the_right_semaphore() {
    let design = Workers::instance(5).unwrap();
    shuttle::check_random_with_seed(move || one_schedule(&design, false).unwrap(), SEED, SCHEDULES);
    println!("The right semaphore passed {SCHEDULES} schedules.");
}

fn catch_the_race() {
    let (design, first) = (Workers::instance(5).unwrap(), Arc::new(OnceLock::new()));
    let keep = Arc::clone(&first);
    let run = move || one_schedule(&design, true).unwrap_or_else(|error| _ = keep.set(error));
    shuttle::check_random_with_seed(run, SEED, SCHEDULES);
    let error = first.get().expect("some schedule shows the race").to_string();
    assert!(error.contains("(free = 0) has no move on `acquire`"), "{error}");
    println!("With the race, {error}");
}

fn main() {
    pass_the_right_semaphore();
    catch_the_race();
}

#[test]
fn the_right_semaphore_passes_every_schedule() {
    pass_the_right_semaphore();
}

#[test]
fn the_monitor_sees_a_race_that_nothing_else_does() {
    catch_the_race();
}
