//! With `#[cl(minimal)]`, a user's own names stand beside the generated ones.

macro_rules! ring {
    () => {
        cl::cl! {
            #[cl(minimal)]
            pub mod ring;

            component Station { states idle, holding; idle -recv-> holding; holding -send-> idle; }
            interaction Pass(Station.send, Station.recv);

            rule Ring() <- exists a, b. Station@holding(a) * Station@idle(b) * Pass(a, b) * Pass(b, a);
        }
    };
}

mod own_display {
    ring!();

    impl std::fmt::Display for ring::Station {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            write!(f, "station {self:?}")
        }
    }

    #[test]
    fn is_used() {
        assert_eq!(ring::Station::Idle.to_string(), "station Idle");
    }
}

mod inherent_step {
    ring!();

    impl ring::Station {
        fn step(self) -> Self {
            if self == Self::Idle { Self::Holding } else { Self::Idle }
        }
    }

    #[test]
    fn is_used() {
        assert_eq!(ring::Station::Idle.step(), ring::Station::Holding);
    }
}

mod trait_step {
    ring!();
    use ring::{Station, StationPort};

    trait Drive {
        fn step(self, port: StationPort) -> std::vec::IntoIter<Station>;
    }

    // Stands for real code that drops the token.
    impl Drive for Station {
        fn step(self, _: StationPort) -> std::vec::IntoIter<Station> {
            vec![Station::Idle].into_iter()
        }
    }

    #[test]
    fn is_used() {
        assert_eq!(Station::Idle.step(StationPort::Recv).next(), Some(Station::Idle));
    }
}

mod own_instance {
    ring!();

    impl ring::Ring {
        fn instance(stations: usize) -> Vec<ring::Station> {
            vec![ring::Station::Idle; stations]
        }
    }

    #[test]
    fn is_used() {
        assert_eq!(ring::Ring::instance(3).len(), 3);
    }
}

mod glob_import {
    ring!();

    mod app {
        #[derive(Debug, PartialEq)]
        pub enum Event {
            Started,
        }
    }
    use app::*;
    use ring::*;

    #[test]
    fn is_used() {
        assert_eq!(Event::Started, app::Event::Started);
        assert_ne!(Station::Idle, Station::Holding);
    }
}

/// The option passes through another macro, keeps the other attributes, and works with data.
mod with_data {
    macro_rules! pool {
        ($(#[$attribute:meta])*) => {
            cl::cl! {
                $(#[$attribute])*
                mod pool;

                enum Size { Small, Large }
                component Job { states queued, running; var size: Size; queued -> running; }
                rule Farm() <- repeat 1.. { Job@queued(_) };

                refute runs: Farm() never Job@running(_);
            }
        };
    }
    pool!(#[allow(dead_code)] #[cl(minimal)] #[allow(unused_imports)]);

    impl std::fmt::Display for pool::Size {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("some size")
        }
    }

    impl pool::Farm {
        fn never_deadlock_of() -> &'static str {
            "ours"
        }
    }

    #[test]
    fn is_used() {
        assert_eq!(pool::Size::Large.to_string(), "some size");
        assert_eq!(pool::Farm::never_deadlock_of(), "ours");
        pool::Farm::never(pool::JobState::Running).verify().assert_violated();
    }
}
