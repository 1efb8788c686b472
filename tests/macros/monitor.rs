//! Designs, monitors and tours in the generated types. The solver's differential tests hold their
//! meaning against the naive interpreter.

use cl::run::{Design, Id, Monitor, Refusal, SharedMonitor};
use hall::{Bell, Event, Guest, GuestState, Hall, Row};

cl::cl! {
    mod hall;

    component Bell { on ring; on count; }
    component Guest {
        states awake, drowsy, asleep;
        var deaf: bool;
        awake -> drowsy;
        drowsy -sleep-> asleep;
        asleep -wake-> awake if !deaf;
        asleep -counted-> asleep;
        on chat;
    }
    interaction Sleep(any Guest.sleep);
    interaction Ring(any Bell.ring, any ready Guest.wake);
    interaction Count(any Bell.count, all Guest.counted);
    interaction Chat(Guest.chat, Guest.chat);
    interaction Nudge(any Guest.chat, any Guest.wake after);

    rule Hall() <- Bell(_) * repeat 1.. { Guest@awake(_) };
    rule Row<n>() <- Bell(_) * Pair() * repeat n { Guest@awake[deaf](_) };
    rule Pair() <- exists a, b. Guest@awake[!deaf](a) * Guest@awake[!deaf](b) * Chat(a, b);
    rule Either() <- Guest@awake[deaf](_);
    rule Either() <- Guest@awake[!deaf](_);
}

fn parts(design: &Design<Event>) -> (Id<Bell>, Vec<Id<Guest>>, Monitor<Event>) {
    (design.ids()[0], design.ids(), design.monitor())
}

#[test]
fn events_settle_an_open_start() {
    let (bell, guests, mut monitor) = parts(&Hall::instance(3).unwrap());
    assert_eq!(monitor.states(guests[0]).len(), 4);
    monitor.observe(Event::Sleep(guests[0])).unwrap();
    // Nobody woke, so the one who sleeps is deaf.
    monitor.observe(Event::Ring(bell, None)).unwrap();
    assert_eq!(monitor.states(guests[0]), [Guest { state: GuestState::Asleep, deaf: true }]);
    monitor.observe(Event::Ring(bell, Some(guests[0]))).unwrap_err();
    assert_eq!(monitor.accepted(), 2);
}

#[test]
fn a_refusal_says_who_could_not_move_and_what_was_allowed() {
    let (bell, guests, mut monitor) = parts(&Row::at(0).instance(3).unwrap());
    monitor.observe(Event::Sleep(guests[0])).unwrap();
    let refusal = monitor.observe(Event::Count(bell)).unwrap_err();
    assert_eq!(
        refusal.to_string(),
        "the design refuses event 2, Count(Bell#0)
  Guest#2 (awake, deaf = false) or (drowsy, deaf = false) has no move on `counted`
  it has moves on: `sleep`, `chat`
  the design allows: Chat(Guest#1, Guest#2), Sleep(Guest#2), Ring(Bell#0, Guest#1)"
    );
    assert_eq!((refusal.event(), refusal.component()), (Event::Count(bell), Some(2)));
    assert_eq!(refusal.allowed()[1], Event::Sleep(guests[1]));

    let stranger = Hall::instance(9).unwrap().ids()[7];
    for (event, reason) in [
        (Event::Ring(bell, None), "Guest#1 (asleep, deaf = false) is ready for `wake`"),
        (Event::Chat(guests[1], guests[0]), "no `Chat` atom joins these components"),
        (Event::Chat(guests[1], guests[1]), "Guest#2 cannot take two parts"),
        (Event::Nudge(guests[1], guests[0]), "Guest#1 does not stand after Guest#2"),
        (Event::Sleep(stranger), "this instance has no Guest#8"),
    ] {
        let refusal = monitor.observe(event).unwrap_err();
        assert!(refusal.to_string().contains(reason), "{refusal}");
    }
}

#[test]
fn threads_share_a_monitor_which_keeps_its_first_refusal() {
    fn is_shareable<T: Send + Sync + 'static>() {}
    is_shareable::<(Design<Event>, Monitor<Event>, SharedMonitor<Event>, Refusal<Event>)>();

    let (bell, guests, monitor) = parts(&Hall::instance(5).unwrap());
    let monitor = &monitor.shared();
    std::thread::scope(|scope| {
        for &guest in &guests {
            let round = [Event::Sleep(guest), Event::Ring(bell, Some(guest))];
            scope.spawn(move || (0..200).try_for_each(|at| monitor.observe(round[at % 2])));
        }
    });
    assert_eq!(monitor.result().unwrap(), 800);
    monitor.observe(Event::Count(bell)).unwrap_err();
    monitor.observe(Event::Ring(bell, Some(guests[0]))).unwrap_err();
    assert_eq!(monitor.result().unwrap_err().event(), Event::Count(bell));
}

/// It may be in any of 4^500 markings.
#[test]
fn a_large_instance_has_a_monitor_but_no_tours() {
    let design = Hall::instance(501).unwrap();
    let (bell, guests, mut monitor) = parts(&design);
    guests.iter().for_each(|&guest| monitor.observe(Event::Sleep(guest)).unwrap());
    monitor.observe(Event::Count(bell)).unwrap();
    let refusal = monitor.observe(Event::Sleep(guests[0])).unwrap_err();
    assert!(refusal.to_string().contains("allows at least"), "{refusal}");

    // One has too many starts, and the other too many steps from its one start.
    for design in [design, Row::at(2000).instance(2003).unwrap()] {
        let error = design.try_tours().err().unwrap();
        assert!(error.to_string().contains("too large for tours"), "{error}");
    }
}

#[test]
fn an_instance_is_chosen_by_size_and_by_a_condition() {
    for deaf in [false, true] {
        let is_wanted =
            |design: &Design<Event>| design.starts::<Guest>(design.ids()[0])[0].deaf == deaf;
        assert!(is_wanted(&hall::Either::instance_where(1, is_wanted).unwrap()));
    }
    let errors = [Hall::instance(1), Row::at(1).instance(5), Hall::instance_where(2, |_| false)];
    assert_eq!(
        errors.map(|found| found.unwrap_err().to_string()),
        [
            "`Hall`: no instance has size 1; the next size is 2",
            "`Row<1>`: no instance has size 5; the largest size is 4",
            "`Hall`: no instance has size 2 and meets the condition",
        ]
    );
}
