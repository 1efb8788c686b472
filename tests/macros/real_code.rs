//! Holding real code against a design: rest, overlapping operations, text, driving, and choosing the
//! instance.

use std::cell::Cell;
use std::collections::VecDeque;

use cl::run::{Design, Monitor, Subject};
use cl_testkit::{Rng, seeds};

cl::cl! {
    mod pool;

    const SIZE = 4;

    component Pool {
        var free: 0..=SIZE = SIZE;
        on get if free > 0 { free -= 1 }
        on put if free < SIZE { free += 1 }
    }
    component Client {
        states idle, waiting, working;
        may idle -> waiting;                 // nobody has to ask
        fair waiting -get-> working;         // the queue is fair
        working -put-> idle;
    }
    interaction Get(any Client.get, any Pool.get);
    interaction Put(any Client.put, any Pool.put);

    rule Service() <- Pool(_) * repeat 1.. { Client@idle(_) };

    prove served: Service() never starvation of Client@waiting until @working;
    prove bounded with SIZE = 1..: Service() never if count(Client@working) > SIZE;
}

#[test]
fn a_design_reads_events_rests_and_orders_operations() {
    use pool::{Client, Event, Pool, Service};

    let design = Service::instance(3).unwrap();
    let (the_pool, clients) = (design.ids::<Pool>()[0], design.ids::<Client>());
    let (get, put) = (Event::Get(clients[0], the_pool), Event::Put(clients[0], the_pool));

    // A trace can be saved as text, and read back.
    assert_eq!(design.parse_event(&get.to_string()).unwrap(), get);

    // Real code that has gone quiet must owe nothing: the design can rest after these events.
    let mut monitor = design.monitor();
    monitor.at_rest().unwrap();
    monitor.observe(get).unwrap();
    assert!(monitor.at_rest().unwrap_err().to_string().contains("Put"));
    monitor.observe(put).unwrap();
    monitor.at_rest().unwrap();

    // An operation takes effect somewhere between its begin and its end, so lock-free code needs no lock of the test's.
    let shared = design.monitor().shared();
    let (first, second) = (shared.begin(), shared.begin());
    second.end(put);
    first.end(get);
    shared.result().unwrap();

    // Operations that do not overlap keep their order.
    let shared = design.monitor().shared();
    shared.begin().end(put);
    shared.begin().end(get);
    assert!(shared.result().is_err());
}

cl::cl! {
    mod shop;

    enum Size { Small, Large }

    component Till {
        var cash: 0..=3 = 0;
        on take(n: 0..=3) if cash + n <= 3 { cash += n }
        may on empty { cash = 0 }
    }
    // Which way a guest went is not seen, so the monitor's sets have several local states.
    component Guest {
        states outside, inside, left, right;
        may outside -enter(size: Size, alone: bool)-> inside;
        inside -> left;
        inside -> right;
        left -on_left-> outside;
        right -on_right-> outside;
        may {left, right} -pay(n: 0..=3)-> outside;
    }
    component Fan { states up, down; up -> down; down -> up; }

    interaction Enter(any Guest.enter(size, alone));
    interaction Pay(any Guest.pay(n), any Till.take(n));
    interaction Empty(any Till.empty, any ready Guest.on_left);
    interaction Lefts(any Guest.on_left, any Guest.on_left);
    interaction Rights(any Guest.on_right, any Guest.on_right);

    rule Shop() <- Till(_) * repeat 1.. { Guest@outside(_) };
    rule Aired() <- Fan@up(_);
}

fn monitor_after(design: &Design<shop::Event>, events: &[&str]) -> Monitor<shop::Event> {
    let mut monitor = design.monitor();
    events.iter().for_each(|text| monitor.observe(design.parse_event(text).unwrap()).unwrap());
    monitor
}

#[test]
fn a_design_that_cannot_rest_says_who_owes_which_step() {
    let design = pool::Service::instance(4).unwrap();
    let (the_pool, clients, mut monitor) = (design.ids()[0], design.ids(), design.monitor());
    clients[..2].iter().for_each(|&id| monitor.observe(pool::Event::Get(id, the_pool)).unwrap());
    let owed = monitor.at_rest().unwrap_err();
    assert_eq!(
        owed.to_string(),
        "the design cannot rest after 2 events
  Client#1 (working) owes Put(Client#1, Pool#0)
  Client#2 (working) owes Put(Client#2, Pool#0)"
    );
    assert_eq!(owed.events()[1], pool::Event::Put(clients[1], the_pool));
    assert!(!owed.is_undecided());

    let owed = shop::Aired::instance(1).unwrap().monitor().at_rest().unwrap_err();
    assert!(owed.to_string().contains("Fan#0 (up) or (down) owes an internal step"), "{owed}");
}

