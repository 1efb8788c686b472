//! Like components, like atoms and many values must not multiply the work.

use super::first_check;
use crate::budget::Budget;
use crate::explicit::search::{Search, Searched};

/// The steps to a bug on the smallest instance and the markings stored, within so much work.
fn search(text: &str, fuel: u64) -> (Option<usize>, u64) {
    let (grammar, property) = first_check(text);
    let instance = grammar.smallest_instance().unwrap();
    let mut search = Search::new(instance, None, &property, true, &Budget::default()).unwrap();
    match search.advance(fuel).unwrap() {
        Searched::Paused => panic!("more than {fuel} units of work for {text}"),
        Searched::Safe => (None, search.markings()),
        Searched::Violation(found) => (Some(found.local_steps().len()), search.markings()),
    }
}

const POOL: &str = "
    component Pool { var free: 0..=12 = 12; on get if free > 0 { free -= 1 } on put if free < 12 { free += 1 } }
    component C { states a, b, c, d; a -get-> b; b -get-> c; c -put-> d; d -put-> a; }";

#[test]
fn like_clients_are_a_multiset_whether_atoms_name_them_or_not() {
    let named = "interaction Get(C.get, Pool.get); interaction Put(C.put, Pool.put);
        prove it: exists p. Pool(p) * repeat 12 { exists c. C@a(c) * Get(c, p) * Put(c, p) }";
    let any = "interaction Get(any C.get, any Pool.get); interaction Put(any C.put, any Pool.put);
        prove it: Pool(_) * repeat 12 { C@a(_) }";
    // The ways to have b + 2c + d connections out of 12, but for d = 12, which takes one more.
    let multisets = (0..=6).map(|c| (13 - 2 * c) * (14 - 2 * c) / 2).sum::<u64>() - 1;
    for wiring in [named, any] {
        let run = |bad| search(&format!("{POOL} {wiring} never {bad};"), 100_000);
        assert_eq!(run("deadlock").0, Some(12));
        assert_eq!(run("deadlock of C@b").0, Some(12));
        assert_eq!(run("repeat 7 { C@c(_) }"), (None, multisets));
    }
}

#[test]
fn starts_and_broadcasts_of_like_components_are_multisets() {
    let spec = |start| {
        format!(
            "component C {{ states a, b, c, d; a -p-> b; a -p-> c; }} interaction I(any C.p, all C.p);
             prove it: repeat 40 {{ C@{start}(_) }} never C@d(_);"
        )
    };
    assert_eq!(search(&spec("a"), 50_000), (None, 1 + 41));
    assert_eq!(search(&spec("{b, c}"), 50_000), (None, 41));
}

#[test]
fn order_turns_symmetry_off() {
    let spec = |part, bad| {
        format!(
            "component C {{ states a, b, c; a -p-> b; {{a, b}} -q-> c; }} interaction I(any C.p {part});
             prove it: repeat 3 {{ C@a(_) }} never {bad};"
        )
    };
    assert_eq!(search(&spec("", "C@c(x) * C(y) if x != y"), 1_000), (None, 4));
    assert_eq!(search(&spec("", "C@c(x) * C(y) if x < y"), 1_000), (None, 8));
    assert_eq!(search(&spec("", "C@b(x) * C@a(y) if x < y"), 1_000).0, Some(1));
    assert_eq!(search(&spec(", all C.q after", "repeat 2 { C@c(_) }"), 1_000).0, Some(1));
}

#[test]
fn like_atoms_are_matched_in_one_order() {
    let spec = |on_first, bad| {
        format!(
            "component H {{ states h; h -p-> h; }} component C {{ states a, b; b -p-> b; }}
             interaction L(H.p, C.p);
             rule Star<0>(&h) <- repeat 9 {{ exists c. C@b(c) * L(h, c) }};
             rule Star<n + 1>(&h) <- exists c. C@a(c) * L(h, c) * Star<n>(h);
             prove it: exists g, h. H(g) * Star<{on_first}>(g) * H(h) * Star<29>(h) never {bad};"
        )
    };
    let star = "H(h) * repeat 30 { exists c. C@a(c) * L(h, c) }";
    assert_eq!(search(&spec(29, star), 200_000).0, None);
    assert_eq!(search(&spec(30, star), 200_000).0, Some(0));
    assert_eq!(search(&spec(29, "repeat 41 { C@a(_) } * repeat 18 { C(_) }"), 5_000).0, Some(0));
    assert_eq!(search(&spec(11, "repeat 41 { C@a(_) }"), 5_000).0, None);
}

#[test]
fn many_values_are_not_tried_in_turn() {
    for parts in ["A.give(v), B.take(v)", "B.take(v), A.give(v)", "any B.take(v), any A.give(v)"] {
        let atom = match &parts[..1] {
            "A" => "* I(a, b)",
            "B" => "* I(b, a)",
            _ => "",
        };
        let text = format!(
            "component A {{ var n: 0..=4999 = 0; on give(n) if n < 4999 {{ n += 1 }} }}
             component B {{ on take(v: 0..=4999); }} interaction I({parts});
             prove it: exists a, b. A(a) * B(b) {atom} never deadlock;"
        );
        assert_eq!(search(&text, 300_000), (Some(4_999), 5_000));
    }
}

#[test]
fn every_bit_of_the_largest_local_states_is_kept() {
    let text = "component C { var n: 0..=65535 = 65533; on _ if n < 65535 { n += 1 } }
        prove it: repeat 5 { C(_) } never all C[n == 65535];";
    assert_eq!(search(text, 100_000), (Some(10), 21));
}

#[test]
fn a_bad_marking_is_seen_before_the_other_outcomes_of_a_broadcast_are_stored() {
    for file in ["faults/broadcast_8.cl", "faults/broadcast_14.cl"] {
        let text = cl_testkit::corpus::read(file);
        for bad in ["deadlock", "deadlock of Listener", "Listener@no(_)", "forever Listener@yes(_)"]
        {
            let (steps, markings) =
                search(&text.replace("never deadlock", &format!("never {bad}")), 20_000);
            assert!(steps == Some(1) && markings < 1_000, "{bad}: {steps:?}, {markings}");
        }
    }
}
