//! Specs that are large in each dimension of the limits. Each is refused as past a limit, or has a
//! normal form that can be stopped at any count of steps, and a run that ends.

use std::time::{Duration, Instant};

use cl_core::check::Loading;
use cl_core::diagnostic::ErrorKind;
use cl_core::grammar::{Grammar, Spent};
use cl_core::limits;
use cl_core::source::Source;
use cl_core::system::System;
use cl_solver::{Query, Verdict};
use cl_testkit::{Rng, seeds};

const BASE: &str = "component N { states a, b; a -p-> b; b -> a; a -> a; } interaction I(N.p, N.p);
    rule Q() <- emp; rule Q() <- N(_); rule C<0>() <- emp; rule C<n + 1>() <- N(_) * C<n>();";

/// `count` copies of the template, with `#` as the number of each.
fn each(template: &str, separator: &str, count: usize) -> String {
    Vec::from_iter((0..count).map(|at| template.replace('#', &at.to_string()))).join(separator)
}

/// A check, which is true, of a live component beside these atoms.
fn beside(atoms: &str) -> String {
    format!("prove it: N(_) * {atoms} never deadlock;")
}

fn component(body: &str) -> String {
    format!("component M {{ {body} }} {}", beside("M(_)"))
}

/// A limit, and the items of a spec that has so much of what it limits.
type Dimension = (usize, fn(usize) -> String);

const DIMENSIONS: &[Dimension] = &[
    (limits::SOURCE_BYTES, |n| format!("/* {} */ {}", "x".repeat(n), beside("emp"))),
    (limits::NESTING, |n| {
        beside(&format!("{} N(_) {}", "repeat 0..=2 {".repeat(n), "}".repeat(n)))
    }),
    (limits::NESTING, |n| component(&format!("on _ if {}true{};", "(".repeat(n), ")".repeat(n)))),
    (limits::NAME_LENGTH, |n| component(&format!("states {};", "s".repeat(n)))),
    (limits::STATES, |n| {
        component(&format!("states {}; {}", each("s#", ",", n), each("s# -> s0;", "", n)))
    }),
    (limits::PORTS, |n| {
        component(&each("on p#;", "", n)) + &each("interaction J#(any M.p#);", "", n)
    }),
    (limits::ENUM_VALUES, |n| {
        format!("enum E {{ {} }} {}", each("V#", ",", n), component("var e: E;"))
    }),
    (limits::FIELDS, |n| component(&each("var v#: 0..=0;", "", n))),
    (limits::LOCAL_STATES / 256, |n| component(&format!("var v: 1..={n}; var w: 0..=255;"))),
    (limits::VALUES, |n| component(&format!("on p({});", each("v#: 0..=0", ",", n)))),
    (limits::COMBINATIONS / 256, |n| {
        component(&format!("on p(v: 1..={n}); on q(v: 0..=255);"))
            + "interaction J(any M.p(v), any M.q(w));"
    }),
    (limits::VARIANTS, |n| {
        format!(
            "const K = 0; {} {}",
            each("prove p# with K = #: C<K>() never deadlock;", "", n),
            beside("emp")
        )
    }),
    (limits::PARAMETERS, |n| {
        let (xs, parts) = (each("x#", ",", n), each("N.p", ",", n));
        format!(
            "interaction J({parts}); rule P({xs}) <- {} * J({xs}); {}",
            each("N(x#)", "*", n),
            beside(&format!("P({})", each("_", ",", n)))
        )
    }),
    (limits::PARAMETERS, |n| {
        format!("interaction J({}); {}", each("any N.p", ",", n), beside(&format!("C<{n}>()")))
    }),
    (limits::INDICES, |n| {
        let rule = |at| {
            let less = each("k#", ",", n).replacen(&format!("k{at}"), &format!("k{at} - 1"), 1);
            format!("rule P<{}>() <- N(_) * P<{less}>();", each("k#", ",", n))
        };
        let rules = String::from_iter((0..n).map(rule));
        format!(
            "rule P<{}>() <- emp; {rules} {}",
            each("0", ",", n),
            beside(&format!("P<{}>()", each("9", ",", n)))
        )
    }),
    (limits::INDEX as usize, |n| beside(&format!("C<{n}>()"))),
    (limits::ATOMS, |n| beside(&each("Q()", "*", n))),
    (limits::ATOMS / 2, |n| {
        format!(
            "prove it: exists h, {}. N(h) * {} never deadlock;",
            each("x#", ",", n),
            each("N(x#) * I(h, x#)", "*", n)
        )
    }),
    (limits::PATTERN_ATOMS / 2, |n| {
        format!(
            "prove it: repeat 1.. {{ exists x. N(x) * I(x, x) }} never {} * I(y, z) if y != z;",
            each("I(x#, y#)", "*", n)
        )
    }),
    (limits::EXPANDED_RULES, |n| beside(&format!("repeat 0..={n} {{ N(_) }}"))),
    (limits::EXPANDED_RULES_IN_ALL / 90_000, |n| {
        each("prove p#: C<90000>() * C<#>() never deadlock;", "", n) + &beside("emp")
    }),
    (limits::EXPANDED_VARIABLES / 64, |n| {
        let (xs, lent) = (each("x#", ",", 64), each("&x#", ",", 64));
        format!(
            "rule W<0>({lent}) <- emp; rule W<n + 1>({lent}) <- W<n>({xs});
             prove it: exists {xs}. {} * W<{n}>({xs}) never deadlock;",
            each("N(x#)", "*", 64)
        )
    }),
    (limits::ALIAS_VARIANTS.ilog2() as usize, |n| {
        let (pairs, calls) = (each("x#, y#", ",", n), each("Two(x#, y#)", "*", n));
        format!(
            "rule Two(x, x) <- N(x); rule Two(x, y) <- N(x) * N(y); rule P({pairs}) <- {calls}; {}",
            beside(&format!("P({})", each("_, _", ",", n)))
        )
    }),
];

