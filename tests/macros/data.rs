//! Enums, constants, variables and values, as Rust's.

use cl::typed::{Moved, State};
use shop::{Belt, BeltPort, Bin, BinPort, BinState, Colour, Event, Line};

cl::cl! {
    mod shop;

    /// How many a bin takes.
    const ROOM = 2;
    const WIDEST = 65535;
    const PAST = WIDEST + 1;
    const OWED = 1 - ROOM;
    const SORTED = true;
    const FAVOURITE = Colour::Green;
    enum Colour { Red, Green }

    component Belt {
        states running, stopped;
        running -drop(Red, 1)-> running;
        running -drop(FAVOURITE, 2)-> running;
        running -> stopped;
    }
    component Bin {
        states open, full;
        var load: ROOM - 2..=ROOM = ROOM - 2;
        var last: Colour = Red;
        var used: bool = false;
        open -take(c: Colour, n: 1..=2)-> open if load + n <= ROOM { load += n; last = c; used = SORTED }
        open -> full if load == ROOM;
    }
    interaction Drop(Belt.drop(c, n), any Bin.take(c, n));

    rule Line() <- exists b. Belt@running(b) * Drop(b) * repeat 1.. { Bin@open(_) };

    refute fills: Line() never Bin@full(_);
    refute fills_later with ROOM = 9: Line() never Bin@full(_);
    #[ignore]
    prove wrong: Line() never Bin@full(_);
    #[timeout(0)]
    #[ignore]
    prove hurried: Line() never Bin[used && load == 0](_);
}

const EMPTY: Bin = Bin { state: BinState::Open, load: 0, last: Colour::Red, used: false };

#[test]
fn a_constant_has_the_narrowest_type_that_fits() {
    let (room, widest, past, owed): (u16, u16, i64, i64) =
        (shop::ROOM, shop::WIDEST, shop::PAST, shop::OWED);
    assert_eq!((room, widest, past, owed), (2, 65_535, 65_536, -1));
    assert_eq!((shop::SORTED, shop::FAVOURITE), (true, Colour::Green));
}

#[test]
fn a_component_steps_by_ports_with_values_and_internally() {
    let loaded = Bin { load: 2, last: Colour::Green, used: true, ..EMPTY };
    assert!(EMPTY.step(BinPort::Take(Colour::Green, 2)).eq([loaded]));
    assert_eq!(loaded.step(BinPort::Take(Colour::Red, 1)).len(), 0);
    assert!(loaded.step(None).eq([Bin { state: BinState::Full, ..loaded }]));
    assert!(Belt::Running.step(BeltPort::Drop(Colour::Red, 1)).eq([Belt::Running]));
    assert_eq!(Belt::Running.step(BeltPort::Drop(Colour::Red, 2)).len(), 0);
    // Neither is in its range.
    assert_eq!(EMPTY.step(BinPort::Take(Colour::Red, 0)).len(), 0);
    assert_eq!(Bin { load: 3, ..EMPTY }.step(None).len(), 0);
    assert_eq!(Belt::PORTS, [BeltPort::Drop(Colour::Red, 0)]);
}

#[test]
fn a_counterexample_reads_back_with_the_constants_of_its_check() {
    for (query, room) in [(shop::checks::fills(), 2), (shop::checks::fills_later(), 9)] {
        let report = query.verify();
        let bug = report.assert_violated();
        let start = Bin { load: room - 2, ..EMPTY };
        let end = Bin { state: BinState::Full, load: room, last: Colour::Green, used: true };
        assert_eq!((bug.start_of::<Bin>(), bug.end_of::<Bin>()), (vec![start], vec![end]));
        assert_eq!(end.to_string(), format!("full, load = {room}, last = Green, used = true"));

        let [take, close] = bug.moves_of::<Bin>()[..] else { panic!("{report}") };
        assert_eq!((take.from, take.port), (start, Some(BinPort::Take(Colour::Green, 2))));
        assert_eq!((close.step, close.port, close.to), (1, None, end));
        assert_eq!(ports::<Belt>(bug), [Some(BeltPort::Drop(Colour::Green, 2))]);
        assert_eq!(Belt::read(bug.instance(), bug.start()), [Belt::Running]);

        let design = bug.design::<Event>();
        let event = Event::Drop(design.ids()[0], design.ids()[0], Colour::Green, 2);
        assert_eq!(bug.events::<Event>(), [event]);
        assert_eq!(design.starts(design.ids::<Bin>()[0]), [start]);
        assert_eq!(query.instance::<Event>(2).unwrap().instance(), design.instance());
    }
}

/// Code that is generic over `State` can name the types of a move.
fn ports<T: State>(bug: &cl::Counterexample) -> Vec<Option<T::Port>> {
    bug.moves_of::<T>().into_iter().map(|moved: Moved<T>| moved.port).collect()
}

#[test]
fn a_pattern_takes_local_states_states_and_conditions() {
    let size = |report: cl::Report| report.assert_violated().instance().size();
    assert_eq!(size(Line::never(EMPTY).and([EMPTY]).verify()), 3);
    assert_eq!(size(Line::never(BinState::Full).and([BinState::Open, BinState::Full]).verify()), 3);
    let report = Line::never(Bin::matching(|bin| bin.load == 1)).and(Belt::Stopped).verify();
    assert_eq!(report.assert_violated().end_of::<Bin>()[0].load, 1);
    Line::never(Bin::matching(|bin| bin.used && bin.load == 0)).verify().assert_proved();
    assert_eq!(size(Line::never_deadlock_of::<Bin>().verify()), 2);
}

#[test]
fn a_local_state_out_of_range_is_warned_of() {
    let report = Line::never(Bin { load: 3, ..EMPTY }).verify();
    assert!(report.to_string().contains("`Bin` has no such local state"), "{report}");
}

#[test]
fn everything_displays_in_the_specs_words() {
    let design = Line::instance(2).unwrap();
    let event = Event::Drop(design.ids()[0], design.ids()[0], Colour::Red, 1);
    assert_eq!(event.to_string(), "Drop(Belt#0, Bin#1, Red, 1)");
    let (port, state) = (BinPort::Take(Colour::Red, 1), BinState::Open);
    let text = format!("{port}|{state:>5}|{:<8}|{}", Belt::Running, Colour::Green);
    assert_eq!(text, "take(Red, 1)| open|running |Green");
}

#[test]
fn attributes_reach_the_test_and_its_query() {
    let program = std::env::current_exe().unwrap();
    let list = std::process::Command::new(program).args(["--list", "--ignored"]).output().unwrap();
    let list = String::from_utf8(list.stdout).unwrap();
    assert!(list.contains("shop::wrong") && !list.contains("shop::fills"), "{list}");
    assert_eq!(shop::checks::hurried().verify().verdict().as_str(), "unknown");
}