/// Two guests can stand on different sides, but of three, two are on the same.
#[test]
fn rest_takes_all_unseen_choices_together() {
    let design = shop::Shop::instance(4).unwrap();
    let enter = [1, 2, 3].map(|guest| format!("Enter(Guest#{guest}, Small, true)"));
    monitor_after(&design, &[&enter[0], &enter[1]]).at_rest().unwrap();
    let owed = monitor_after(&design, &[&enter[0], &enter[1], &enter[2]]).at_rest().unwrap_err();
    assert!(owed.to_string().contains("one of these is due"), "{owed}");
    assert!(owed.events().len() >= 4, "{owed}");
}

cl::cl! {
    mod loft;

    component Pigeon { var hole: 0..=11; on meet(hole); }
    interaction Meet(any Pigeon.meet(hole), any Pigeon.meet(hole));
    rule Loft() <- repeat 1.. { Pigeon(_) };
}

#[test]
fn rest_says_when_its_search_is_too_long() {
    loft::Loft::instance(4).unwrap().monitor().at_rest().unwrap();
    let owed = loft::Loft::instance(13).unwrap().monitor().at_rest().unwrap_err();
    assert!(owed.is_undecided() && owed.to_string().contains("bound on work"), "{owed}");
}

#[test]
fn every_event_reads_back() {
    let design = shop::Shop::instance(3).unwrap();
    let events = Vec::from_iter(design.tours().flatten());
    assert!(events.iter().any(|event| matches!(event, shop::Event::Empty(_, None))));
    for event in events {
        assert_eq!(design.parse_event(&event.to_string()), Ok(event));
        assert_eq!(design.parse_event(&format!(" {event}\r\n").replace(", ", ",")), Ok(event));
    }
}

#[test]
fn bad_text_gets_its_reason() {
    let design = shop::Shop::instance(3).unwrap();
    for (text, reason) in [
        ("", "it does not begin with an interaction; the design has `Enter`, `Pay`"),
        ("Leave(Guest#1)", "it does not begin with an interaction"),
        ("Pay", "expected the form `Pay(Guest#_, Till#_, n)`"),
        ("Pay(Guest#1, Till#0)", "expected the form"),
        ("Pay(Guest#1, Till#0, 1);", "expected the form"),
        ("Pay(Till#0, Guest#1, 1)", "expected `Guest#` with a number, and found `Till#0`"),
        ("Pay(nobody, Till#0, 1)", "expected `Guest#` with a number, and found `nobody`"),
        ("Empty(Till#0, é)", "with a number or `nobody`, and found `é`"),
        ("Pay(Guest#99999999999999999999999, Till#0, 1)", "expected `Guest#` with a number"),
        ("Pay(Guest#0, Till#0, 1)", "this instance has no Guest#0; it has Guest#1, Guest#2"),
        ("Pay(Guest#1, Till#0, 65536)", "`n` is a number from 0 to 65535, and not `65536`"),
        ("Enter(Guest#1, Huge, true)", "`size` is `Small` or `Large`, and not `Huge`"),
        ("Enter(Guest#1, Small, 1)", "`alone` is `false` or `true`, and not `1`"),
    ] {
        let error = design.parse_event(text).unwrap_err().to_string();
        assert!(error.starts_with(&format!("cannot read the event `{text}`: ")), "{error}");
        assert!(error.contains(reason), "{error}");
    }
    // A number that no move carries is still an event, which the design refuses.
    let refusal = design.monitor().observe(design.parse_event("Pay(Guest#1, Till#0, 9)").unwrap());
    assert!(refusal.unwrap_err().to_string().contains("has no move on `pay(9)`"));
}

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

cl::cl! {
    mod desk;

    component Clerk { states new, free, busy; new -open-> free; free -serve-> busy; busy -done-> free; }
    component Caller {
        states idle, waiting, talking;
        may idle -ring-> waiting;
        waiting -served-> talking;
        may talking -hang_up-> idle;
    }
    interaction Open(any Clerk.open);
    interaction Ring(any Caller.ring);
    interaction Serve(any Caller.served, any Clerk.serve);
    interaction HangUp(any Caller.hang_up, any Clerk.done);
    rule Desk() <- Clerk@new(_) * repeat 1.. { Caller@idle(_) };
}

