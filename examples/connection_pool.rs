//! A real connection pool, tested against its proved design.
//!
//! Tours drive the pool, a monitor follows it under stress and catches a planted bug, and the
//! counterexample of a careless design blocks real threads. Nothing here sleeps.

use std::collections::HashMap;
use std::sync::{Barrier, mpsc};
use std::thread;

use cl::run::{Design, SharedMonitor};
use design::{Client, Event, SIZE, Service};
use real::{Connection, Operation, Pool};

cl::cl! {
    mod design;

    const SIZE = 3;
    /// Whether a transaction runs its inner query on the connection that it has.
    const REUSE = true;

    component Pool {
        var free: 0..=SIZE = SIZE;
        on get if free > 0 { free -= 1 }
        on put if free < SIZE { free += 1 }
    }
    component Client {
        states idle, outer, inner, back;
        idle -get-> outer;
        outer -get-> inner if !REUSE;
        outer -> back if REUSE;
        inner -put-> back;
        back -put-> idle;
    }
    interaction Get(any Client.get, any Pool.get);
    interaction Put(any Client.put, any Pool.put);

    rule Service() <- Pool(_) * repeat 1.. { Client@idle(_) };

    refute nested with REUSE = false: Service() never deadlock of Client;
    prove reused: Service() never deadlock of Client;
    prove no_leak: Service() never Pool[free < SIZE](_) * all Client@idle;
}

/// The code under test. It knows nothing of `cl`, and only tells a hook what it does.
mod real {
    use std::collections::HashSet;
    use std::sync::{Condvar, Mutex};

    #[derive(Clone, Copy)]
    pub enum Operation {
        Get,
        Put,
    }

    pub struct Pool {
        size: usize,
        counts: Mutex<Counts>,
        /// A connection came back, or the pool closed.
        available: Condvar,
        /// Somebody began to wait.
        contended: Condvar,
        /// Called under the lock, and so in the order in which things happen.
        hook: Box<dyn Fn(Operation, usize) + Send + Sync>,
        /// The planted bug: `if` in place of `while` around the wait.
        pub trusts_wake_ups: bool,
    }

    #[derive(Default)]
    struct Counts {
        lent: usize,
        /// The clients that have had to wait.
        waited: HashSet<usize>,
        closed: bool,
    }

    /// Goes back to the pool when it is dropped.
    pub struct Connection<'a> {
        pool: &'a Pool,
        client: usize,
    }

    impl Pool {
        pub fn new(size: usize, hook: impl Fn(Operation, usize) + Send + Sync + 'static) -> Self {
            let (counts, available, contended) = Default::default();
            Self {
                size,
                counts,
                available,
                contended,
                hook: Box::new(hook),
                trusts_wake_ups: false,
            }
        }

        /// Waits for a connection. Gives none once the pool is closed.
        pub fn get(&self, client: usize) -> Option<Connection<'_>> {
            let mut counts = self.counts.lock().unwrap();
            while counts.lent >= self.size && !counts.closed {
                counts.waited.insert(client);
                self.contended.notify_all();
                counts = self.available.wait(counts).unwrap();
                if self.trusts_wake_ups {
                    break;
                }
            }
            (!counts.closed).then(|| {
                counts.lent += 1;
                (self.hook)(Operation::Get, client);
                Connection { pool: self, client }
            })
        }

        pub fn free(&self) -> usize {
            self.size.saturating_sub(self.counts.lock().unwrap().lent)
        }

        /// Returns once this many clients have blocked in `get`.
        pub fn await_waiting(&self, clients: usize) {
            let counts = self.counts.lock().unwrap();
            drop(self.contended.wait_while(counts, |counts| counts.waited.len() < clients));
        }

        pub fn close(&self) {
            self.counts.lock().unwrap().closed = true;
            self.available.notify_all();
        }
    }

    impl Drop for Connection<'_> {
        fn drop(&mut self) {
            let mut counts = self.pool.counts.lock().unwrap();
            counts.lent -= 1;
            (self.pool.hook)(Operation::Put, self.client);
            self.pool.available.notify_all();
        }
    }
}

/// A real pool that reports to a monitor. Its clients are numbered as the design lists them.
fn monitored(design: &Design<Event>) -> (Pool, SharedMonitor<Event>) {
    let (pool, clients) = (design.ids::<design::Pool>()[0], design.ids::<Client>());
    let monitor = design.monitor().shared();
    let shared = monitor.clone();
    let hook = move |operation, client: usize| {
        // The monitor keeps the first refusal. A panic here would poison the pool's lock.
        _ = shared.observe(match operation {
            Operation::Get => Event::Get(clients[client], pool),
            Operation::Put => Event::Put(clients[client], pool),
        });
    };
    (Pool::new(SIZE.into(), hook), monitor)
}

