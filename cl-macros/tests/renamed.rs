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

#[test]
fn handles_name_the_dependency_as_this_crate_does() {
    let report: verifier::Report = lamp::Room::never(lamp::Lamp::On).verify();
    assert_eq!(report.assert_violated().steps().len(), 1);
}