/// No more than this many steps, and their memory, lie between two looks of a watcher.
const UNWATCHED: usize = 200_000;

fn assert_bounded(text: &str, rng: &mut Rng) -> Result<(), ErrorKind> {
    let source = Source::decode(text.as_bytes()).map_err(|error| error.kind())?;
    let loading =
        Loading { deadline: Some(Instant::now()), memory_mib: Some(16), ..Loading::default() };
    let system = System::load(&source, loading).map_err(|errors| errors[0].kind())?;
    let (most, mut last) = (rng.below(2_000_000), 0);
    _ = Grammar::watched(
        &system,
        &system.check("it").unwrap().sentence,
        false,
        &mut |spent: Spent| {
            assert!(last <= most && spent.steps - last <= UNWATCHED, "{spent:?} after {last}");
            last = spent.steps;
            last <= most
        },
    );
    let query = Query::of_check(&system, "it").unwrap();
    let report = query.timeout(Duration::from_millis(100)).memory(16).verify();
    assert!(!matches!(report.verdict(), Verdict::Violated(_)), "{report}");
    assert!(report.to_string().len() < 1 << 20);
    Ok(())
}

#[test]
fn each_ends_or_is_refused() {
    for seed in seeds(1) {
        let mut rng = Rng::new(seed);
        for (at, &(limit, items)) in DIMENSIONS.iter().enumerate() {
            let within = limit / 2 + rng.below(limit / 2 - 1);
            for size in [within, limit + 1 + rng.below(limit / 4)] {
                let outcome = assert_bounded(&format!("{BASE} {}", items(size)), &mut rng);
                assert!(
                    matches!(outcome, Ok(()) | Err(ErrorKind::Limit)),
                    "seed {seed}, {at} at {size}"
                );
            }
        }
    }
}
