//! Operations that overlap in time.

use cl::run::Monitor;
use cl_testkit::{Rng, seeds};

use super::{pool, shop};

/// An operation, with the moments at which it began and ended.
type Timed = (shop::Event, std::ops::Range<usize>);

/// Whether some order that keeps to the intervals is accepted, and whether one ends at rest.
fn every_order(monitor: &Monitor<shop::Event>, left: &[Timed]) -> (bool, bool) {
    let mut found = (left.is_empty(), left.is_empty() && monitor.at_rest().is_ok());
    for (at, (event, span)) in left.iter().enumerate() {
        let mut next = monitor.clone();
        if left.iter().all(|other| other.1.end > span.start) && next.observe(*event).is_ok() {
            let (accepts, rests) = every_order(&next, &[&left[..at], &left[at + 1..]].concat());
            found = (found.0 || accepts, found.1 || rests);
        }
    }
    found
}

#[test]
fn operations_are_accepted_exactly_if_some_order_is() {
    let design = shop::Shop::instance(4).unwrap();
    let tours = Vec::from_iter(design.tours().filter(|tour| tour.len() >= 7));
    let (mut accepted, mut refused, mut restless) = (0, 0, 0);
    for seed in seeds(300) {
        // A right run, in which each event gets an interval near its place.
        let mut rng = Rng::new(seed);
        let events = &rng.pick(&tours)[..rng.within(3..=7)];
        let mut marks = Vec::new();
        for at in 0..events.len() {
            let begin = 2 * at + rng.below(7);
            marks.extend([(begin, at), (begin + 1 + rng.below(6), at)]);
        }
        marks.sort_unstable();

        let shared = design.monitor().shared();
        let (mut open, mut timed) = (Vec::from_iter(events.iter().map(|_| None)), Vec::new());
        for (now, &(_, at)) in marks.iter().enumerate() {
            match open[at].take() {
                None => open[at] = Some((shared.begin(), now)),
                Some(_) if rng.chance(5) => {}
                Some((_, _)) if rng.chance(10) => {
                    _ = shared.observe(events[at]);
                    timed.push((events[at], now..now + 1));
                }
                Some((operation, begun)) => {
                    operation.end(events[at]);
                    timed.push((events[at], begun..now));
                }
            }
            // Asking in between changes nothing.
            if rng.chance(20) {
                _ = (shared.result(), shared.at_rest());
            }
        }
        let (accepts, rests) = every_order(&design.monitor(), &timed);
        let wanted = accepts.then_some(timed.len() as u64);
        assert_eq!(shared.result().ok(), wanted, "seed {seed}: {timed:?}");
        assert_eq!(shared.at_rest().is_ok(), rests, "seed {seed}: {timed:?}");
        *if accepts { &mut accepted } else { &mut refused } += 1;
        restless += usize::from(accepts && !rests);
    }
    assert!(seeds(300).count() < 300 || accepted.min(refused) > 50 && restless > 5);
}

/// Each client begins, takes effect and ends in three separate turns, which come at random.
#[test]
fn a_long_history_of_many_threads_is_decided() {
    let design = pool::Service::instance(1 + 16).unwrap();
    let (the_pool, clients, shared) = (design.ids()[0], design.ids(), design.monitor().shared());
    let mut threads = Vec::from_iter(clients.iter().map(|_| (false, None)));
    let (mut rng, mut free, mut ended) = (Rng::new(0), pool::SIZE, 0);
    for turn in 0..30_000 {
        let at = rng.below(clients.len());
        let (holds, call) = &mut threads[at];
        match call.take() {
            None if turn < 29_000 => *call = Some((shared.begin(), None)),
            Some((operation, None)) if *holds || free > 0 => {
                let event = if *holds { pool::Event::Put } else { pool::Event::Get };
                (*holds, free) = if *holds { (false, free + 1) } else { (true, free - 1) };
                *call = Some((operation, Some(event(clients[at], the_pool))));
            }
            Some((operation, Some(event))) => {
                operation.end(event);
                ended += 1;
            }
            _ => {}
        }
    }
    assert!(ended > 3_000);
    assert_eq!(shared.result().unwrap(), ended);
}

#[test]
fn a_refusal_of_operations_says_what_it_left_out_and_when_it_gave_up() {
    let design = pool::Service::instance(1 + 200).unwrap();
    let (the_pool, clients) = (design.ids()[0], design.ids());
    let all_get = |count: usize| {
        let shared = design.monitor().shared();
        let operations = Vec::from_iter(clients[..count].iter().map(|&id| (shared.begin(), id)));
        operations.into_iter().for_each(|(each, id)| each.end(pool::Event::Get(id, the_pool)));
        shared.result().unwrap_err()
    };
    let refusal = all_get(5);
    assert!(refusal.to_string().contains("no order of the overlapping operations gets past"));
    assert!(!refusal.is_undecided() && refusal.event() == pool::Event::Get(clients[4], the_pool));
    let refusal = all_get(200);
    assert!(refusal.is_undecided() && refusal.to_string().contains("bound on work"), "{refusal}");

    let shared = design.monitor().shared();
    let slow = shared.begin();
    shared.observe(pool::Event::Put(clients[0], the_pool)).unwrap();
    assert!(shared.result().unwrap_err().to_string().contains("leaves out 1 operation"));
    slow.end(pool::Event::Get(clients[0], the_pool));
    assert_eq!(shared.result().unwrap(), 2);
}
