// Permits that a panicking holder takes with it, and that are handed out in batches of any size.
const PERMITS = 4;

component Semaphore {
    var free: 0..=PERMITS = PERMITS;
    on acquire(n: 0..=PERMITS) if n <= free { free -= n }
    on release(n: 0..=PERMITS) if free + n <= PERMITS { free += n }
}
component Task {
    states idle, working;
    var held: 0..=PERMITS = 0;
    idle -acquire(n: 0..=PERMITS)-> working if n > 0 { held = n }
    working -release(held)-> idle { held = 0 }
    working -> idle { held = 0 }
}
interaction Acquire(any Task.acquire(n), any Semaphore.acquire(n));
interaction Release(any Task.release(n), any Semaphore.release(n));

rule Program() <- Semaphore(_) * repeat 1.. { Task@idle(_) };

prove within with PERMITS = 1..: Program() never if sum(Task, held) > PERMITS;
prove few with PERMITS = 1..: Program() never if count(Task@working) > PERMITS;
prove few_holders with PERMITS = 1..: Program() never if count(Task[held > 0]) > PERMITS;
prove no_two_halves with PERMITS = 1..: Program() never Task[2 * held > PERMITS](_) * Task[2 * held > PERMITS](_);
refute no_leak with PERMITS = 1..: Program() never Semaphore[free < PERMITS](_) * all Task[held == 0];
