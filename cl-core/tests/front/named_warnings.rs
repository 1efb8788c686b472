//! Each warning has a name that silences it, and none is given for what a constant switches off.

use cl_core::system::{Lint, System, Warning};
use cl_testkit::corpus;

use crate::NODE;

#[track_caller]
fn names(text: &str) -> Vec<&'static str> {
    System::parse(text).unwrap().warnings().iter().map(Warning::name).collect()
}

/// The `^` stands before the item that has the warning.
const CASES: [(&str, &str); 12] = [
    ("unused_rule", "^ rule Spare(x) <- N(x);"),
    ("unused_port", "^ component M { on q; }"),
    ("unused_interaction", "^ interaction J(N.p);"),
    ("unused_parameter", "^ rule W(&h) <- emp; prove q: exists h. N@b(h) * W(h) never deadlock;"),
    ("vacuous", "^ prove q: N@b(_) never forever N@a(_);"),
    ("shadowed_variable", "^ prove q: exists x, y. N@b(x) * N@b(y) never forever N(x);"),
    ("unwired_port", "^ prove q: N@a(_) never starvation of N@a until @b;"),
    (
        "never_fires",
        "^ rule W(&x) <- repeat 1 { I(x, x) }; prove q: exists x. N(x) * W(x) never deadlock;",
    ),
    ("impossible_via", "component M { on q; } ^ interaction J(any N.p, all M.q via I);"),
    (
        "constant_index",
        "const n = 1; ^ rule P<n>() <- repeat n { N@b(_) }; prove q: P<1>() never deadlock;",
    ),
    (
        "optional_failure",
        "^ component M { states a, b; a -> b; may a -> a; } prove q: M@a(_) never forever M@a(_);",
    ),
    (
        "ignored_fairness",
        "^ component M { fair on q; } component K { on r; } interaction J(any K.r, all M.q);",
    ),
];

#[test]
fn each_is_silenced_by_its_own_name_before_its_own_item() {
    let wired = "prove p: exists x, y. N(x) * N(y) * I(x, y) never deadlock;";
    for (name, items) in CASES {
        let found = |here: &str, elsewhere: &str| {
            names(&format!("{NODE} {elsewhere} {wired} {}", items.replace('^', here)))
        };
        let allow = |name: &str| format!("#[allow({name})]");
        assert_eq!(found("", &allow(name)), [name], "{items}");
        assert_eq!(found(&allow("starvation"), ""), [name]);
        assert_eq!(found(&allow(name), ""), [""; 0]);
        assert_eq!(found(&allow("starvation, warnings"), ""), [""; 0]);
        assert_eq!(found(&allow("unused"), "").is_empty(), name.starts_with("unused"));
    }
}

#[test]
fn a_check_can_allow_what_its_run_shows() {
    let system = System::parse(
        "#[allow(starvation)] prove p: emp never deadlock; prove q: emp never deadlock;",
    )
    .unwrap();
    let found = [(Lint::Starvation, "p"), (Lint::MissingFinal, "p"), (Lint::Starvation, "q")];
    let found = found.map(|(lint, check)| {
        Warning::of_check(lint, check, system.location_of(check).unwrap(), String::new())
    });
    assert_eq!(system.and_warnings(found.clone()).warnings(), &found[1..]);
}

#[test]
fn the_manual_has_each_name() {
    let manual =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/language.md"))
            .unwrap();
    for lint in Lint::ALL {
        assert!(manual.contains(&format!("| `{}` |", lint.name())), "{lint:?}");
    }
}

#[test]
fn the_mistakes_of_the_corpus_get_their_warnings_and_its_designs_none() {
    for (file, wanted) in [
        ("misread_const_index", &["constant_index"][..]),
        ("slip_impossible_via", &["impossible_via"]),
        ("slip_may_under_ready", &["ignored_fairness"]),
        ("slip_optional_failure", &["optional_failure"]),
        ("slip_false_alarm", &[]),
    ] {
        assert_eq!(names(&corpus::read(&format!("faults/{file}.cl"))), wanted, "{file}");
    }
    let mut warned = Vec::new();
    for (path, text) in corpus::files() {
        // That file has two of the mistakes on purpose, to pin down what they mean.
        let is_design = !path.ends_with("live/fairness.cl");
        if is_design
            && ["live", "any"].iter().any(|folder| path.parent().unwrap().ends_with(folder))
        {
            let system = System::parse(&text).unwrap();
            warned.extend(system.warnings().iter().map(|warning| format!("{path:?}: {warning}")));
        }
    }
    assert_eq!(warned, [""; 0]);
}

