//! An expression that `macro_rules!` hands to `cl!` is one operand, as it is in Rust.

macro_rules! doubled {
    ($name:ident, $threads:expr) => {
        cl::cl! {
            mod $name;

            const THREADS = $threads * 2;

            component Thread { states idle, busy; idle -> busy; }
            rule Program() <- repeat THREADS { Thread@idle(_) };

            refute four_are_busy: Program() never repeat 4 { Thread@busy(_) };
            prove never_five: Program() never repeat 5 { Thread@busy(_) };
        }

        #[test]
        fn the_constant_is_rusts() {
            assert_eq!($name::THREADS, $threads * 2);
        }
    };
}
doubled!(product, 1 + 1);

macro_rules! guarded {
    ($name:ident, $c:expr) => {
        cl::cl! {
            mod $name;

            component Gate {
                states shut, open;
                var a: bool = false;
                var b: bool = true;
                final open;
                shut -> open if !$c;
            }
            rule Yard() <- repeat 1.. { Gate@shut(_) };

            // `!(a || b)` is false, so no gate opens.
            refute sticks: Yard() never deadlock;
        }
    };
}
guarded!(negation, a || b);

// Ranges are not operands, and must go on being read as they are.
macro_rules! ranges {
    ($name:ident, $r:expr, $n:expr) => {
        cl::cl! {
            mod $name;

            component Counter {
                var n: $r = 0;
                on _ if n < 3 { n += 1 }
            }
            rule Counters() <- repeat $n { Counter(_) };

            refute reaches_three: Counters() never Counter[n == 3](_);
            refute has_many: Counters() never repeat 3 { Counter[n == 1](_) };
            prove ends_at_three: Counters() never deadlock of Counter[n < 3];
        }
    };
}
ranges!(ranges, 0..=3, 1..);

// A fragment keeps its brackets wherever an expression can stand, and however deep the macros nest.
// Formulas, updates and names are no operands.
macro_rules! everywhere {
    ($sum:expr, $range:expr, $update:expr, $sentence:expr, $first:expr, $kind:ty) => {
        cl::cl! {
            mod everywhere;

            const K = 1;
            const NEGATED = -$sum;
            enum Mode { Slow, Fast }

            component Counter<TOP> {
                var n: $range = 6 - $sum * 2;
                var mode: $kind = $kind::Fast;
                on _ if n < TOP { $update }
            }
            component Tally = Counter<$sum * 2>;
            rule Pair() <- repeat 4 - $sum { Tally(_) };

            prove starts_at_two: $sentence never Tally[n < 4 - $sum](_);
            refute gets_to_four: Pair() never Tally($first) if $first.n == $sum * 2;
            prove and_stops_there: Pair() never Tally[n > 4](_);
            prove has_two: Pair() never repeat 5 - $sum { Tally(_) };
            refute set with K = 5 - $sum: repeat K { Tally(_) } never repeat 3 { Tally(_) };
            prove not_more with K = 5 - $sum: repeat K { Tally(_) } never repeat 4 { Tally(_) };
        }
    };
}
macro_rules! nested {
    ($sum:expr) => {
        everywhere!($sum, 0..=$sum * 2, n += 3 - $sum, Pair() * Pair(), a, Mode);
    };
}
nested!(1 + 1);

#[test]
fn a_sign_applies_to_the_whole_fragment() {
    assert_eq!(everywhere::NEGATED, -2);
}