/// The pool does whatever the design can, and counts as the design does.
fn drive_with_tours() {
    let design = Service::instance(5).unwrap();
    let (the_pool, mut events) = (design.ids::<design::Pool>()[0], 0);
    for tour in design.tours() {
        let (pool, mut model) = (Pool::new(SIZE.into(), |_, _| ()), design.monitor());
        let mut held: HashMap<_, Connection> = HashMap::new();
        for event in tour {
            match event {
                Event::Get(client, _) => _ = held.insert(client, pool.get(client.index()).unwrap()),
                Event::Put(client, _) => drop(held.remove(&client).unwrap()),
            }
            model.observe(event).unwrap();
            assert_eq!(model.states(the_pool), [design::Pool { free: pool.free() as u16 }]);
            events += 1;
        }
    }
    // Each of four clients gets and puts at each of the pool's levels.
    assert!(events >= 4 * 2 * SIZE);
    println!("The tours took the pool through {events} events.\n");
}

/// The pool does nothing that the design cannot, however its threads are scheduled.
fn follow_a_stress_run() {
    const THREADS: usize = 8;
    const ROUNDS: usize = 500;
    let (pool, monitor) = monitored(&Service::instance(1 + THREADS).unwrap());
    let start = Barrier::new(THREADS);
    let client = |client: usize| {
        start.wait();
        for _ in 0..ROUNDS {
            let _connection = pool.get(client).unwrap();
            thread::yield_now();
        }
    };
    thread::scope(|scope| (0..THREADS).for_each(|id| _ = scope.spawn(move || client(id))));
    let events = monitor.result().unwrap();
    assert_eq!(events, 2 * (THREADS * ROUNDS) as u64);
    println!("The monitor accepted {events} events of {THREADS} threads.\n");
}

/// One connection comes back, two threads wake, and both take one.
fn catch_a_planted_bug() {
    let size = usize::from(SIZE);
    let (mut pool, monitor) = monitored(&Service::instance(1 + size + 2).unwrap());
    pool.trusts_wake_ups = true;
    let pool = &pool;
    let mut held: Vec<_> = (0..size).map(|client| pool.get(client)).collect();
    let _taken = thread::scope(|scope| {
        let late = [size, size + 1].map(|client| scope.spawn(move || pool.get(client)));
        pool.await_waiting(2);
        held.pop();
        late.map(|thread| thread.join().unwrap())
    });
    let refusal = monitor.result().unwrap_err();
    assert!(refusal.to_string().contains("(free = 0) has no move on `get`"), "{refusal}");
    println!("With `if` in place of `while`, {refusal}\n");
}

/// Transactions that ask for a second connection, scheduled as the counterexample says.
fn replay_the_deadlock() {
    let report = design::checks::nested().verify();
    let bug = report.assert_violated();
    let (design, events) = (bug.design::<Event>(), bug.events::<Event>());
    let (clients, (pool, monitor)) = (design.ids::<Client>(), &monitored(&design));
    let all_begun = &Barrier::new(events.len() + 1);
    thread::scope(|scope| {
        let mut transactions = Vec::new();
        for event in &events {
            let Event::Get(id, _) = event else { panic!("the shortest trace puts nothing back") };
            let client = clients.iter().position(|other| other == id).unwrap();
            let (begun, has_begun) = mpsc::channel();
            transactions.push(scope.spawn(move || {
                let _outer = pool.get(client);
                begun.send(()).unwrap();
                all_begun.wait();
                pool.get(client).is_some()
            }));
            has_begun.recv().unwrap();
        }
        all_begun.wait();

        // Every thread that has a connection is blocked, so none will ever come back.
        pool.await_waiting(transactions.len());
        assert_eq!((pool.free(), monitor.result().unwrap()), (0, events.len() as u64));
        pool.close();
        assert!(transactions.into_iter().all(|got_inner| !got_inner.join().unwrap()));
    });
    let events: Vec<String> = events.iter().map(Event::to_string).collect();
    println!("After {}, every real thread was blocked.", events.join(", "));
}

fn main() {
    let report = design::checks::reused().verify();
    println!("{report}\n");
    report.assert_proved();
    drive_with_tours();
    follow_a_stress_run();
    catch_a_planted_bug();
    replay_the_deadlock();
}

#[test]
fn tours_drive_the_pool() {
    drive_with_tours();
}

#[test]
fn the_monitor_accepts_the_pool_and_catches_the_bug() {
    follow_a_stress_run();
    catch_a_planted_bug();
}

#[test]
fn the_counterexample_blocks_the_pool() {
    replay_the_deadlock();
}