/// Code that chooses whom to serve, and may lose a caller.
struct Desk<'a> {
    clerk: cl::run::Id<desk::Clerk>,
    queue: VecDeque<cl::run::Id<desk::Caller>>,
    is_busy: bool,
    serves_the_last: &'a dyn Fn() -> bool,
    longest_queue: usize,
}

impl Subject<desk::Event> for Desk<'_> {
    fn start(&mut self) -> Vec<desk::Event> {
        vec![desk::Event::Open(self.clerk)]
    }

    fn answer(&mut self, input: desk::Event) -> Vec<desk::Event> {
        match input {
            desk::Event::Ring(caller) => self.queue.push_back(caller),
            _ => self.is_busy = false,
        }
        self.queue.truncate(self.longest_queue);
        let next = match self.is_busy {
            true => None,
            false if self.queue.len() > 1 && (self.serves_the_last)() => self.queue.pop_back(),
            false => self.queue.pop_front(),
        };
        self.is_busy |= next.is_some();
        [input].into_iter().chain(next.map(|id| desk::Event::Serve(id, self.clerk))).collect()
    }
}

fn drive_desk(
    longest_queue: usize,
    serves_the_last: &dyn Fn() -> bool,
) -> Result<cl::run::Coverage, cl::run::Failure<desk::Event>> {
    let design = desk::Desk::instance(4).unwrap();
    let clerk = design.ids()[0];
    design.drive(|| Desk {
        clerk,
        queue: [].into(),
        is_busy: false,
        serves_the_last,
        longest_queue,
    })
}

#[test]
fn driving_tries_every_input_whatever_the_code_chooses() {
    for seed in seeds(20) {
        let draws = Cell::new(Rng::new(seed).bits());
        let coverage = drive_desk(2, &|| {
            draws.set(Rng::new(draws.get()).bits());
            draws.get().is_multiple_of(2)
        });
        // Nobody talks, or one of three does while each other waits or not.
        let cl::run::Coverage { markings, tried, untried, .. } = coverage.unwrap();
        assert_eq!((markings, tried, untried), (1 + 3 * 4, 3 + 3 * (3 + 2 + 2 + 1), 0));
    }
}

#[test]
fn a_failure_of_driving_is_short_and_reads_back() {
    let failure = drive_desk(1, &|| false).unwrap_err();
    let (design, text) = (desk::Desk::instance(4).unwrap(), failure.to_string());
    assert!(text.contains("(waiting) owes Serve("), "{text}");
    assert_eq!(failure.inputs().len(), 5, "{text}");
    let lines = text.lines().skip_while(|line| !line.starts_with("the events")).skip(1);
    let events = Vec::from_iter(lines.map(|line| design.parse_event(line).unwrap()));
    assert_eq!(events, failure.events());
    let mut monitor = design.monitor();
    events.into_iter().for_each(|event| monitor.observe(event).unwrap());
    monitor.at_rest().unwrap_err();
}

cl::cl! {
    mod coin;

    component Coin {
        states ready, spinning, heads, tails;
        may ready -toss-> spinning;
        spinning -land(true)-> heads;
        spinning -land(false)-> tails;
        may {heads, tails} -look(n: 0..=1)-> ready;
    }
    interaction Toss(any Coin.toss);
    interaction Land(any Coin.land(up));
    interaction Look(any Coin.look(n));
    rule One() <- Coin@ready(_);
}

#[test]
fn driving_ends_when_the_code_never_comes_back() {
    let (design, is_first) = (coin::One::instance(1).unwrap(), Cell::new(true));
    let toss = |input: coin::Event| match input {
        coin::Event::Toss(id) => vec![input, coin::Event::Land(id, is_first.replace(false))],
        _ => vec![input],
    };
    let coverage = design.drive(|| toss).unwrap();
    assert_eq!((coverage.markings, coverage.tried, coverage.untried), (3, 4, 1));
}

