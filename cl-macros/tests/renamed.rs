//! A crate that knows `cl` by another name, and is strict about lints.

#![forbid(missing_docs, unsafe_code, unused_qualifications, missing_debug_implementations)]
#![deny(warnings, unreachable_pub, clippy::pedantic, clippy::nursery)]

verifier::cl! {
    pub mod lamp;

    component Lamp { states off, on; off -press-> on; on -press-> off; }
    interaction Press(Lamp.press);
    rule Lamps<n>() <- exists x. Lamp@off(x) * Press(x) * Lamps<n - 1>();
    rule Lamps<0>() <- emp;
    rule Room() <- Lamps<1>();

    prove no_deadlock: Room() never deadlock;
}

verifier::cl! {
    pub mod dimmer;

    const levels = 3;
    enum mood { calm, BRIGHT }
    component Dial { on turn(1, calm); }
    component Bulb {
        states cold, warm;
        var Level: 0..=levels = 0;
        cold -turn(by: 0..=levels, to: mood)-> warm { Level = by }
    }
    interaction turn(any Dial.turn(by, to), any ready Bulb.turn(by, to));
    rule Room() <- Dial(_) * Bulb@cold(_);

    refute lights: Room() never Bulb[Level == 1](_);
}

#[test]
fn events_name_the_dependency_as_this_crate_does() {
    let design: verifier::run::Design<dimmer::Event> = dimmer::Room::instance(2).unwrap();
    let event = dimmer::Event::turn(design.ids()[0], design.ids().pop(), 1, dimmer::mood::calm);
    design.monitor().observe(event).unwrap();
}

#[test]
fn handles_name_the_dependency_as_this_crate_does() {
    let report: verifier::Report = lamp::Room::never(lamp::Lamp::On).verify();
    assert_eq!(report.assert_violated().steps().len(), 1);
}
