//! How long a monitor takes for a million events of 64 clients.

use std::time::Instant;

use cl::run::{Design, Events};
use cl_testkit::Rng;

const EVENTS: usize = 1_000_000;
const CLIENTS: usize = 64;

cl::cl! {
    mod pool;

    const SIZE = 16;
    component Pool {
        var free: 0..=SIZE = SIZE;
        on get if free > 0 { free -= 1 }
        on put if free < SIZE { free += 1 }
    }
    component Client { states idle, busy, done; idle -get-> busy; busy -> done; done -put-> idle; }
    interaction Get(any Client.get, any Pool.get);
    interaction Put(any Client.put, any Pool.put);
    rule Service() <- Pool(_) * repeat 1.. { Client@idle(_) };
}

cl::cl! {
    mod caches;

    component Cache {
        states invalid, shared, modified;
        {shared, modified} -> invalid;
        {invalid, shared} -own-> modified;
        modified -own-> modified;
        {shared, modified} -invalidate-> invalid;
        invalid -read-> shared;
        shared -read-> shared;
        modified -read-> modified;
        modified -demote-> shared;
    }
    interaction Read(any Cache.read, all ready Cache.demote);
    interaction Write(any Cache.own, all ready Cache.invalidate);
    rule Bus() <- repeat 1.. { Cache@invalid(_) };
}

fn measure<E: Events>(name: &str, design: &Design<E>, log: &[E]) {
    let (mut monitor, shared) = (design.monitor(), design.monitor().shared());
    let start = Instant::now();
    log.iter().for_each(|&event| monitor.observe(event).unwrap());
    let (alone, start) = (start.elapsed(), Instant::now());
    log.iter().for_each(|&event| shared.observe(event).unwrap());
    let events = monitor.accepted();
    println!("{name}: {events} events in {alone:.2?}, or {:.2?} if shared", start.elapsed());
}

fn main() {
    let mut rng = Rng::new(0);

    let design = pool::Service::instance(1 + CLIENTS).unwrap();
    let (the_pool, mut idle, mut busy) = (design.ids()[0], design.ids(), Vec::new());
    let log = (0..EVENTS).map(|_| {
        if busy.len() <= rng.below(pool::SIZE.into()) {
            busy.push(idle.swap_remove(rng.below(idle.len())));
            pool::Event::Get(busy[busy.len() - 1], the_pool)
        } else {
            idle.push(busy.swap_remove(rng.below(busy.len())));
            pool::Event::Put(idle[idle.len() - 1], the_pool)
        }
    });
    measure("a pool, two participants an event", &design, &Vec::from_iter(log));

    let design = caches::Bus::instance(CLIENTS).unwrap();
    let ids = design.ids();
    let log = (0..EVENTS).map(|_| {
        let event = if rng.below(4) == 0 { caches::Event::Write } else { caches::Event::Read };
        event(ids[rng.below(CLIENTS)])
    });
    measure("caches, every event a broadcast", &design, &Vec::from_iter(log));
}