#[test]
fn driving_refuses_a_silent_answer_a_panic_and_a_design_without_inputs() {
    let design = coin::One::instance(1).unwrap();
    let silent = design.drive(|| |_| Vec::new()).unwrap_err().to_string();
    assert!(
        silent.contains("begins with its input, Toss(Coin#0), but this has nothing"),
        "{silent}"
    );
    let panicked = design.drive(|| |input| -> Vec<_> { panic!("no {input}") }).unwrap_err();
    assert!(panicked.to_string().starts_with("the code panicked: no Toss(Coin#0)\n"), "{panicked}");
    assert_eq!(panicked.inputs().len(), 1);
    let idle = pool::Service::instance(2).unwrap().drive(|| |input| vec![input]).unwrap_err();
    assert!(idle.to_string().contains("nothing to drive the code with"), "{idle}");
}

#[test]
fn the_code_chooses_who_is_ready_for_an_input() {
    let design = shop::Shop::instance(2).unwrap();
    let guest = design.ids()[0];
    let code = || {
        let mut is_inside = false;
        move |input| {
            let entered = matches!(input, shop::Event::Enter(..));
            match (input, std::mem::replace(&mut is_inside, entered)) {
                (shop::Event::Empty(till, _), true) => vec![shop::Event::Empty(till, Some(guest))],
                (shop::Event::Empty(till, _), false) => vec![shop::Event::Empty(till, None)],
                _ => vec![input],
            }
        }
    };
    let coverage = design.drive(code).unwrap();
    assert_eq!((coverage.markings, coverage.untried), (4 * 2, 0));
}

cl::cl! {
    mod farm;

    const CAP = 2;
    const HANDS = 1;

    component Barn { var free: 0..=CAP = CAP; }
    component Sower {}
    component Reaper {}
    component Hand {}

    rule Farm() <- Barn(_) * repeat 1.. { Sower(_) } * repeat 1.. { Reaper(_) * Hand(_) };
    rule Crew() <- repeat HANDS { Hand(_) };
    rule Tree() <- Sower(_);
    rule Tree() <- Reaper(_) * Tree() * Tree();

    refute any_barn with CAP = 1..: Farm() never Barn(_);
    refute any_crew with HANDS = 2..=9, CAP = HANDS..: Crew() never Hand(_);
    refute trees: Tree() never Sower(_);
}

#[test]
fn an_instance_is_chosen_by_its_counts() {
    use farm::{Event, Hand, Reaper, Sower};

    let counts = |design: Design<Event>| {
        [design.ids::<Sower>().len(), design.ids::<Reaper>().len(), design.ids::<Hand>().len()]
    };
    let farm = || farm::checks::any_barn().design::<Event>();
    assert_eq!(counts(farm().build().unwrap()), [1, 1, 1]);
    assert_eq!(counts(farm().count::<Sower>(2).count::<Reaper>(3).build().unwrap()), [2, 3, 3]);
    assert_eq!(counts(farm().count::<Hand>(9).count::<Hand>(500).build().unwrap()), [1, 500, 500]);

    // Listing the trees of this size would never end.
    let trees = || farm::checks::trees().design::<Event>().count::<Reaper>(60);
    assert_eq!(counts(trees().build().unwrap()), [61, 60, 0]);
    let error = trees().count::<Sower>(60).build().unwrap_err();
    assert_eq!(error.to_string(), "`trees`: no instance has 60 `Reaper` and 60 `Sower`");
    let error = trees().count::<Reaper>(usize::MAX).build().unwrap_err();
    assert!(error.to_string().contains("too large"), "{error}");
}

#[test]
fn an_instance_has_a_value_for_each_ranged_constant() {
    use farm::{Barn, Event, checks};

    let free = |design: Design<Event>| design.starts::<Barn>(design.ids()[0])[0].free;
    let barn = |cap: i64| checks::any_barn().design::<Event>().constant("CAP", cap).build();
    assert_eq!(free(barn(700).unwrap()), 700);
    assert_eq!(free(checks::any_barn().instance(4).unwrap()), farm::CAP);

    // The size asks for a choice that is not the least.
    let crew = checks::any_crew().instance::<Event>(5).unwrap();
    assert_eq!(["HANDS", "CAP", "NONE"].map(|name| crew.constant(name)), [Some(5), Some(5), None]);

    for (error, reason) in [
        (barn(0), "these values are outside the ranges of `CAP = 1..`"),
        (barn(70_000), "with CAP = 70000, "),
        (
            checks::any_barn().instance(1),
            "with CAP = 2, no instance has size 1; the next size is 4",
        ),
        (checks::any_barn().design().constant("HANDS", 1).build(), "these do: `CAP`"),
        (checks::trees().design().constant("CAP", 1).build(), "use a check that has `with CAP"),
    ] {
        let error = error.unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
}
