//! Names that could clash with Rust's, with the generated ones, or with each other.

use cl::typed::State;

cl::cl! {
    pub mod keywords;

    component Self { states self, Self, crate, super, fn, r#type, gen, _1, __; self -in-> Self; }
    component mod { states a_b, aB, AB; a_b -x_y-> aB; aB -xY-> AB; AB -self-> a_b; }
    interaction impl(Self.in, mod.x_y);
    rule crate() <- exists let, ref. Self@self(let) * mod@a_b(ref) * impl(let, ref);

    refute loop: crate() never deadlock;
    refute self: crate() never Self@Self(x);
    prove self_: crate() never mod@AB(x);
    prove system: crate() never Self@fn(x);
    prove test: crate() never Self@type(x);
}

#[test]
fn keywords_are_raw_or_end_in_an_underscore() {
    use keywords::Self_::{__, _1, Crate, Fn, Gen, Self_, Self__, Super, Type};
    assert_eq!(keywords::Self_::ALL, [Self_, Self__, Crate, Super, Fn, Type, Gen, _1, __]);
    keywords::crate_::never(Self__).verify().assert_violated();
    assert_eq!(keywords::checks::r#loop().verify().name(), "loop");
    assert_eq!(keywords::checks::self_().verify().name(), "self_");
    assert_eq!(keywords::checks::self__().verify().name(), "self");
    assert_eq!(keywords::checks::system().verify().name(), "system");
}

#[test]
fn names_with_one_camel_case_stay_apart() {
    use keywords::r#mod::{AB, AB_, AB__};
    assert_eq!([AB, AB_, AB__].map(State::name), ["a_b", "aB", "AB"]);
    use keywords::modPort::{Self_, XY, XY_};
    assert_eq!(keywords::r#mod::PORTS, [XY, XY_, Self_]);
}

#[no_implicit_prelude]
mod bare {
    ::cl::cl! {
        pub mod prelude;

        component Option { states Some, None; Some -Ok-> None; }
        component OptionPort { states Port, Spec, ALL, TYPE, id; }
        component Result { states ok; }
        component Spec { states ok; }
        component checks { states ok; }
        component core { states ok; }
        component cl { states ok; }
        component bool { states ok; }
        component isize { states ok; }
        component usize { states ok; }
        component u32 { states ok; }
        component Debug { states ok; }
        component SYSTEM { states ok; }
        rule Some() <- exists x. Option(x);
        rule states<n>() <- Some();
        rule system() <- Some();

        refute Some: Some() never deadlock;
        refute states: Some() never Option@None(x);
    }
}

#[test]
fn a_specs_own_names_win_over_derived_ones() {
    use bare::prelude::{self, Option, OptionPort, OptionPort_, Spec, checks_};
    assert_eq!(Option::PORTS, [OptionPort_::Ok]);
    assert_eq!([Spec::Ok.name(), checks_::Ok.name(), OptionPort::ALL.name()], ["ok", "ok", "ALL"]);
    prelude::states::at(3).never(Option::None).verify().assert_violated();
    prelude::system::never(prelude::u32::Ok).verify().assert_proved();
}

#[test]
fn a_block_works_inside_a_function_and_in_any_brackets() {
    cl::cl!(mod round; component A { states a; } rule One() <- exists x. A(x););
    cl::cl![mod square; component A { states a; final a; } rule One() <- exists x. A(x);];
    round::One::never_deadlock().verify().assert_violated();
    square::One::never_deadlock().verify().assert_proved();
}

macro_rules! lamps {
    ($(#[$doc:meta])* $visibility:vis $name:ident, $start:ident, $count:literal) => {
        cl::cl! {
            $(#[$doc])*
            $visibility mod $name;

            $(#[$doc])*
            component Lamp { states off, on; }
            rule Lamps<0>() <- emp;
            rule Lamps<n + 1>() <- exists x. Lamp@$start(x) * Lamps<n>();
            rule Room() <- Lamps<$count>();
        }
    };
}

lamps!(dark, off, 1);
lamps! {
    /// Two lamps.
    pub(crate) lit, on, 2
}

#[test]
fn another_macro_can_write_a_block() {
    dark::Room::never(dark::Lamp::On).verify().assert_proved();
    lit::Room::never(lit::Lamp::On).and(lit::Lamp::On).verify().assert_violated();
    assert_eq!(lit::system().component_types()[0].doc, "Two lamps.");
}

#[no_implicit_prelude]
mod bare_data {
    ::cl::cl! {
        pub mod taken;

        const f = 1; const numbers = 1; const port = 1; const field0 = 1; const report = 1;
        const states = 1; const size = 1; const condition = 1; const index_1 = 1;
        const system = 2; const stuck = 3; const SYSTEM = 4; const None = 5;
        enum Event { step, r#fn, Self }
        enum TState { Some }
        enum u16 { Ok }

        component T {
            states Spec, Port;
            var state: Event = step;
            var r#type: u16;
            var step_: bool = false;
            Spec -decode(state)-> Port;
        }
        component TPort_ { on encode(e: Event); }
        interaction Spec(any T.decode(e), any ready TPort_.encode(e));
        rule Option() <- T@Spec(_);
        rule Result<n>() <- Option();

        refute stuck: Option() never deadlock;
    }
}

#[test]
fn data_keeps_its_names_too() {
    use bare_data::taken::{self, Event, Event_, T, TPort, TPort_, TState_};
    assert_eq!([taken::f, taken::system_, taken::stuck, taken::SYSTEM], [1, 2, 3, 4]);
    let start =
        T { state_: TState_::Spec, state: Event::step, r#type: taken::u16::Ok, step_: false };
    assert!(start.step(TPort::Decode(Event::step)).eq([T { state_: TState_::Port, ..start }]));
    assert_eq!(format!("{} {} {}", Event::r#fn, Event::Self_, TPort_::Only), "fn Self _");

    let report = taken::checks::stuck().verify();
    assert!(matches!(report.assert_violated().events()[..], [Event_::Spec(_, None, Event::step)]));
}