#[test]
fn a_via_needs_a_link_that_names_both() {
    let found = |parts: &str| {
        let types = "component A { on p; } component B { on p; } interaction One(A.p, B.p); interaction Two(A.p, A.p);";
        names(&format!(
            "{types} interaction J({parts}); rule P() <- exists a, c, b. A(a) * A(c) * B(b) * One(a, b) * Two(a, c);"
        ))
    };
    for possible in
        ["any A.p, any B.p via One", "any B.p, all A.p via One", "any A.p, any A.p via Two"]
    {
        assert_eq!(found(possible), [""; 0], "{possible}");
    }
    for impossible in
        ["any A.p, any A.p via One", "any B.p, all A.p via Two", "any A.p, any ready B.p via Two"]
    {
        assert_eq!(found(impossible), ["impossible_via"], "{impossible}");
    }
}

#[test]
fn fairness_is_heeded_on_a_move_that_is_ever_taken_singly() {
    let found = |parts: &str| {
        names(&format!(
            "component A {{ on p; }} component B {{ may on q; }} interaction I(any A.p, {parts});"
        ))
    };
    for crowd in ["all B.q", "all ready B.q", "any ready B.q"] {
        assert_eq!(found(crowd), ["ignored_fairness"]);
        assert_eq!(found(&format!("{crowd}, any B.q")), [""; 0]);
    }
}

#[test]
fn a_failure_is_optional_only_beside_a_due_way_out() {
    let found = |moves: &str, bad: &str| {
        names(&format!(
            "#[allow(unused)] component Server {{ on answer; on push; }}
             #[allow(unused)] component Call {{ states trying, done; {moves} done -ok-> done; done -fail-> done; done -told-> done; }}
             interaction Ok(any Call.ok, any Server.answer); interaction Fail(any Call.fail, any Server.answer);
             interaction Push(any Server.push, any Call.told);
             prove p: Server(_) * Call@trying(_) never {bad};"
        ))
    };
    let starves = "starvation of Call@trying until @done";
    assert_eq!(
        found("trying -ok-> done; may trying -fail-> trying;", starves),
        ["optional_failure"]
    );
    assert_eq!(found("trying -ok-> done; may trying -fail-> trying;", "deadlock"), [""; 0]);
    for meant in [
        "trying -> done; trying -> trying;",
        "may trying -> done; may trying -> trying;",
        "trying -told-> done; may trying -> trying;",
        "trying -ok-> done; may trying -> trying;",
    ] {
        assert_eq!(found(meant, starves), [""; 0], "{meant}");
    }
}

#[test]
fn what_a_constant_switches_off_is_not_vacuous() {
    let found = |moves: &str, check: &str| {
        names(&format!(
            "const ON = false; const N = 0; const FIXED = 1;
             component W {{ states a, b, lost; var n: 0..=2 = 0; var f: bool = false; {moves} }}
             component Other {{ on link; }} interaction Link(Other.link, Other.link);
             rule Ring<1>(x, x) <- Other(x); rule Ring<k + 2>(x, z) <- exists y. Other(x) * Link(x, y) * Ring<1>(y, z);
             prove p {check}; refute q with N = 2: exists x, z. Ring<2>(x, z) * W@a(_) never deadlock;"
        ))
    };
    for (moves, check) in [
        ("a -> b if ON;", ": W@a(_) never W@b(_)"),
        ("a -> b if FIXED > 1;", ": W@a(_) never forever W@b(_)"),
        ("a -> b { f = ON }", ": W@a(_) never W[f](_)"),
        ("on _ if n < min(N, 2) { n += 1 }", "with N = 0..: W@a(_) never W[n == 2](_)"),
        ("", "with N = 0..: W@a(_) never W[n < N](_)"),
        ("", "with N = 0..: W@a(_) never W(w) if w.n < N"),
        ("", "with N = 0..: W@a(_) * repeat N { W@b(_) } never W@b(_)"),
        ("", ": repeat N { W@a(_) } never deadlock of W"),
        ("", "with N = 1..: exists x, z. Ring<N>(x, z) never Link(u, v)"),
        ("", "with N = 1..: exists x, z. Ring<N>(x, z) * Link(z, x) never deadlock"),
    ] {
        assert_eq!(found(moves, check), [""; 0], "{moves} {check}");
    }
    for (moves, check) in [
        ("a -> b if ON;", ": W@a(_) never W@lost(_)"),
        ("a -> b if n > FIXED;", ": W@a(_) never W@b(_)"),
        (
            "a -> b if n < N;",
            "with N = 0..: repeat N { W@a(_) } never starvation of W@lost until @a",
        ),
        ("", "with N = 0..: repeat N { W@a(_) } never Other(_)"),
        ("", "with N = 0..: W@a(_) never W[n > 2](_)"),
        ("", "with N = 2000000..: repeat N { W@a(_) } never W@b(_)"),
        ("a -> b;", ": W@a(_) never starvation of W@a until @{a, b}"),
        ("", ": W@a(_) never if FIXED > 1 && count(W) > 0"),
    ] {
        assert_eq!(found(moves, check), ["vacuous"], "{moves} {check}");
    }
}
