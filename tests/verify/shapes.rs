//! Specs that are large in one direction each, with verdicts that are known by construction.

use crate::query;

const STATION: &str = "
    component Station { states idle, holding; idle -recv-> holding; holding -send-> idle; }
    interaction Pass(Station.send, Station.recv);";
const TWO_TOKENS: &str = "never Station@holding(a) * Station@holding(b)";

fn each(range: std::ops::Range<usize>, separator: &str, item: impl Fn(usize) -> String) -> String {
    range.map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn a_bug_behind_a_deep_index() {
    let spec = format!(
        "{STATION}
        rule Rest<k>(x, &first) <- Station@idle(x) * Pass(x, first);
        rule Rest<k + 1>(x, &first) <- exists y. Station@idle(x) * Pass(x, y) * Rest<k>(y, first);
        rule Rest<0>(x, &first) <- Station@holding(x) * Pass(x, first);
        refute late: exists x, y. Station@holding(x) * Pass(x, y) * Rest<20000>(y, x) {TWO_TOKENS};"
    );
    let report = query(&spec, "late").verify();
    assert_eq!(report.assert_violated().instance().size(), 20_002);
}

#[test]
fn one_rule_with_hundreds_of_components() {
    let n = 300;
    let spec = format!(
        "{STATION} prove ring: exists {}. Station@holding(x0) * {} * {} {TWO_TOKENS};",
        each(0..n, ", ", |i| format!("x{i}")),
        each(1..n, " * ", |i| format!("Station@idle(x{i})")),
        each(0..n, " * ", |i| format!("Pass(x{i}, x{})", (i + 1) % n)),
    );
    query(&spec, "ring").verify().assert_proved();
}

#[test]
fn one_rule_with_many_calls_that_can_each_alias() {
    let n = 24;
    let spec = format!(
        "{STATION}
        rule Chain(x, x) <- Station@idle(x);
        rule Chain(x, z) <- exists y. Station@idle(x) * Pass(x, y) * Chain(y, z);
        prove ring: exists t, {}. Station@holding(t) * Pass(t, a0) * {} * {} * Pass(b{}, t) {TWO_TOKENS};",
        each(0..n, ", ", |i| format!("a{i}, b{i}")),
        each(0..n, " * ", |i| format!("Chain(a{i}, b{i})")),
        each(1..n, " * ", |i| format!("Pass(b{}, a{i})", i - 1)),
        n - 1,
    );
    query(&spec, "ring").verify().assert_proved();
}

#[test]
fn a_component_with_more_states_and_ports_than_a_word_has_bits() {
    let n = 100;
    let spec = |wired: usize| {
        format!(
            "component Counter {{ states {}; {} }} {}
            rule Counters() <- exists c. Counter@s0(c) * {};
            rule Counters() <- Counters() * Counters();
            prove turns: Counters() never deadlock;",
            each(0..n, ", ", |i| format!("s{i}")),
            each(0..n, " ", |i| format!("s{i} -p{i}-> s{};", (i + 1) % n)),
            each(0..n, " ", |i| format!("interaction T{i}(Counter.p{i});")),
            each(0..wired, " * ", |i| format!("T{i}(c)")),
        )
    };
    query(&spec(n), "turns").verify().assert_proved();
    assert_eq!(query(&spec(n - 1), "turns").verify().assert_violated().steps().len(), n - 1);
}

#[test]
fn a_torus_six_rows_high() {
    let n = 6;
    let list = |name: &str| each(0..n, ", ", |i| format!("{name}{i}"));
    let column = |c: &str, first: &str| {
        let state = |i| if i == 0 { first } else { "idle" };
        each(0..n, " * ", |i| {
            format!("Station@{}({c}{i}) * Pass({c}{i}, {c}{})", state(i), (i + 1) % n)
        })
    };
    let across = |from: &str, to: &str| each(0..n, " * ", |i| format!("Pass({from}{i}, {to}{i})"));
    let (a, b, x) = (list("a"), list("b"), list("x"));
    let spec = format!(
        "{STATION}
        rule Columns({a}, {lent}) <- {idle} * {};
        rule Columns({a}, {lent}) <- exists {b}. {idle} * {} * Columns({b}, {x});
        rule Torus() <- exists {x}, {a}. {} * {} * Columns({a}, {x});
        prove live: Torus() never deadlock;
        prove one: Torus() {TWO_TOKENS};",
        across("a", "x"),
        across("a", "b"),
        column("x", "holding"),
        across("x", "a"),
        lent = list("&x"),
        idle = column("a", "idle"),
    );
    query(&spec, "live").verify().assert_proved();
    query(&spec, "one").verify().assert_proved();
}

#[test]
fn a_tree_with_more_components_than_can_be_counted() {
    let spec = format!(
        "{STATION}
        rule Tree<0>(n, &root) <- Station@idle(n) * Pass(n, root);
        rule Tree<k + 1>(n, &root) <- exists l, r.
            Station@idle(n) * Pass(n, l) * Pass(n, r) * Tree<k>(l, root) * Tree<k>(r, root);
        prove small: exists r, n. Station@holding(r) * Pass(r, n) * Tree<6>(n, r) {TWO_TOKENS};
        prove huge: exists r, n. Station@holding(r) * Pass(r, n) * Tree<70>(n, r) never Pass(a, a);"
    );
    query(&spec, "small").verify().assert_proved();
    query(&spec, "huge").verify().assert_proved();
}

#[test]
fn a_pattern_of_many_like_atoms() {
    let spec = format!(
        "{STATION}
        rule Chain(x, x) <- Station(x);
        rule Chain(x, z) <- exists y. Station(x) * Pass(x, y) * Chain(y, z);
        refute crowd: exists x, y. Chain(x, y) never {};",
        each(0..30, " * ", |i| format!("Station@holding(a{i})")),
    );
    assert_eq!(query(&spec, "crowd").verify().assert_violated().instance().size(), 30);
}

#[test]
fn a_ring_of_hundreds_has_the_proof_of_a_small_one() {
    for least in [200, 500, 1500] {
        let spec = format!(
            "{STATION}
            rule Chain<0>(x, x) <- Station@idle(x);
            rule Chain<k>(x, z) <- exists y. Station@idle(x) * Pass(x, y) * Chain<k - 1>(y, z);
            prove one: exists t, x, y.
                Station@holding(t) * Pass(t, x) * Chain<{least}>(x, y) * Pass(y, t) {TWO_TOKENS};"
        );
        let report = query(&spec, "one").cross_check(0).verify();
        assert_eq!(report.assert_proved().families(), [cl::Family::Mutex]);
    }
}

/// A ring, and beside it a gate and `n` clocks that all tick together, each in two ways.
fn clocks(n: usize) -> String {
    format!(
        "{STATION}
        component Clock {{ states a, b; a -tick-> b; b -tick-> a; }}
        component Gate {{ states shut, open; shut -tick-> open; open -tick-> shut; }}
        interaction Tick(Gate.tick, {});
        rule Clocks(&g) <- exists {xs}. {} * Tick(g, {xs});
        rule Chain(x, x) <- Station@idle(x);
        rule Chain(x, z) <- exists y. Station@idle(x) * Pass(x, y) * Chain(y, z);
        rule All() <- exists g, t, x, y. Gate@shut(g) * Clocks(g)
            * Station@holding(t) * Pass(t, x) * Chain(x, y) * Pass(y, t);
        prove apart: All() {TWO_TOKENS};
        prove in_step: All() never Gate@open(g) * Clock@a(x);
        refute even: All() never Gate@open(g) * Clock@b(x);",
        each(0..n, ", ", |_| "Clock.tick".into()),
        each(0..n, " * ", |i| format!("Clock@a(x{i})")),
        xs = each(0..n, ", ", |i| format!("x{i}")),
    )
}

#[test]
fn an_interaction_with_millions_of_transitions() {
    for check in ["apart", "even"] {
        query(&clocks(20), check).cross_check(0).verify().assert_passed();
    }
}

#[test]
fn an_invariant_across_an_interaction_with_hundreds_of_transitions() {
    let report = query(&clocks(7), "in_step").verify();
    report.assert_proved().invariants().iter().for_each(crate::corpus::assert_inductive);
}

#[test]
fn a_semaphore_of_up_to_three_keeps_its_count() {
    for permits in 1..=3 {
        let spec = format!(
            "component Pool {{ states {}; {} }}
            component Client {{ states out, inside; out -enter-> inside; inside -leave-> out; }}
            interaction Enter(Client.enter, Pool.lend);
            interaction Leave(Client.leave, Pool.back);
            rule Users(&p) <- emp;
            rule Users(&p) <- exists c. Client@out(c) * Enter(c, p) * Leave(c, p) * Users(p);
            prove bounded: exists p. Pool@s{permits}(p) * Users(p) never {};",
            each(0..permits + 1, ", ", |i| format!("s{i}")),
            each(0..permits, " ", |i| format!("s{0} -lend-> s{i}; s{i} -back-> s{0};", i + 1)),
            each(0..permits + 1, " * ", |i| format!("Client@inside(c{i})")),
        );
        for engine in [cl::Engine::Lazy, cl::Engine::Wsks] {
            let report = query(&spec, "bounded").engine(engine).verify();
            report.assert_proved().invariants().iter().for_each(crate::corpus::assert_inductive);
        }
    }
}

#[test]
fn a_long_chain_in_a_pattern_costs_no_more_than_a_short_one() {
    let ring = "rule Row(x, x) <- Station@idle(x);
        rule Row(x, z) <- exists y. Station@idle(x) * Pass(x, y) * Row(y, z);
        rule Ring() <- exists t, x, y. Station@holding(t) * Pass(t, x) * Row(x, y) * Pass(y, t);";
    for n in [20, 60] {
        let chain = each(0..n, " * ", |i| format!("Pass(x{i}, x{})", i + 1));
        let ends = format!("Station@holding(x0) * Station@holding(x{n})");
        let spec = format!("{STATION} {ring} prove apart: Ring() never {ends} * {chain};");
        query(&spec, "apart").work(15_000_000).verify().assert_proved();
    }
}

#[test]
fn locks_that_are_taken_in_one_order_are_peeled() {
    for file in ["faults/ordered_locks_5.cl", "faults/ordered_locks_10.cl"] {
        let spec = crate::corpus_file(file);
        query(&spec, "no_deadlock").work(30_000_000).cross_check(1).verify().assert_proved();
    }
}
