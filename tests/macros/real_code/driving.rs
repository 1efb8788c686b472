//! Driving real code with every input.

use std::cell::Cell;
use std::collections::VecDeque;

use cl::run::{Coverage, Failure, Id, Subject};
use cl_testkit::{Rng, seeds};

use super::{pool, shop};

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
    clerk: Id<desk::Clerk>,
    queue: VecDeque<Id<desk::Caller>>,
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
) -> Result<Coverage, Failure<desk::Event>> {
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
        let Coverage { markings, tried, untried, .. } = coverage.unwrap();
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
